package rest_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/rest"
)

func isFree(t *testing.T, addr string) bool {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", addr)
	if err == nil {
		must(t, listener.Close())
	}
	return err == nil
}

func TestFirstPhaseHoldsThePortUntilTheRunEnds(t *testing.T) {
	deps := setup{}.deps(t, io.Discard)
	addr, run, err := rest.New(rest.Config{Listen: "127.0.0.1:0"}, deps)
	must(t, err)

	_, _, err = rest.New(rest.Config{Listen: addr.String()}, deps)
	if _, typed := errors.AsType[*lifecycle.InitError](err); !typed {
		t.Errorf("on a taken port the error is %#v, want an InitError", err)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	must(t, run(ended))
	wantEqual(t, isFree(t, addr.String()), true)
}

func TestShutdownLetsARequestInProgressFinish(t *testing.T) {
	entered, finish := make(chan struct{}), make(chan struct{})
	s := setup{handle: func(context.Context) {
		close(entered)
		<-finish
	}}.start(t)
	stopped := make(chan struct{})
	go func() {
		defer close(finish)
		<-entered
		go func() {
			s.stop()
			close(stopped)
		}()
		for !isFree(t, s.addr) {
			time.Sleep(time.Millisecond)
		}
		select {
		case <-stopped:
			t.Error("the run ended before the request did")
		default:
		}
	}()

	s.probe()

	<-stopped
}

func TestEveryErrorIsAProblem(t *testing.T) {
	s := setup{handle: func(context.Context) { panic("a hidden bug") }}.start(t)

	wantProblem(t, s.send(http.MethodGet, "/api/v1/nothing"), 404, "ROUTE_NOT_FOUND")
	wantProblem(t, s.send(http.MethodGet, "/docs/nothing.js"), 404, "ROUTE_NOT_FOUND")
	wantProblem(t, s.send(http.MethodGet, "/metrics"), 401, "UNAUTHENTICATED")
	wrongMethod := s.send(http.MethodDelete, probePath)
	wantProblem(t, wrongMethod, 405, "METHOD_NOT_ALLOWED")
	wantEqual(t, strings.Contains(wrongMethod.header.Get("Allow"), http.MethodPost), true)

	panicked := s.send(http.MethodPost, probePath)
	wantProblem(t, panicked, 500, "INTERNAL")
	wantEqual(t, strings.Contains(panicked.body, "hidden"), false)
	wantEqual(t, strings.Contains(s.stop(), "a hidden bug"), true)
}

func TestOnlyReadinessNeedsTheDatabase(t *testing.T) {
	healthy, cutOff := setup{}.start(t), setup{database: database{failure: errors.New("no answer")}}.start(t)

	for _, method := range []string{http.MethodGet, http.MethodHead} {
		wantEqual(t, healthy.send(method, "/readyz").status, http.StatusOK)
		wantEqual(t, cutOff.send(method, "/healthz").status, http.StatusOK)
	}
	wantProblem(t, cutOff.send(http.MethodGet, "/readyz"), 503, "DATABASE_UNAVAILABLE")
}

func TestRequestIDIsTheCallersOnlyIfItIsPlain(t *testing.T) {
	s := setup{}.start(t)
	for sent, kept := range map[string]bool{"trace-1.a_b": true, "": false, "two words": false, strings.Repeat("x", 65): false} {
		got := s.send(http.MethodGet, "/healthz", "X-Request-Id: "+sent).header.Get("X-Request-Id")
		if got == "" || (got == sent) != kept {
			t.Errorf("the ID %q came back as %q", sent, got)
		}
	}
}

func TestLogHoldsNoCredentialOrQuery(t *testing.T) {
	s := setup{}.start(t)
	s.send(http.MethodPost, probePath+"?q=hidden", "Authorization: Bearer hidden", "Cookie: guildhall_session=hidden", "X-Request-Id: the-request")

	if log := s.stop(); !strings.Contains(log, "request_id=the-request") || strings.Contains(log, "hidden") {
		t.Errorf("the log is %s", log)
	}
}

func TestDocsNeedNoOtherHost(t *testing.T) {
	s := setup{}.start(t)
	page := s.send(http.MethodGet, "/docs")
	wantEqual(t, strings.HasPrefix(page.header.Get("Content-Security-Policy"), "default-src 'self'"), true)

	assets := regexp.MustCompile(`(?:src|"stylesheet" href)="([^"]*)"`).FindAllStringSubmatch(page.body, -1)
	wantEqual(t, len(assets), 3)
	for _, asset := range assets {
		if !strings.HasPrefix(asset[1], "/docs/") {
			t.Fatalf("the page loads %s", asset[1])
		}
		if got := s.send(http.MethodGet, asset[1]); got.status != http.StatusOK || got.body == "" {
			t.Errorf("%s answers %d", asset[1], got.status)
		}
	}
}
