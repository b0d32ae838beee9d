package egress_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

var firstLoopback = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}

// upstream starts a loopback server, and returns it with the headers that it has been sent.
func upstream(t *testing.T, host string, handle http.HandlerFunc) (*httptest.Server, chan http.Header) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", host+":0")
	if err != nil {
		t.Skipf("this machine has no %s: %v", host, err)
	}
	seen := make(chan http.Header, 16)
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		seen <- r.Header
		handle(w, r)
	})}}
	server.Start()
	t.Cleanup(server.Close)
	return server, seen
}

func ok(http.ResponseWriter, *http.Request) {}

func redirectTo(url string) http.HandlerFunc {
	return http.RedirectHandler(url, http.StatusTemporaryRedirect).ServeHTTP
}

func get(ctx context.Context, allow []netip.Prefix, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	request.Header.Set("X-Api-Key", "secret")
	response, err := egress.NewClient(allow).Do(request)
	if err != nil {
		return egress.Explain(err)
	}
	return response.Body.Close()
}

func TestLoopbackIsRefusedByAddressOrNameUnlessAllowed(t *testing.T) {
	server, seen := upstream(t, "127.0.0.1", ok)
	for _, url := range []string{server.URL, strings.Replace(server.URL, "127.0.0.1", "localhost", 1)} {
		err := get(t.Context(), nil, url)
		servicetest.WantError(t, err, core.ErrEgressDenied)
		servicetest.WantEqual(t, strings.Contains(err.Error(), "egress_allow"), true)
	}
	servicetest.WantEqual(t, len(seen), 0)
	servicetest.WantSuccess(t, get(t.Context(), firstLoopback, server.URL))
}

func TestARedirectIsJudgedToo(t *testing.T) {
	hidden, seen := upstream(t, "127.0.0.2", ok)
	open, _ := upstream(t, "127.0.0.1", redirectTo(hidden.URL))
	servicetest.WantError(t, get(t.Context(), firstLoopback, open.URL), core.ErrEgressDenied)
	servicetest.WantEqual(t, len(seen), 0)
}

func TestOnlyItsOwnOriginGetsACredential(t *testing.T) {
	other, seenByOther := upstream(t, "127.0.0.1", ok)
	own, seenByOwn := upstream(t, "127.0.0.1", func(w http.ResponseWriter, r *http.Request) {
		redirectTo(map[string]string{"/": "/moved", "/moved": other.URL}[r.URL.Path])(w, r)
	})
	servicetest.WantSuccess(t, get(t.Context(), firstLoopback, own.URL+"/?key=secret"))
	<-seenByOwn
	servicetest.WantEqual(t, (<-seenByOwn).Get("X-Api-Key"), "secret")
	servicetest.WantEqual(t, strings.Contains(fmt.Sprint(<-seenByOther), "secret"), false)
}

func TestEachFailureHasItsCode(t *testing.T) {
	hung, _ := upstream(t, "127.0.0.1", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	brief, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	servicetest.WantError(t, get(brief, firstLoopback, hung.URL), core.ErrUpstreamTimeout)

	looping, _ := upstream(t, "127.0.0.1", redirectTo("/?key=secret"))
	err := get(t.Context(), firstLoopback, looping.URL)
	servicetest.WantError(t, err, core.ErrUpstreamFailed)
	servicetest.WantEqual(t, strings.Contains(errors.Unwrap(err).Error(), "secret"), false)
}
