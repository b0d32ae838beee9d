package route

import (
	"bytes"
	"errors"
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

func readJSON(call *Call) ([]byte, error) {
	tooLarge := func() error { return errBodyTooLarge.WithField("body", "must be at most 1 MiB") }
	if call.HTTP.ContentLength > maxJSONBody {
		return nil, tooLarge()
	}
	raw, err := io.ReadAll(http.MaxBytesReader(call.Writer, call.HTTP.Body, maxJSONBody))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge()
	}
	if err != nil {
		return nil, errUnreadableBody.WithCause(err)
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
