package mcpclient_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/mcpclient"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const secret = `top"secret<token>`

type fixture struct {
	t        *testing.T
	server   *toolfake.Server
	client   toolhub.Upstream
	endpoint toolhub.Endpoint
}

func newFixture(t *testing.T, options mcp.StreamableHTTPOptions, timeout time.Duration) fixture {
	t.Parallel()
	server := toolfake.NewServer(t, options)
	client, stop := mcpclient.New(toolfake.Client(), timeout)
	t.Cleanup(stop)
	return fixture{t: t, server: server, client: client, endpoint: toolhub.Endpoint{
		Key: "key", URL: server.URL, Headers: toolhub.Headers{"Authorization": "Bearer " + secret},
	}}
}

func (f fixture) try(name string) error {
	_, err := f.client.CallTool(f.t.Context(), f.endpoint, name, json.RawMessage(`{}`))
	return err
}

// call returns the text of a result, which has "error: " before it if it is one.
func (f fixture) call(name, arguments string) string {
	f.t.Helper()
	result, err := f.client.CallTool(f.t.Context(), f.endpoint, name, json.RawMessage(arguments))
	servicetest.WantSuccess(f.t, err)
	var blocks []struct{ Text string }
	if servicetest.WantSuccess(f.t, json.Unmarshal(result.Content, &blocks)); result.IsError {
		return "error: " + blocks[0].Text
	}
	return blocks[0].Text
}

// answers makes the server answer one method itself, with a result or an error.
func (f fixture) answers(method, member string) {
	f.server.Gate(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Header.Get("Mcp-Method") != method {
			return true
		}
		var request struct{ ID json.RawMessage }
		_ = json.NewDecoder(r.Body).Decode(&request)
		w.Header().Set("Content-Type", "application/json")
		_, _ = fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%s,%s}`, request.ID, member)
		return false
	})
}

func TestEachSortOfServer(t *testing.T) {
	for name, options := range map[string]mcp.StreamableHTTPOptions{"sessions and events": {}, "stateless JSON": {Stateless: true, JSONResponse: true}} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, options, time.Minute)
			servicetest.WantEqual(t, f.call("search", `{"id":12345678901234567890}`), `{"id":12345678901234567890}`)
			servicetest.WantEqual(t, f.call("fail", `{}`), "error: it failed")
			servicetest.WantEqual(t, f.call("refuse", `{}`), "error: it needs a query")
			if echoed := f.call("headers", `{}`); !strings.Contains(echoed, "Authorization:[********]") {
				t.Errorf("the header is not masked in %s", echoed)
			}
			servicetest.WantError(t, f.try("flood"), toolhub.ErrUpstreamTooLarge)

			tools, err := f.client.ListTools(t.Context(), f.endpoint)
			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, tools[0], toolhub.Tool{Name: "fail", Description: "The tool fail.", InputSchema: json.RawMessage(`{"type":"object"}`)})
			f.server.Stop()
			servicetest.WantError(t, f.try("search"), core.ErrUpstreamFailed)
		})
	}
}

func TestCallsShareASessionOnlyUnderOneKey(t *testing.T) {
	f := newFixture(t, mcp.StreamableHTTPOptions{}, time.Minute)
	first, other := f.call("session", `{}`), f
	f.call("refuse", `{}`)
	servicetest.WantEqual(t, f.call("session", `{}`), first)
	other.endpoint.Key = "other"
	servicetest.WantEqual(t, other.call("session", `{}`) == first, false)
	f.server.Restart()
	servicetest.WantEqual(t, f.call("session", `{}`) == first, false)
}

func TestAHungServerOrToolTimesOut(t *testing.T) {
	f := newFixture(t, mcp.StreamableHTTPOptions{}, 300*time.Millisecond)
	servicetest.WantError(t, f.try("hang"), core.ErrUpstreamTimeout)
	f.server.Hang()
	servicetest.WantError(t, f.try("search"), core.ErrUpstreamTimeout)
}

func TestACallerWhoLeavesEndsTheWait(t *testing.T) {
	f := newFixture(t, mcp.StreamableHTTPOptions{}, time.Minute)
	f.server.Hang()
	ctx, leave := context.WithCancel(t.Context())
	leave()
	_, err := f.client.ListTools(ctx, f.endpoint)
	servicetest.WantError(t, err, core.ErrInterrupted)
}

func TestEachStatusHasItsCode(t *testing.T) {
	f := newFixture(t, mcp.StreamableHTTPOptions{}, time.Minute)
	for status, want := range map[int]error{
		401: toolhub.ErrUpstreamUnauthorized, 402: toolhub.ErrUpstreamNoCredit, 403: toolhub.ErrUpstreamForbidden, 429: toolhub.ErrUpstreamRateLimited,
		200: core.ErrUpstreamFailed, 404: core.ErrUpstreamFailed, 500: core.ErrUpstreamFailed,
	} {
		f.server.Gate(nil)
		servicetest.WantSuccess(t, f.try("search"))
		f.server.Gate(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(status)
			return false
		})
		// The first has a session, and the second tries to begin one.
		servicetest.WantError(t, f.try("search"), want)
		servicetest.WantError(t, f.try("search"), want)
	}
}

func TestARedirectToAnotherOriginIsNotFollowed(t *testing.T) {
	f, elsewhere := newFixture(t, mcp.StreamableHTTPOptions{}, time.Minute), toolfake.NewServer(t, mcp.StreamableHTTPOptions{})
	f.server.Gate(func(w http.ResponseWriter, r *http.Request) bool {
		http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
		return false
	})
	servicetest.WantError(t, f.try("search"), core.ErrUpstreamFailed)
	servicetest.WantEqual(t, len(elsewhere.Seen()), 0)
}

func TestOddListsOfTools(t *testing.T) {
	f := newFixture(t, mcp.StreamableHTTPOptions{Stateless: true}, time.Minute)
	f.answers("tools/list", `"result":{"tools":[{"name":"bare"},{"name":"bare"},{"name":""}]}`)
	tools, err := f.client.ListTools(t.Context(), f.endpoint)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, tools, []toolhub.Tool{{Name: "bare", InputSchema: json.RawMessage(`{"type":"object"}`)}})

	f.answers("tools/list", `"error":{"code":1,"message":`+strconv.Quote("bad token "+secret)+`}`)
	_, err = f.client.ListTools(t.Context(), f.endpoint)
	servicetest.WantError(t, err, core.ErrUpstreamFailed)
	if cause := errors.Unwrap(err).Error(); !strings.Contains(cause, "bad token ********") {
		t.Errorf("the cause, which is logged, is %q", cause)
	}

	f.answers("tools/list", `"result":{"nextCursor":"again","tools":[{"name":"a","description":"`+strings.Repeat("x", 300_000)+`"}]}`)
	_, err = f.client.ListTools(t.Context(), f.endpoint)
	servicetest.WantError(t, err, toolhub.ErrUpstreamTooLarge)
}
