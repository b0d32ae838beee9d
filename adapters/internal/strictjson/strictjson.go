// Package strictjson decodes what callers send, and says which field is at fault.
package strictjson

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/core"
)

// An error names at most this many fields, and this much of each name.
const (
	maxBlamedFields     = 20
	maxBlamedNameLength = 64
)

// NotText is the problem with a field that both databases cannot store alike.
const NotText = "must be valid UTF-8 without NUL"

// ErrInvalid is JSON that cannot be parsed, or has a value of the wrong type.
var ErrInvalid = core.NewError(core.KindMalformed, "INVALID_JSON", "the JSON is not of the form that is wanted")

// Decode reads one object, with no space around it, into a struct. It fails with
// [ErrInvalid], [core.ErrInvalidContent] or, for a field that the struct lacks,
// [core.ErrInvalidInput]. The error names the fields and repeats no value.
func Decode[B any](raw []byte, body *B) error {
	if bytes.HasPrefix(raw, []byte("{")) && isJSONText(raw) && decodeStrictly(raw, body) == nil {
		return nil
	}
	return blameFields[B](raw)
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
			return ErrInvalid.WithField("body", fmt.Sprintf("is not valid JSON at byte %d", syntax.Offset))
		}
		return ErrInvalid.WithField("body", "must be a JSON object")
	}
	var failure *core.ServiceError
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		kind, message := fieldFault[B](name, fields[name])
		if kind == nil {
			continue
		}
		if failure = cmp.Or(failure, kind).WithField(Shortened(name), message); len(failure.Fields) == maxBlamedFields {
			break
		}
	}
	if failure == nil {
		return ErrInvalid.WithField("body", "must not give a field twice")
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
		return core.ErrInvalidInput, own.Message
	}
	switch mismatch, wrongType := errors.AsType[*json.UnmarshalTypeError](err); {
	case !isJSONText(value):
		return core.ErrInvalidContent, NotText
	case wrongType:
		return ErrInvalid, "has the wrong type: expected " + jsonTypeName(mismatch.Type)
	case err != nil:
		// Of the types in bodies, only a time can be a string and still not parse.
		return ErrInvalid, "must be a time in RFC 3339 form, such as 2030-01-15T12:00:00Z"
	case decodeStrictly(alone, new(B)) != nil:
		return core.ErrInvalidInput, "is not a field that is taken here"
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

// Shortened returns as much of a caller's name for a field as an error repeats.
func Shortened(name string) string { return fmt.Sprintf("%.*s", maxBlamedNameLength, name) }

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
