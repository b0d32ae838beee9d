package rest_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/google/go-cmp/cmp"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const probePath = route.BasePath + "/probe"

// roleKeys takes the name of a role as the key or login of a person who has it.
type roleKeys struct{}

func (roleKeys) AuthenticateKey(_ context.Context, token core.Secret) (core.ActorContext, error) {
	if !slices.Contains(core.Roles(), core.Role(token)) {
		return core.ActorContext{}, core.ErrUnauthenticated
	}
	return mocks.Person(core.Role(token)), nil
}

func (k roleKeys) AuthenticateSession(ctx context.Context, token core.Secret) (core.ActorContext, error) {
	return k.AuthenticateKey(ctx, token)
}

type database struct{ failure error }

func (d database) Ping(context.Context) error { return d.failure }

// seen is what the probe's handler learnt of its caller.
type seen struct {
	Role   core.Role `json:"role,omitempty"`
	Client string    `json:"client"`
}

// setup is how a test's server differs from the default.
type setup struct {
	settings map[settings.Key]string
	database database
	// handle runs inside the probe's handler.
	handle func(context.Context)
}

// server runs on a loopback port, with one public route.
type server struct {
	t     *testing.T
	addr  string
	clock *mocks.Clock
	// stop ends the run and returns its log.
	stop func() string
}

func (s setup) deps(t *testing.T, log io.Writer) rest.Deps {
	t.Helper()
	var given []settings.Assignment
	for key, text := range s.settings {
		given = append(given, settings.Assignment{Key: key, Text: text, Source: settings.SourceFlag})
	}
	live, err := settings.NewLive(given)
	must(t, err)
	routes := func(api huma.API) {
		route.Handle(route.Group{API: api}, route.Spec{Method: http.MethodPost, Path: "/probe", Public: "probe"},
			func(ctx context.Context, r route.Request[route.None, route.None]) (seen, error) {
				if s.handle != nil {
					s.handle(ctx)
				}
				return seen{Role: r.Actor.Role, Client: r.Client}, ctx.Err()
			})
	}
	return rest.Deps{
		Routes: []rest.Routes{routes}, Auth: roleKeys{}, Database: s.database, Settings: live,
		Logger: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug})),
	}
}

func (s setup) start(t *testing.T) server {
	t.Helper()
	var log strings.Builder
	clock, deps := mocks.NewClock(), s.deps(t, &log)
	deps.Clock = clock
	addr, run, err := rest.New(rest.Config{Listen: "127.0.0.1:0"}, deps)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- run(ctx) }()
	stop := sync.OnceValue(func() string {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("the run ended with %v", err)
		}
		return log.String()
	})
	t.Cleanup(func() { stop() })
	return server{t: t, addr: addr.String(), clock: clock, stop: stop}
}

type reply struct {
	status int
	header http.Header
	body   string
}

// try sends a request with headers written as "Name: value".
func (s server) try(method, path string, headers ...string) (reply, error) {
	request, err := http.NewRequestWithContext(s.t.Context(), method, "http://"+s.addr+path, nil)
	if err != nil {
		return reply{}, err
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Add(name, value)
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return reply{}, err
	}
	body, err := io.ReadAll(response.Body)
	return reply{status: response.StatusCode, header: response.Header, body: string(body)}, errors.Join(err, response.Body.Close())
}

func (s server) send(method, path string, headers ...string) reply {
	s.t.Helper()
	got, err := s.try(method, path, headers...)
	must(s.t, err)
	return got
}

func (s server) probe(headers ...string) (got seen) {
	s.t.Helper()
	answer := s.send(http.MethodPost, probePath, headers...)
	wantEqual(s.t, answer.status, http.StatusOK)
	must(s.t, json.Unmarshal([]byte(answer.body), &got))
	return got
}

func wantProblem(t *testing.T, got reply, status int, code core.ErrorCode) {
	t.Helper()
	var problem route.Problem
	if err := json.Unmarshal([]byte(got.body), &problem); err != nil || got.status != status || problem.Code != code {
		t.Fatalf("got %d %s, want %d %s", got.status, got.body, status, code)
	}
	wantEqual(t, got.header.Get("Content-Type"), "application/problem+json")
	wantEqual(t, problem.RequestID, got.header.Get("X-Request-Id"))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}
