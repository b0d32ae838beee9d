package route_test

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/google/go-cmp/cmp"
	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

var (
	opProbe   = core.NewOperation("probe", core.RoleMember, core.ScopeTrackerWrite)
	probeSpec = route.Spec{Method: http.MethodPost, Path: "/probes/{id}", Op: opProbe}
)

const probePath = route.BasePath + "/probes/1"

// probe is an API of one route, which keeps what its handler was given.
type probe[P, B any] struct {
	api    huma.API
	router *echo.Echo
	// failure is what the handler returns.
	failure error
	got     *route.Request[P, B]
}

func newProbe[P, B any]() *probe[P, B] {
	p := &probe[P, B]{router: echo.New()}
	p.api = route.NewAPI(p.router, "test")
	route.Handle(route.Group{API: p.api}, probeSpec, func(_ context.Context, r route.Request[P, B]) (route.None, error) {
		p.got = &r
		return route.None{}, p.failure
	})
	return p
}

func (p *probe[P, B]) send(request *http.Request) *httptest.ResponseRecorder {
	reply := httptest.NewRecorder()
	call := &route.Call{Writer: reply, RequestID: "the-request"}
	call.HTTP, p.got = request.WithContext(route.WithCall(request.Context(), call)), nil
	p.router.ServeHTTP(reply, call.HTTP)
	return reply
}

// refusal is what tests assert of a problem.
type refusal struct {
	Status int
	Code   core.ErrorCode
	Fields []string
}

func refused(status int, code core.ErrorCode, fields ...string) refusal {
	return refusal{Status: status, Code: code, Fields: fields}
}

func refusalIn(t *testing.T, reply *httptest.ResponseRecorder) refusal {
	t.Helper()
	var problem route.Problem
	if err := json.Unmarshal(reply.Body.Bytes(), &problem); err != nil {
		t.Fatalf("status %d with %q, want a problem", reply.Code, reply.Body)
	}
	wantEqual(t, reply.Header().Get("Content-Type"), "application/problem+json")
	wantEqual(t, problem.Status, reply.Code)
	wantEqual(t, problem.RequestID, "the-request")
	got := refused(reply.Code, problem.Code)
	for _, blamed := range problem.Errors {
		got.Fields = append(got.Fields, blamed.Field)
	}
	return got
}

func (p *probe[P, B]) wantRefused(t *testing.T, request *http.Request, want refusal) {
	t.Helper()
	wantEqual(t, refusalIn(t, p.send(request)), want)
	if p.got != nil {
		t.Error("the handler was called")
	}
}

func (p *probe[P, B]) mustAccept(t *testing.T, request *http.Request) route.Request[P, B] {
	t.Helper()
	if reply := p.send(request); p.got == nil {
		t.Fatalf("refused with %s", reply.Body)
	}
	return *p.got
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}
