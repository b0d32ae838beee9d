// Package mcpclient reaches MCP servers over streamable HTTP, with the official SDK.
package mcpclient

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// maxListSize is the most that all the pages of a server's tools may come to, in bytes.
const maxListSize = 2 << 20

type client struct {
	http    *http.Client
	timeout time.Duration
	sdk     *mcp.Client
	idle    *pool
}

// New returns a client of MCP servers that waits for each answer no longer than
// timeout, and a function that ends its sessions.
func New(guarded *http.Client, timeout time.Duration) (toolhub.Upstream, func()) {
	c := &client{
		http: guarded, timeout: timeout, idle: newPool(),
		// With no capabilities, a server can ask nothing of us.
		sdk: mcp.NewClient(&mcp.Implementation{Name: "guildhall", Version: "1"}, &mcp.ClientOptions{Capabilities: &mcp.ClientCapabilities{}}),
	}
	return c, c.idle.close
}

func (c *client) ListTools(ctx context.Context, endpoint toolhub.Endpoint) ([]toolhub.Tool, error) {
	listed, err := converse(ctx, c, endpoint, maxListSize, func(ctx context.Context, s *session) ([]*mcp.Tool, error) { return s.tools(ctx) })
	if err != nil {
		return nil, explain(err, endpoint)
	}
	return toolsOf(listed, maskOf(endpoint))
}

func (c *client) CallTool(ctx context.Context, endpoint toolhub.Endpoint, name string, arguments json.RawMessage) (toolhub.Result, error) {
	result, err := converse(ctx, c, endpoint, answer.MaxSize, func(ctx context.Context, s *session) (*mcp.CallToolResult, error) {
		return s.call(ctx, name, arguments)
	})
	if err != nil {
		return toolhub.Result{}, explain(err, endpoint)
	}
	return resultOf(result, maskOf(endpoint))
}

// converse runs ask in a session that nobody else is using, within the limits.
func converse[T any](caller context.Context, c *client, endpoint toolhub.Endpoint, limit int64, ask func(context.Context, *session) (T, error)) (none T, _ error) {
	// The caller's values stay behind: if it came by MCP, the SDK would take them for this session's.
	ctx, abort := context.WithCancelCause(context.Background())
	defer abort(nil)
	defer context.AfterFunc(caller, func() { abort(caller.Err()) })()
	defer time.AfterFunc(c.timeout, func() { abort(core.ErrUpstreamTimeout) }).Stop()

	var result T
	ended := make(chan error, 1)
	// The SDK may wait some seconds more for a hung server, to tell it that we have given up.
	go func() {
		ended <- c.inSession(ctx, endpoint, newExchange(endpoint.Headers, limit, abort), func(s *session) (err error) {
			result, err = ask(ctx, s)
			return err
		})
	}()
	select {
	case err := <-ended:
		if err != nil {
			return none, cmp.Or(context.Cause(ctx), err)
		}
		return result, nil
	case <-ctx.Done():
		return none, context.Cause(ctx)
	}
}

func (c *client) inSession(ctx context.Context, endpoint toolhub.Endpoint, ex *exchange, ask func(*session) error) (err error) {
	s := c.idle.take(endpoint.Key)
	if s != nil {
		s.current.Store(ex)
		if err = ask(s); err == nil || !ex.wasTurnedAway() {
			return c.settle(endpoint, s, ex, err)
		}
		// The server has forgotten the session, and so has not run the request.
		go s.close()
	}
	if s, err = c.connect(ctx, endpoint.URL, ex); err != nil {
		return ex.blame(err)
	}
	return c.settle(endpoint, s, ex, ask(s))
}

// settle keeps a session that has done its work, and ends one that has failed.
func (c *client) settle(endpoint toolhub.Endpoint, s *session, ex *exchange, err error) error {
	if err == nil {
		c.idle.put(endpoint.Key, s)
		return nil
	}
	go s.close()
	return ex.blame(err)
}

// explain keeps secrets out of the log too: the SDK's errors quote what a server said.
func explain(err error, endpoint toolhub.Endpoint) error {
	failure := egress.Explain(err)
	if cause := failure.Unwrap(); cause != nil {
		return failure.WithCause(fmt.Errorf("%.500s", maskOf(endpoint).Text(cause.Error())))
	}
	return failure
}

func maskOf(endpoint toolhub.Endpoint) answer.Mask {
	return answer.NewMask(slices.Collect(maps.Values(endpoint.Headers))...)
}
