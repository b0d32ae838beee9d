package main_test

import (
	"context"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnAgentCallsAToolWithoutSeeingItsKey(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		upstream, agent := newUpstream(t), owner.newAgent(core.RoleMember)
		server := owner.allowServer(upstream.URL)
		connection := agent.connect(server, owner.newHeaderConfig(server))
		storetest.WantEqual(t, len(upstream.Seen()), 0)

		storetest.WantEqual(t, as[toolAnswer](agent.useTool(connection, "search")).Content[0].Text, `{"query":"an argument"}`)
		echoed := agent.useTool(connection, "headers").want(200).body
		wantMention(t, echoed, "X-Api-Key")
		wantNoMention(t, echoed+agent.get("/mcp-servers/"+server+"/auth-configs").want(200).body, headerSecret)
		for _, header := range upstream.Seen() {
			storetest.WantEqual(t, []string{header.Get("X-Api-Key"), header.Get("Authorization")}, []string{headerSecret, ""})
		}
		storetest.WantEqual(t, as[toolAnswer](agent.useTool(connection, "fail")).IsError, true)
		agent.useTool(connection, "unheard-of").wantProblem(404, "TOOL_NOT_FOUND")
		wantMention(t, owner.get("/audit?entity_type=mcp_connection&actor_id="+agent.id).body, `"call"`, `"ok"`, `"tool_error"`, `"TOOL_NOT_FOUND"`, "duration_ms")

		owner.get(connection).want(200)
		owner.get(connection+"/tools").wantProblem(403, "NOT_OWNER")
		owner.useTool(connection, "search").wantProblem(403, "NOT_OWNER")
		owner.patch(connection, object{"slug": "mine"}).wantProblem(403, "NOT_OWNER")
		storetest.WantEqual(t, len(itemsOf[resource](owner.get("/mcp-connections"))), 0)
		storetest.WantEqual(t, len(itemsOf[resource](owner.get("/mcp-connections?all=true"))), 1)

		agent.patch(connection, object{"tool_filter": []string{"search"}}).want(200)
		storetest.WantEqual(t, agent.toolsOf(connection, ""), []string{"search"})
		storetest.WantEqual(t, len(agent.toolsOf(connection, "?unfiltered=true")), 7)
		agent.useTool(connection, "headers").wantProblem(404, "TOOL_NOT_FOUND")
		agent.patch(connection, object{"tool_filter": []string{}}).want(200)
		storetest.WantEqual(t, agent.toolsOf(connection, ""), nil)
		agent.patch(connection, object{"tool_filter": nil}).want(200)

		owner.node.run(0, "secrets", "rotate")
		agent.useTool(connection, "search").want(200)
		owner.wantNowhere(headerSecret, "an argument")

		requests := len(upstream.Seen())
		storetest.WantEqual(t, len(agent.toolsOf(connection, "")), 7)
		owner.patch("/mcp-servers/"+server, object{"enabled": false}).want(200)
		agent.useTool(connection, "search").wantProblem(409, "MCP_SERVER_DISABLED")
		agent.get(connection+"/tools?refresh=true").wantProblem(409, "MCP_SERVER_DISABLED")
		storetest.WantEqual(t, len(upstream.Seen()), requests)

		owner.delete("/mcp-servers/" + server).want(204)
		agent.get(connection).wantProblem(404, "MCP_CONNECTION_NOT_FOUND")
	}, "--log-level=debug")
}

func TestCredentialsDoNotFollowAServerToAnotherURL(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		server, elsewhere := owner.allowServer(newUpstream(t).URL), newUpstream(t)
		connection := owner.connect(server, owner.newHeaderConfig(server))
		owner.useTool(connection, "search").want(200)

		owner.patch("/mcp-servers/"+server, object{"url": elsewhere.URL}).wantProblem(409, "SERVER_HAS_CREDENTIALS")
		owner.patch("/mcp-servers/"+server, object{"url": elsewhere.URL, "discard_credentials": true}).want(200)
		owner.useTool(connection, "search").wantProblem(409, "AUTH_CONFIG_MISSING")
		owner.patch(connection, object{"auth_type": "none"}).want(200)
		owner.useTool(connection, "search").want(200)
		wantMention(t, fmt.Sprint(elsewhere.Seen()), "Content-Type")
		wantNoMention(t, fmt.Sprint(elsewhere.Seen()), headerSecret)
	})
}

func TestAPrivateServerNeedsTheOperatorsLeave(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		owner, upstream := in.serve().newOrg(), newUpstream(t)
		server := owner.allowServer(upstream.URL)
		refused := owner.useTool(owner.connect(server, ""), "search")
		refused.wantProblem(403, "EGRESS_DENIED")
		wantMention(t, refused.body, "egress_allow")
		owner.post(owner.connect(server, owner.newOAuthConfig(server, nil))+"/authorize", nil).wantProblem(403, "EGRESS_DENIED")
		storetest.WantEqual(t, len(upstream.Seen()), 0)
	})
}

