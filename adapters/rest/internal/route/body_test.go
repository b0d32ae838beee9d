package route_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

const mebibyte = 1 << 20

type note struct {
	Title  string              `json:"title"`
	Count  int                 `json:"count,omitempty"`
	Labels []string            `json:"labels,omitempty"`
	Due    *time.Time          `json:"due,omitempty"`
	Owner  route.Patch[string] `json:"owner,omitzero"`
}

func post(t *testing.T, body string) *http.Request {
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, probePath, strings.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	return request
}

var goodBodies = map[string]note{
	``:                                 {},
	" \r\n":                            {},
	`{}`:                               {},
	"\ufeff{\"title\": \"a\"}\r\n":     {Title: "a"},
	`{"title": null, "due": null}`:     {},
	`{"title": "\ud83c\udf89 \u00e9"}`: {Title: "🎉 é"},
	`{"title": "\\u0000 \\ud800"}`:     {Title: `\u0000 \ud800`},
	`{"count": -3, "labels": ["a"]}`:   {Count: -3, Labels: []string{"a"}},
	`{"due": "2030-01-15T12:00:00Z"}`:  {Due: new(time.Date(2030, time.January, 15, 12, 0, 0, 0, time.UTC))},
	`{"owner": null}`:                  {Owner: route.Patch[string]{IsSet: true}},
	`{"owner": "a"}`:                   {Owner: route.Patch[string]{IsSet: true, Value: "a"}},
}

var badBodies = map[string]refusal{
	`{"title": "a"`:   refused(400, "INVALID_JSON", "body"),
	`{"title": "a",}`: refused(400, "INVALID_JSON", "body"),
	`{'title': 'a'}`:  refused(400, "INVALID_JSON", "body"),
	`{} {}`:           refused(400, "INVALID_JSON", "body"),
	`[]`:              refused(400, "INVALID_JSON", "body"),
	`null`:            refused(400, "INVALID_JSON", "body"),
	`title=a`:         refused(400, "INVALID_JSON", "body"),

	"{\"title\": \"\x00\"}":      refused(400, "INVALID_JSON", "body"),
	`{"title": 1, "title": "a"}`: refused(400, "INVALID_JSON", "body"),

	`{"title": 1}`:                    refused(400, "INVALID_JSON", "title"),
	`{"count": "1"}`:                  refused(400, "INVALID_JSON", "count"),
	`{"count": 1.5}`:                  refused(400, "INVALID_JSON", "count"),
	`{"count": 99999999999999999999}`: refused(400, "INVALID_JSON", "count"),
	`{"labels": "a"}`:                 refused(400, "INVALID_JSON", "labels"),
	`{"labels": ["a", {}]}`:           refused(400, "INVALID_JSON", "labels"),
	`{"due": "tomorrow"}`:             refused(400, "INVALID_JSON", "due"),
	`{"owner": true}`:                 refused(400, "INVALID_JSON", "owner"),
	`{"title": 1, "count": "1"}`:      refused(400, "INVALID_JSON", "count", "title"),

	`{"titel": "a"}`:            refused(422, "INVALID_INPUT", "titel"),
	`{"title": "a\u0000"}`:      refused(422, "INVALID_CONTENT", "title"),
	`{"title": "\\\u0000"}`:     refused(422, "INVALID_CONTENT", "title"),
	`{"title": "\ud83c"}`:       refused(422, "INVALID_CONTENT", "title"),
	`{"title": "\udf89\ud83c"}`: refused(422, "INVALID_CONTENT", "title"),
	"{\"title\": \"caf\xe9\"}":  refused(422, "INVALID_CONTENT", "title"),
	`{"labels": ["\u0000"]}`:    refused(422, "INVALID_CONTENT", "labels"),
}

func TestBodyIsDecoded(t *testing.T) {
	p := newProbe[route.None, note]()
	for body, want := range goodBodies {
		t.Run(body, func(t *testing.T) { wantEqual(t, p.mustAccept(t, post(t, body)).Body, want) })
	}
}

func TestBadBodyIsRefusedByField(t *testing.T) {
	p := newProbe[route.None, note]()
	for body, want := range badBodies {
		t.Run(body, func(t *testing.T) { p.wantRefused(t, post(t, body), want) })
	}
}

func TestBodyMustBeCalledJSONOrNothing(t *testing.T) {
	p := newProbe[route.None, note]()
	as := func(contentType string) *http.Request {
		request := post(t, `{}`)
		request.Header.Set("Content-Type", contentType)
		return request
	}
	for _, contentType := range []string{"", "Application/JSON; charset=utf-8", "application/merge-patch+json"} {
		p.mustAccept(t, as(contentType))
	}
	for _, contentType := range []string{"text/plain", "application/x-www-form-urlencoded"} {
		p.wantRefused(t, as(contentType), refused(415, "UNSUPPORTED_MEDIA_TYPE"))
	}
}

func TestBodyIsAtMostOneMebibyte(t *testing.T) {
	p, tooLarge := newProbe[route.None, note](), refused(413, "BODY_TOO_LARGE", "body")
	largest := `{}` + strings.Repeat(" ", mebibyte-2)
	p.mustAccept(t, post(t, largest))

	chunked := post(t, largest+" ")
	chunked.ContentLength = -1
	p.wantRefused(t, chunked, tooLarge)

	neverRead := post(t, largest+" ")
	neverRead.Body = io.NopCloser(iotest.ErrReader(io.ErrUnexpectedEOF))
	p.wantRefused(t, neverRead, tooLarge)
}

func TestBodyThatEndsEarlyIsRefused(t *testing.T) {
	request := post(t, `{}`)
	request.Body = io.NopCloser(io.MultiReader(request.Body, iotest.ErrReader(io.ErrUnexpectedEOF)))

	newProbe[route.None, note]().wantRefused(t, request, refused(400, "UNREADABLE_BODY"))
}

func TestRefusalIsSmallAndRepeatsNoValue(t *testing.T) {
	var fields []string
	for i := range 500 {
		fields = append(fields, fmt.Sprintf(`"x%d%s": "hidden"`, i, strings.Repeat("x", 1000)))
	}

	reply := newProbe[route.None, note]().send(post(t, `{"count": "hidden", "due": "hidden", `+strings.Join(fields, ",")+`}`))

	if reply.Body.Len() > 10_000 || strings.Contains(reply.Body.String(), "hidden") {
		t.Errorf("the reply is %.2000s", reply.Body)
	}
}

func FuzzBody(f *testing.F) {
	for body := range goodBodies {
		f.Add(body)
	}
	for body := range badBodies {
		f.Add(body)
	}
	p := newProbe[route.None, note]()
	f.Fuzz(func(t *testing.T, body string) {
		reply := p.send(post(t, body))
		if p.got == nil {
			if got := refusalIn(t, reply); got.Status/100 != 4 || len(got.Fields) == 0 {
				t.Fatalf("refused with %+v, want a 4xx that names a field", got)
			}
			return
		}
		if trimmed := strings.TrimSpace(strings.TrimPrefix(body, "\ufeff")); trimmed != "" && !json.Valid([]byte(trimmed)) {
			t.Fatal("accepted what is not JSON")
		}
		got := p.got.Body
		text := got.Title + got.Owner.Value + strings.Join(got.Labels, "")
		sentReplacement := strings.Contains(body, "\ufffd") || strings.Contains(strings.ToLower(body), `\ufffd`)
		if !core.IsText(text) || (strings.Contains(text, "\ufffd") && !sentReplacement) {
			t.Fatalf("accepted the text %q", text)
		}
	})
}
