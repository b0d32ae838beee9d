package interchange

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

// jsonStart does not match a title in brackets above a table.
var jsonStart = regexp.MustCompile(`^\s*(?:\[\s*)*(?:\{\s*["}]|\[\s*\])`)

func isJSON(text string) bool { return jsonStart.MatchString(text) }

// readJSON reads objects that stand one after another or in lists, as pages of an API's replies do.
func (r *reading) readJSON(text string) error {
	r.Format = tracker.FormatGitHub
	line, counted, depth := 1, 0, 0
	for at := 0; at < len(text); at++ {
		switch text[at] {
		case ' ', '\t', '\r', '\n', ',':
			continue
		case '[':
			depth++
			continue
		case ']':
			depth--
			continue
		}
		line, counted = line+strings.Count(text[counted:at], "\n"), at
		decoder := json.NewDecoder(strings.NewReader(text[at:]))
		var object json.RawMessage
		if err := decoder.Decode(&object); err != nil || text[at] != '{' {
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				at += int(syntax.Offset) - 1
			}
			r.faults.Add(lineAt(text, at), fmt.Sprint(at-strings.LastIndexByte(text[:at], '\n')), "is not valid JSON for a ticket, or is cut short")
			return nil
		}
		at += int(decoder.InputOffset()) - 1
		r.readObject(jsonObject{reading: r, line: line, raw: object})
		if err := r.checkLength(); err != nil {
			return err
		}
	}
	if depth != 0 {
		return refuse("ends before its list does")
	}
	return nil
}

func (r *reading) readObject(object jsonObject) {
	var kind struct {
		Key   json.RawMessage `json:"key"`
		State json.RawMessage `json:"state"`
	}
	object.decode(&kind)
	format := either(kind.Key != nil && kind.State == nil, tracker.FormatGuildhall, tracker.FormatGitHub)
	if len(r.Tickets)+r.Skipped > 0 && format != r.Format {
		r.faults.Add(object.line, "", "is not of the same format as the lines before it")
	} else if r.Format = format; format == tracker.FormatGuildhall {
		r.readOwnTicket(object)
	} else {
		r.readIssue(object)
	}
}

// jsonObject is one ticket's JSON. Its members count as its columns.
type jsonObject struct {
	*reading
	line int
	raw  json.RawMessage
}

func (o jsonObject) decode(into any) {
	err := json.Unmarshal(o.raw, into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		o.faults.Add(o.line, mismatch.Field, "must not be a JSON "+strings.Fields(mismatch.Value)[0])
	} else if err != nil {
		o.faults.Add(o.line, "", "has a value that is not of the right form, such as a time that is not RFC 3339")
	}
}

func (o jsonObject) instant(member, text string) time.Time {
	if strings.TrimSpace(text) == "" {
		return time.Time{}
	}
	return o.moment(o.line, member, text)
}
