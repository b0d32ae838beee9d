package route

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	maxJSONBody = 1 << 20
	// An error names at most this many fields, and this much of each name.
	maxBlamedFields     = 20
	maxBlamedNameLength = 64

	notText = "must be valid UTF-8 without NUL"
)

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
	if raw[0] == '{' && isJSONText(raw) && decodeStrictly(raw, body) == nil {
		return nil
	}
	return blameFields[B](raw)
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

func decodeStrictly[B any](raw []byte, body *B) error {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(body); err != nil {
		return err
	}
	if decoder.InputOffset() != int64(len(raw)) {
		return errors.New("more follows the object")
	}
	return nil
}

// blameFields explains why a body was refused. It tries each field alone, since
// the decoder stops at the first fault and does not always say where that was.
func blameFields[B any](raw []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(raw, &fields); err != nil || fields == nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return errInvalidJSON.WithField("body", fmt.Sprintf("is not valid JSON at byte %d", syntax.Offset))
		}
		return errInvalidJSON.WithField("body", "must be a JSON object")
	}
	var failure *core.ServiceError
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		kind, message := fieldFault[B](name, fields[name])
		if kind == nil {
			continue
		}
		if failure = cmp.Or(failure, kind).WithField(shortened(name), message); len(failure.Fields) == maxBlamedFields {
			break
		}
	}
	if failure == nil {
		return errInvalidJSON.WithField("body", "must not give a field twice")
	}
	return failure
}

func fieldFault[B any](name string, value json.RawMessage) (kind *core.ServiceError, message string) {
	alone, err := json.Marshal(map[string]json.RawMessage{name: value})
	if err == nil {
		err = json.Unmarshal(alone, new(B))
	}
	// A type that decodes itself can say what is wrong.
	if own, ok := errors.AsType[*core.ServiceError](err); ok {
		return core.NewError(own.Kind, own.Code, core.ErrInvalidInput.Message), own.Message
	}
	switch mismatch, wrongType := errors.AsType[*json.UnmarshalTypeError](err); {
	case !isJSONText(value):
		return core.ErrInvalidContent, notText
	case wrongType:
		return errInvalidJSON, "has the wrong type: expected " + jsonTypeName(mismatch.Type)
	case err != nil:
		// Of the types in bodies, only a time can be a string and still not parse.
		return errInvalidJSON, "must be a time in RFC 3339 form, such as 2030-01-15T12:00:00Z"
	case decodeStrictly(alone, new(B)) != nil:
		return core.ErrInvalidInput, "is not a field that this route takes"
	}
	return nil, ""
}

func jsonTypeName(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Slice:
		return "a list"
	default:
		return "an object"
	}
}

func shortened(name string) string { return fmt.Sprintf("%.*s", maxBlamedNameLength, name) }

// escapes matches each escape in JSON text, and captures NUL and a lone half of a surrogate pair.
var escapes = regexp.MustCompile(`\\u[dD][89abAB]..\\u[dD][c-fC-F]..|(\\u0000|\\u[dD][89a-fA-F]..)|\\.`)

// isJSONText reports whether JSON decodes to text that both databases store. The
// decoder itself would silently replace what is not Unicode.
func isJSONText(raw []byte) bool {
	if !utf8.Valid(raw) {
		return false
	}
	if !bytes.Contains(raw, []byte(`\u`)) {
		return true
	}
	for {
		match := escapes.FindSubmatchIndex(raw)
		if match == nil || match[2] >= 0 {
			return match == nil
		}
		raw = raw[match[1]:]
	}
}
