package mcpclient

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	// sessionlessSince is the first protocol version whose calls repeat arguments in headers.
	sessionlessSince = "2026-07-28"
	// farewell bounds a request that nobody waits for, such as the end of a session.
	farewell     = time.Second
	maxRedirects = 3
)

// session is an MCP session, which serves one exchange at a time. As the transport
// of its own requests, it adds their credentials and sees how they fare.
type session struct {
	sdk     *mcp.ClientSession
	next    http.RoundTripper
	current atomic.Pointer[exchange]
	listed  bool
}

func (c *client) connect(ctx context.Context, address string, ex *exchange) (s *session, err error) {
	s = &session{next: c.http.Transport}
	s.current.Store(ex)
	s.sdk, err = c.sdk.Connect(ctx, &mcp.StreamableClientTransport{
		Endpoint: address, HTTPClient: &http.Client{Transport: s, CheckRedirect: s.checkRedirect},
		DisableStandaloneSSE: true, MaxEventSize: 2 * answer.MaxSize,
	}, nil)
	return s, err
}

// close ignores failure, since a server also ends idle sessions by itself.
func (s *session) close() { _ = s.sdk.Close() }

func (s *session) tools(ctx context.Context) (tools []*mcp.Tool, _ error) {
	if offers := s.sdk.InitializeResult().Capabilities; offers != nil && offers.Tools == nil {
		return nil, nil
	}
	for tool, err := range s.sdk.Tools(ctx, nil) {
		if err != nil {
			return nil, err
		}
		tools = append(tools, tool)
	}
	s.listed = true
	return tools, nil
}

func (s *session) call(ctx context.Context, name string, arguments json.RawMessage) (*mcp.CallToolResult, error) {
	// The SDK learns from a tool's schema which arguments to repeat in headers.
	if !s.listed && s.sdk.InitializeResult().ProtocolVersion >= sessionlessSince {
		if _, err := s.tools(ctx); err != nil {
			return nil, err
		}
	}
	result, err := s.sdk.CallTool(ctx, &mcp.CallToolParams{Name: name, Arguments: arguments})
	// A server that refuses the arguments says why, which the caller needs to know.
	if refusal, ok := errors.AsType[*jsonrpc.Error](err); ok && !errors.Is(err, mcp.ErrConnectionClosed) && s.current.Load().wasHeard(refusal) {
		return &mcp.CallToolResult{IsError: true, Content: []mcp.Content{&mcp.TextContent{Text: refusal.Message}}}, nil
	}
	return result, err
}

// checkRedirect keeps a session on the origin that an admin allowed.
func (s *session) checkRedirect(next *http.Request, via []*http.Request) error {
	if first := via[0].URL; len(via) <= maxRedirects && next.URL.Scheme == first.Scheme && next.URL.Host == first.Host {
		return nil
	}
	err := core.ErrUpstreamFailed.WithMessage("the MCP server redirects elsewhere; an admin must give it its real URL")
	s.current.Load().abort(err)
	return err
}

// RoundTrip implements [http.RoundTripper].
func (s *session) RoundTrip(request *http.Request) (*http.Response, error) {
	ex, ctx := s.current.Load(), request.Context()
	if request.Method == http.MethodDelete {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, farewell)
		defer cancel()
	}
	request = request.Clone(ctx)
	for name, value := range ex.headers {
		request.Header.Set(name, value.Reveal())
	}
	response, err := s.next.RoundTrip(request)
	if request.Method != http.MethodDelete {
		ex.note(request, response, err)
	}
	if err == nil {
		response.Body = meteredBody{ReadCloser: response.Body, exchange: ex}
	}
	return response, err
}
