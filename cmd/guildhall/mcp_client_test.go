package main_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// mcpClient is the official Go SDK's client, connected as one member.
type mcpClient struct {
	t       *testing.T
	session *mcp.ClientSession
}

type headerTransport http.Header

func (h headerTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	maps.Copy(request.Header, h)
	return http.DefaultTransport.RoundTrip(request)
}

func (m member) apiKey() string { return strings.TrimPrefix(m.header.Get("Authorization"), "Bearer ") }

// overMCP connects with a protocol version, or with the newest for none.
func (m member) overMCP(version string) mcpClient {
	t := m.node.t
	t.Helper()
	transport := &mcp.StreamableClientTransport{Endpoint: m.node.url + "/mcp", HTTPClient: &http.Client{Transport: headerTransport(m.header)}}
	session, err := mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(t.Context(), transport, &mcp.ClientSessionOptions{ProtocolVersion: version})
	storetest.Must(t, err)
	t.Cleanup(func() { _ = session.Close() }) // It repeats the failure of a session that a test has had refused.
	return mcpClient{t: t, session: session}
}

func (c mcpClient) tools() map[string]*mcp.Tool {
	c.t.Helper()
	listed, err := c.session.ListTools(c.t.Context(), nil)
	storetest.Must(c.t, err)
	byName := map[string]*mcp.Tool{}
	for _, tool := range listed.Tools {
		byName[tool.Name] = tool
	}
	return byName
}

func (c mcpClient) try(name string, arguments object) (text string, failed bool) {
	c.t.Helper()
	result, err := c.session.CallTool(c.t.Context(), &mcp.CallToolParams{Name: name, Arguments: arguments})
	storetest.Must(c.t, err)
	content, _ := result.Content[0].(*mcp.TextContent)
	return content.Text, result.IsError
}

// call returns the answer of a tool that must succeed.
func (c mcpClient) call(name string, arguments object) (answer object) {
	c.t.Helper()
	text, failed := c.try(name, arguments)
	if failed {
		c.t.Fatalf("%s: %s", name, text)
	}
	storetest.Must(c.t, json.Unmarshal([]byte(text), &answer))
	return answer
}

func (c mcpClient) wantRefusal(name string, arguments object, code core.ErrorCode, fields ...string) {
	c.t.Helper()
	text, failed := c.try(name, arguments)
	if !failed || !strings.HasPrefix(text, string(code)+": ") {
		c.t.Fatalf("%s: %s, want %s", name, text, code)
	}
	wantMention(c.t, text, fields...)
}

// wantFields checks some fields of an answer, as they print.
func wantFields(t *testing.T, got, want object) {
	t.Helper()
	for name, value := range want {
		if fmt.Sprint(got[name]) != fmt.Sprint(value) {
			t.Errorf("%s = %v, want %v, in %v", name, got[name], value, got)
		}
	}
}
