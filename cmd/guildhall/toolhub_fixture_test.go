package main_test

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

const headerSecret = "the-secret-in-a-header"

type toolAnswer struct {
	Content []struct{ Text string }
	IsError bool `json:"is_error"`
}

type mcpConnection struct {
	ID           string
	AuthType     string  `json:"auth_type"`
	AuthConfigID *string `json:"auth_config_id"`
	AuthorizedAt *string `json:"authorized_at"`
}

// toolFlags lets a node reach the fakes, and points it at one of Exa.
func toolFlags(t *testing.T) []string {
	return []string{"--egress-allow=127.0.0.1/32", "--exa-url=" + toolfake.NewExa(t)}
}

// inEachHub runs test on both databases, on a node of its own that reaches the fakes.
func inEachHub(t *testing.T, test func(t *testing.T, owner member), flags ...string) {
	t.Helper()
	onEachInstallation(t, func(t *testing.T, in installation) { test(t, in.serve(append(toolFlags(t), flags...)...).newOrg()) })
}

func newUpstream(t *testing.T) *toolfake.Server {
	return toolfake.NewServer(t, mcp.StreamableHTTPOptions{})
}

func freshSlug() string { return fmt.Sprint("s", serial()) }

func (m member) allowServer(address string) string {
	m.node.t.Helper()
	return m.post("/mcp-servers", object{"name": "A server", "url": address}).id()
}

func (m member) newHeaderConfig(server string) string {
	m.node.t.Helper()
	return m.post("/mcp-servers/"+server+"/auth-configs", object{"name": "A key", "type": "header", "headers": object{"X-Api-Key": headerSecret}}).id()
}

func (m member) newOAuthConfig(server string, fields object) string {
	m.node.t.Helper()
	request := object{"name": "Sign in", "type": "oauth"}
	maps.Copy(request, fields)
	return m.post("/mcp-servers/"+server+"/auth-configs", request).id()
}

func (m member) tryConnection(server, config string) reply {
	return m.post("/mcp-connections", object{"slug": freshSlug(), "server_id": server, "auth_config_id": config})
}

// connect returns the path of a new connection.
func (m member) connect(server, config string) string {
	m.node.t.Helper()
	return "/mcp-connections/" + m.tryConnection(server, config).id()
}

func (m member) tryToolset(key string) reply {
	return m.post("/toolsets", object{"slug": freshSlug(), "type": "exa", "api_key": key})
}

func (m member) useTool(source, name string) reply {
	return m.post(source+"/tools/"+name, object{"arguments": object{"query": "an argument"}})
}

func (m member) toolsOf(source, query string) (names []string) {
	m.node.t.Helper()
	for _, tool := range itemsOf[struct{ Name string }](m.get(source + "/tools" + query)) {
		names = append(names, tool.Name)
	}
	return names
}

// consent authorizes a connection as far as the callback, whose address it returns.
func (m member) consent(connection string, issuer *toolfake.Issuer) *url.URL {
	m.node.t.Helper()
	return issuer.Consent(m.node.t, as[map[string]string](m.post(connection+"/authorize", nil))["authorization_url"])
}

// callBack is a browser that arrives from another site, and so without a cookie.
func (n node) callBack(address *url.URL) reply {
	return n.stranger().with("Sec-Fetch-Site", "cross-site").get(strings.TrimPrefix(address.RequestURI(), basePath))
}

// wantNowhere looks for secrets in the audit log, the node's log and its database.
func (m member) wantNowhere(secrets ...string) {
	t := m.node.t
	t.Helper()
	wantNoMention(t, m.get("/audit?limit=200").want(200).body, secrets...)
	wantNoMention(t, m.node.stderr.String(), secrets...)
	files, err := filepath.Glob(filepath.Join(m.node.dir, "*.db*"))
	if err != nil || (len(files) == 0 && m.node.database == "") {
		t.Fatalf("found no database file: %v", err)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		storetest.Must(t, err)
		wantNoMention(t, string(content), secrets...)
	}
}