func TestEachBrokenUpstreamHasItsOwnError(t *testing.T) {
	owner := onSQLite(t).serve(append(toolFlags(t), "--tool-timeout=3")...).newOrg()
	hung, dead := newUpstream(t), newUpstream(t)
	hung.Hang()
	toDead, sound := owner.connect(owner.allowServer(dead.URL), ""), owner.connect(owner.allowServer(newUpstream(t).URL), "")
	owner.useTool(toDead, "search").want(200)
	dead.Stop()

	toHung, waiting := owner.connect(owner.allowServer(hung.URL), ""), make(chan reply, 1)
	go func() { waiting <- owner.useTool(toHung, "search") }()
	eventually(t, "the hung server is asked", func() bool { return len(hung.Seen()) > 0 })
	owner.useTool(sound, "search").want(200)
	owner.useTool(toDead, "search").wantProblem(502, "UPSTREAM_FAILED")
	(<-waiting).wantProblem(502, "UPSTREAM_TIMEOUT")
	wantMention(t, owner.get("/audit").body, "UPSTREAM_TIMEOUT", "UPSTREAM_FAILED")
}

func TestToolsetsNeedTheAdminAndThenAKey(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		agent := owner.newAgent(core.RoleMember)
		agent.tryToolset(toolfake.ExaKey).wantProblem(409, "TOOLSET_TYPE_DISABLED")
		owner.put("/toolset-types/exa", object{"restricted": true}).want(200)
		agent.tryToolset(toolfake.ExaKey).wantProblem(403, "TOOL_RESTRICTED")
		grant := owner.post("/tool-grants", object{"user_id": agent.id, "toolset_type": "exa"}).id()

		toolset := "/toolsets/" + agent.post("/toolsets", object{"slug": "web", "type": "exa", "api_key": toolfake.ExaKey}).id()
		agent.post("/mcp-connections", object{"slug": "Web", "server_id": owner.allowServer(newUpstream(t).URL)}).wantProblem(409, "SLUG_TAKEN")
		storetest.WantEqual(t, agent.toolsOf(toolset, ""), []string{"search", "find_similar", "contents", "answer"})
		found := agent.useTool(toolset, "search").want(200).body
		wantMention(t, found, `"path":"/search"`)
		wantNoMention(t, found+agent.get(toolset).body, toolfake.ExaKey)
		agent.useTool(toolset, "contents").wantProblem(422, "INVALID_INPUT", "arguments")
		owner.useTool(toolset, "search").wantProblem(403, "NOT_OWNER")
		owner.wantNowhere(toolfake.ExaKey, "an argument")

		for key, want := range map[string]outcome{
			"wrong": {Status: 502, Code: "UPSTREAM_UNAUTHORIZED"},
			"402":   {Status: 502, Code: "UPSTREAM_NO_CREDIT"},
			"429":   {Status: 429, Code: "UPSTREAM_RATE_LIMITED"},
			"flood": {Status: 502, Code: "UPSTREAM_TOO_LARGE"},
		} {
			agent.patch(toolset, object{"api_key": key}).want(200)
			agent.useTool(toolset, "search").wantProblem(want.Status, want.Code)
		}
		owner.delete("/tool-grants/" + grant).want(204)
		agent.useTool(toolset, "search").wantProblem(403, "TOOL_RESTRICTED")
		owner.delete("/agents/" + agent.id).want(204)
		owner.get(toolset).wantProblem(404, "TOOLSET_NOT_FOUND")
	}, "--log-level=debug")
}

func TestServerEverythingAsTheUpstream(t *testing.T) {
	in := onSQLite(t)
	address := serveEverything(t)
	owner := in.serve(toolFlags(t)...).newOrg()
	connection := owner.connect(owner.allowServer(address), "")
	call := func(name string, arguments object) reply {
		return owner.post(connection+"/tools/"+name, object{"arguments": arguments}).want(200)
	}

	wantMention(t, fmt.Sprint(owner.toolsOf(connection, "")), "echo", "get-sum")
	wantMention(t, call("echo", object{"message": "héllo 日本語"}).body, "héllo 日本語")
	wantMention(t, call("get-sum", object{"a": 1200, "b": 34}).body, "1234")
	wantMention(t, call("get-tiny-image", nil).body, `"type":"image"`)
	wantMention(t, call("get-structured-content", object{"location": "Chicago"}).body, `"structured_content":{`)
	storetest.WantEqual(t, as[toolAnswer](call("get-sum", object{"a": "words"})).IsError, true)
}

// serveEverything returns the URL of the reference MCP server. Given a port it would
// listen on every interface, so it gets a socket file, behind a proxy on loopback.
func serveEverything(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "everything-") //nolint:usetesting // A socket's path must be short.
	storetest.Must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	socket := filepath.Join(dir, "socket")
	command := peer(t, "node_modules/@modelcontextprotocol/server-everything/dist/index.js", "streamableHttp")
	command.Env = []string{"PORT=" + socket}
	storetest.Must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // The end of the test kills it.
	eventually(t, "server-everything listens", func() bool {
		_, missing := os.Stat(socket)
		return missing == nil
	})
	proxy := httptest.NewServer(&httputil.ReverseProxy{
		Rewrite:  func(r *httputil.ProxyRequest) { r.SetURL(&url.URL{Scheme: "http", Host: "localhost"}) },
		ErrorLog: log.New(t.Output(), "", 0),
		Transport: &http.Transport{DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "unix", socket)
		}},
	})
	t.Cleanup(proxy.Close)
	return proxy.URL + "/mcp"
}
