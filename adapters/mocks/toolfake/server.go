// Package toolfake is outside services for tests of the tool hub, on loopback: an
// MCP server, an OAuth authorization server for it, and Exa.
package toolfake

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// Server is an MCP server made with the official SDK. Its tools are:
//
//   - search, which answers with its arguments
//   - headers, which answers with the request's headers
//   - session, which answers with the session's ID
//   - fail and refuse, which fail as a tool and as a request
//   - hang, which never answers, and flood, which answers 9 MiB
type Server struct {
	// URL is its MCP endpoint.
	URL string

	http     *httptest.Server
	mux      *http.ServeMux
	stopping context.Context
	options  mcp.StreamableHTTPOptions

	mu      sync.Mutex
	handler http.Handler
	gate    func(http.ResponseWriter, *http.Request) bool
	seen    []http.Header
}

// NewServer starts a Server for the length of a test.
func NewServer(t testing.TB, options mcp.StreamableHTTPOptions) *Server {
	s := &Server{mux: http.NewServeMux(), options: options, stopping: t.Context()}
	s.Restart()
	s.mux.HandleFunc("/mcp", s.serve)
	s.http = httptest.NewServer(s.mux)
	s.URL = s.http.URL + "/mcp"
	t.Cleanup(s.Stop)
	return s
}

// Stop makes the server dead.
func (s *Server) Stop() {
	s.http.CloseClientConnections()
	s.http.Close()
}

// Restart makes the server forget its sessions.
func (s *Server) Restart() {
	server := mcp.NewServer(&mcp.Implementation{Name: "fake", Version: "1"}, nil)
	for name, handler := range s.tools() {
		server.AddTool(&mcp.Tool{Name: name, Description: "The tool " + name + ".", InputSchema: json.RawMessage(`{"type":"object"}`)}, handler)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.handler = mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, &s.options)
}

// Gate puts a function before the endpoint, which answers a request itself or lets it pass.
func (s *Server) Gate(gate func(http.ResponseWriter, *http.Request) (pass bool)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.gate = gate
}

// Hang makes the server answer nothing.
func (s *Server) Hang() {
	s.Gate(func(http.ResponseWriter, *http.Request) bool {
		<-s.stopping.Done()
		return false
	})
}

// Seen returns the headers of each request to the endpoint, but for those that end a session.
func (s *Server) Seen() []http.Header {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.seen)
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	gate, handler := s.gate, s.handler
	if r.Method != http.MethodDelete {
		s.seen = append(s.seen, r.Header.Clone())
	}
	s.mu.Unlock()
	if gate == nil || gate(w, r) {
		handler.ServeHTTP(w, r)
	}
}

func (s *Server) tools() map[string]mcp.ToolHandler {
	saying := func(what func(*mcp.CallToolRequest) string, isError bool) mcp.ToolHandler {
		return func(_ context.Context, r *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
			return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: what(r)}}, IsError: isError}, nil
		}
	}
	return map[string]mcp.ToolHandler{
		"search":  saying(func(r *mcp.CallToolRequest) string { return string(r.Params.Arguments) }, false),
		"headers": saying(func(r *mcp.CallToolRequest) string { return fmt.Sprint(r.Extra.Header) }, false),
		"session": saying(func(r *mcp.CallToolRequest) string { return r.Session.ID() }, false),
		"flood":   saying(func(*mcp.CallToolRequest) string { return strings.Repeat("x", 9<<20) }, false),
		"fail":    saying(func(*mcp.CallToolRequest) string { return "it failed" }, true),
		"refuse": func(context.Context, *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
			return nil, &jsonrpc.Error{Code: jsonrpc.CodeInvalidParams, Message: "it needs a query"}
		},
		"hang": func(context.Context, *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
			<-s.stopping.Done()
			return nil, s.stopping.Err()
		},
	}
}

func writeJSON(w http.ResponseWriter, status int, body map[string]any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // It fails only when the caller has gone.
}
