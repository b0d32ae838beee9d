package route_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

type search struct {
	route.Paging
	ID     string    `path:"id"`
	Label  string    `query:"label"`
	Status []string  `query:"status,explode"`
	Ready  bool      `query:"ready"`
	Since  time.Time `query:"since"`
	Key    string    `header:"Idempotency-Key"`
}

func asking(t *testing.T, id, query string) *http.Request {
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, route.BasePath+"/probes/"+id, nil)
	request.URL.RawQuery = query
	return request
}

var goodQueries = map[string]search{
	"":                                    {},
	"limit=5&cursor=abc":                  {Paging: route.Paging{Limit: 5, Cursor: "abc"}},
	"limit=&label=":                       {},
	"label=caf%C3%A9+%26+tea":             {Label: "café & tea"},
	"status=todo,done&status=backlog":     {Status: []string{"todo", "done", "backlog"}},
	"ready=true":                          {Ready: true},
	"since=2030-01-15T14:00:00.5%2B02:00": {Since: time.Date(2030, time.January, 15, 12, 0, 0, 5e8, time.UTC)},
}

var badQueries = map[string]refusal{
	"limit=many":                 refused(400, "INVALID_PARAMETER", "limit"),
	"limit=99999999999999999999": refused(400, "INVALID_PARAMETER", "limit"),
	"ready=perhaps":              refused(400, "INVALID_PARAMETER", "ready"),
	"since=yesterday":            refused(400, "INVALID_PARAMETER", "since"),
	"limit=x&since=x":            refused(400, "INVALID_PARAMETER", "limit", "since"),
	"label=%zz":                  refused(400, "INVALID_PARAMETER", "query"),
	"lable=bug":                  refused(422, "INVALID_INPUT", "lable"),
	"id=2":                       refused(422, "INVALID_INPUT", "id"),
	"label=a&label=b":            refused(422, "INVALID_INPUT", "label"),
	"label=%00":                  refused(422, "INVALID_CONTENT", "label"),
	"status=todo&status=%E9":     refused(422, "INVALID_CONTENT", "status"),
}

func TestQueryIsDecoded(t *testing.T) {
	p := newProbe[search, route.None]()
	for query, want := range goodQueries {
		t.Run(query, func(t *testing.T) {
			got := p.mustAccept(t, asking(t, "1", query)).Params
			got.ID, got.Status = "", route.Split[string](got.Status)
			wantEqual(t, got, want)
		})
	}
}

func TestBadQueryIsRefusedByName(t *testing.T) {
	p := newProbe[search, route.None]()
	for query, want := range badQueries {
		t.Run(query, func(t *testing.T) { p.wantRefused(t, asking(t, "1", query), want) })
	}
}

func TestPathParameterIsDecodedOnce(t *testing.T) {
	p := newProbe[search, route.None]()
	for sent, want := range map[string]string{
		"APP-1": "APP-1", "%20APP-1": " APP-1", "APP%2D1": "APP-1", "%c3%a9": "é", "a%2Fb+c": "a/b+c", "%2541": "%41", "%2541%2D": "%41-",
	} {
		wantEqual(t, p.mustAccept(t, asking(t, sent, "")).Params.ID, want)
	}
}

func TestPathAndHeaderMustBeText(t *testing.T) {
	p := newProbe[search, route.None]()
	for _, id := range []string{"%00", "%E9", "%e9"} {
		p.wantRefused(t, asking(t, id, ""), refused(422, "INVALID_CONTENT", "id"))
	}

	request := asking(t, "1", "")
	request.Header.Set("Idempotency-Key", "caf\xe9")
	p.wantRefused(t, request, refused(422, "INVALID_CONTENT", "Idempotency-Key"))
}

func FuzzParameters(f *testing.F) {
	for query := range goodQueries {
		f.Add("APP-1", query)
	}
	for query := range badQueries {
		f.Add("a/b %41", query)
	}
	p := newProbe[search, route.None]()
	f.Fuzz(func(t *testing.T, id, query string) {
		id = "x" + id
		reply := p.send(asking(t, url.PathEscape(id), query))
		if p.got == nil {
			if got := refusalIn(t, reply); got.Status/100 != 4 || len(got.Fields) == 0 {
				t.Fatalf("refused with %+v, want a 4xx that names a parameter", got)
			}
			return
		}
		got := p.got.Params
		wantEqual(t, got.ID, id)
		if text := got.ID + got.Label + string(got.Cursor) + strings.Join(got.Status, ""); !core.IsText(text) {
			t.Fatalf("accepted the text %q", text)
		}
	})
}
