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

const maxJSONBody = 1 << 20

func readBody[B any](call *Call, spec Spec, body *B) error {
	switch into := any(body).(type) {
	case *None:
		return nil
	case *Upload:
		return into.open(call, spec.MaxUpload)
	case *RawFile:
		return into.open(call, spec.MaxUpload)
	default:
		return decodeBody(call, body)
	}
}

// decodeBody reads a JSON object into body. An empty body reads as an empty object.
func decodeBody[B any](call *Call, body *B) error {
	raw, err := readJSON(call)
	if err != nil || len(raw) == 0 {
		return err
	}
	return strictjson.Decode(raw, body)
}

// ReadBody returns the whole body, which may have up to most bytes.
func (c *Call) ReadBody(most int64) ([]byte, error) {
	tooLarge := func() error {
		return errBodyTooLarge.WithField("body", fmt.Sprintf("must be at most %d MiB", most>>20))
	}
	if c.HTTP.ContentLength > most {
		return nil, tooLarge()
	}
	raw, err := io.ReadAll(http.MaxBytesReader(c.Writer, c.HTTP.Body, most))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge()
	}
	if err != nil {
		return nil, errUnreadableBody.WithCause(err)
	}
	return raw, nil
}

func readJSON(call *Call) ([]byte, error) {
	raw, err := call.ReadBody(maxJSONBody)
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
