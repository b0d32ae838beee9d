package mcpserver

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// BridgeConfig says which server a bridge speaks for, and on which streams.
type BridgeConfig struct {
	// URL is the server's, without /mcp.
	URL string
	// Client must add the caller's credential to each request.
	Client  *http.Client
	Version string
	In      io.ReadCloser
	Out     io.WriteCloser
}

// Bridge offers a running server's tools to a client that speaks only over
// streams, until that client leaves or ctx ends.
func Bridge(ctx context.Context, config BridgeConfig) error {
	server := remote{config: config, client: mcp.NewClient(&mcp.Implementation{Name: "guildhall-bridge", Version: config.Version}, nil)}
	err := newServer(config.Version, server).Run(ctx, &mcp.IOTransport{Reader: config.In, Writer: config.Out})
	if ctx.Err() != nil {
		return nil //nolint:nilerr // It was asked to stop.
	}
	return err
}

// remote connects anew for each request, so it outlasts a restart of the server.
type remote struct {
	config BridgeConfig
	client *mcp.Client
}

func (r remote) list(ctx context.Context) ([]*mcp.Tool, error) {
	listed, err := ask(ctx, r, func(session *mcp.ClientSession) (*mcp.ListToolsResult, error) { return session.ListTools(ctx, nil) })
	if err != nil {
		return nil, err
	}
	return listed.Tools, nil
}

func (r remote) call(ctx context.Context, name string, arguments json.RawMessage) (*mcp.CallToolResult, error) {
	return ask(ctx, r, func(session *mcp.ClientSession) (*mcp.CallToolResult, error) {
		params := &mcp.CallToolParams{Name: name}
		if len(arguments) > 0 {
			params.Arguments = arguments
		}
		result, err := session.CallTool(ctx, params)
		if err != nil {
			return nil, err
		}
		// A fresh result carries nothing of the protocol version spoken to the server.
		return &mcp.CallToolResult{Content: result.Content, StructuredContent: result.StructuredContent, IsError: result.IsError}, nil
	})
}

func ask[T any](ctx context.Context, r remote, request func(*mcp.ClientSession) (T, error)) (answer T, err error) {
	transport := &mcp.StreamableClientTransport{Endpoint: r.config.URL + Path, HTTPClient: r.config.Client, DisableStandaloneSSE: true}
	session, err := r.client.Connect(ctx, transport, nil)
	if err != nil {
		return answer, fmt.Errorf("cannot reach Guildhall at %s: %w", r.config.URL, err)
	}
	defer session.Close() //nolint:errcheck // The server keeps no session, and the answer stands.
	return request(session)
}
