package route

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/internal/strictjson"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	maxJSONBody = 1 << 20
	// MaxPublicBody is small because anyone can send many at once.
	MaxPublicBody = 16 << 10
)

func readBody[B any](call *Call, spec Spec, body *B) error {
	switch into := any(body).(type) {
	case *None:
		return nil
	case *Upload:
		return into.open(call, spec.MaxUpload)
	case *RawFile:
		return into.open(call, spec.MaxUpload)
	}
	if spec.Public != "" {
		return decodeBody(call, MaxPublicBody, body)
	}
	return decodeBody(call, maxJSONBody, body)
}

// decodeBody reads a JSON object into body. An empty body reads as an empty object.
func decodeBody[B any](call *Call, most int64, body *B) error {
	raw, err := readJSON(call, most)
	if err != nil || len(raw) == 0 {
		return err
	}
	return strictjson.Decode(raw, body)
}

// ReadBody returns the whole body, which may have up to most bytes.
func (c *Call) ReadBody(most int64) ([]byte, error) {
	if c.HTTP.ContentLength > most {
		return nil, tooLarge("body", most)
	}
	raw, err := io.ReadAll(http.MaxBytesReader(c.Writer, c.HTTP.Body, most))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge("body", most)
	}
	if err != nil {
		return nil, errUnreadableBody.WithCause(err)
	}
	return raw, nil
}

func tooLarge(field string, most int64) error {
	if most < 1<<20 {
		return errBodyTooLarge.WithField(field, fmt.Sprintf("must be at most %d KiB", most>>10))
	}
	return errBodyTooLarge.WithField(field, fmt.Sprintf("must be at most %d MiB", most>>20))
}

func readJSON(call *Call, most int64) ([]byte, error) {
	raw, err := call.ReadBody(most)
	if err != nil {
		return nil, err
	}
	// Windows tools begin UTF-8 with a byte-order mark.
	raw = bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff")))
	mediaType, _, _ := strings.Cut(call.HTTP.Header.Get("Content-Type"), ";")
	mediaType = core.Fold(mediaType)
	if len(raw) > 0 && mediaType != "" && mediaType != jsonType && !strings.HasSuffix(mediaType, "+json") {
		return nil, errMediaType
	}
	return raw, nil
}
