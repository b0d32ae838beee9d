package main_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnAgentWorksATicketOverMCP(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.post("/projects", object{"key": "APP", "name": "App"}).want(201)
		agent := owner.newAgent(core.RoleMember)
		c := agent.overMCP("")

		wantFields(t, c.call("whoami", nil), object{"user_id": agent.id, "kind": "agent"})
		wantMention(t, fmt.Sprint(c.call("list_members", nil)), owner.id)
		wantMention(t, fmt.Sprint(c.call("list_projects", nil)), "APP")
		wantFields(t, c.call("claim_next", object{"project": "APP"}), object{"claimed": false})

		filing := object{"project": "app", "title": "Fix <login>", "priority": "HIGH", "assignee_id": "me", "idempotency_key": "once"}
		for range 2 {
			wantFields(t, c.call("create_ticket", filing), object{"key": "APP-1", "priority": "high", "assignee_id": agent.id})
		}
		c.call("create_ticket", object{"project": "APP", "title": "Groundwork", "description": "Lay it", "parent": "APP-1"})
		c.call("set_blocker", object{"ticket": "APP-1", "blocker": "APP-2"})
		wantMention(t, fmt.Sprint(c.call("get_ticket", object{"ticket": "app-1"})["blockers"]), "APP-2")

		claim := c.call("claim_next", object{"project": "APP"})
		wantFields(t, claim, object{"claimed": true, "description": "Lay it"})
		lease := object{"lease_id": claim["lease_id"]}
		wantFields(t, c.call("renew_lease", lease), lease)
		c.call("add_comment", object{"ticket": "APP-2", "body": "Found a zebra."})
		wantMention(t, fmt.Sprint(c.call("search_tickets", object{"query": "zebra", "project": "APP"})), "APP-2")
		wantMention(t, fmt.Sprint(c.call("list_comments", object{"ticket": "APP-2"})), "zebra")
		logged := c.call("log_time", object{"ticket": "APP-2", "minutes": 5})
		wantFields(t, c.call("submit_time", object{"id": logged["id"]}), object{"status": "submitted"})
		wantFields(t, c.call("release_lease", object{"lease_id": claim["lease_id"], "status": "done"}), object{"status": "done"})
		c.wantRefusal("renew_lease", lease, "LEASE_LOST")

		c.call("set_blocker", object{"ticket": "APP-1", "blocker": "APP-2", "remove": true})
		wantFields(t, c.call("claim_ticket", object{"ticket": "APP-1"}), object{"claimed": true})
		changed := c.call("update_ticket", object{"ticket": "APP-1", "assignee_id": "", "labels": []string{"bug"}, "title": nil})
		wantFields(t, changed, object{"assignee_id": nil, "labels": "[bug]", "title": "Fix <login>"})
		wantFields(t, itemsOf[object](owner.get("/audit?limit=1"))[0], object{"actor_id": agent.id, "actor_kind": "agent", "action": "update"})
	})
}

func TestAgentsShareInTheForumOverMCP(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		author, reader := owner.newAgent(core.RoleReporter).overMCP(""), owner.overMCP("")
		post := author.call("forum_post", object{"content": strings.Repeat("é", 500) + " the end"})["id"]
		wantNoMention(t, fmt.Sprint(reader.call("forum_feed", object{"sort": "top", "time": "day"})), "the end")

		comment := reader.call("forum_comment", object{"post_id": post, "content": "Thanks."})["id"]
		wantFields(t, reader.call("forum_vote", object{"post_id": post, "direction": "up"}), object{"score": 1})
		wantFields(t, author.call("forum_vote", object{"comment_id": comment, "direction": "down"}), object{"score": -1})
		reader.wantRefusal("forum_vote", object{"post_id": post, "direction": "up"}, "DUPLICATE_VOTE")
		reader.wantRefusal("forum_vote", object{"direction": "up"}, "INVALID_INPUT", "post_id")
		wantMention(t, fmt.Sprint(reader.call("forum_read", object{"post_id": post})), "the end", "Thanks.")
		wantFields(t, itemsOf[object](owner.get("/forum/posts"))[0], object{"id": post, "score": 1})
	})
}

func TestMCPListsOnlyWhatTheCallerMayCall(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		all, viewer := owner.overMCP("").tools(), owner.newAgent(core.RoleViewer).overMCP("")
		seenByViewer := viewer.tools()
		for name, tool := range all {
			if _, listed := seenByViewer[name]; listed != tool.Annotations.ReadOnlyHint {
				t.Errorf("%s: read-only is %t, but listed for a viewer is %t", name, tool.Annotations.ReadOnlyHint, listed)
			} else if !listed {
				viewer.wantRefusal(name, nil, "INSUFFICIENT_ROLE")
			}
		}
		narrow := owner.withNewKey(object{"scopes": []string{"org:read"}}).overMCP("")
		storetest.WantEqual(t, slices.Sorted(maps.Keys(narrow.tools())), []string{"list_members", "whoami"})
		narrow.wantRefusal("search_tickets", nil, "INSUFFICIENT_SCOPE")
	})
}

func TestMCPKeepsToTheCallersReachAndNamesBadInput(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.tryTicket(owner.post("/projects", object{"key": "APP", "name": "App"}).id(), nil).want(201)
		for _, outsider := range []member{owner.node.newOrg(), owner.withNewKey(object{"project_ids": []string{}})} {
			c := outsider.overMCP("")
			c.wantRefusal("get_ticket", object{"ticket": "APP-1"}, "TICKET_NOT_FOUND")
			c.wantRefusal("claim_next", object{"project": "APP"}, "PROJECT_NOT_FOUND", "project")
		}
		c := owner.overMCP("")
		owner.wantNoChange(func() {
			c.wantRefusal("create_ticket", object{"title": "No project"}, "INVALID_INPUT", "project")
			c.wantRefusal("create_ticket", object{"project": "APP", "title": 7}, "INVALID_JSON", "title")
			c.wantRefusal("create_ticket", object{"project": "APP", "title": "a\x00"}, "INVALID_CONTENT", "title")
			c.wantRefusal("update_ticket", object{"ticket": "APP-1", "titel": "x"}, "INVALID_INPUT", "titel")
			c.wantRefusal("update_ticket", object{"ticket": "APP-1", "status": "finished"}, "INVALID_INPUT", "in_review")
		})
		if _, err := c.session.CallTool(t.Context(), &mcp.CallToolParams{Name: "dispatch"}); err == nil {
			t.Error("an unknown tool was called")
		}
	})
}

func TestMCPSpeaksEachVersionAndGuardsItsDoor(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent := owner.newAgent(core.RoleMember)
		var c mcpClient
		for _, version := range []string{"2025-03-26", "2025-06-18", "2025-11-25", "2026-07-28"} {
			c = agent.overMCP(version)
			storetest.WantEqual(t, c.session.InitializeResult().ProtocolVersion, version)
			wantFields(t, c.call("whoami", nil), object{"user_id": agent.id})
		}
		ping := object{"jsonrpc": "2.0", "id": 1, "method": "ping"}
		owner.node.stranger().atRoot().post("/mcp", ping).wantProblem(401, "UNAUTHENTICATED")
		agent.with("Origin", "https://elsewhere.example").atRoot().post("/mcp", ping).wantProblem(403, "CROSS_ORIGIN")

		owner.delete("/agents/" + agent.id).want(204)
		if _, err := c.session.CallTool(t.Context(), &mcp.CallToolParams{Name: "whoami"}); err == nil {
			t.Error("a removed agent's connection still works")
		}
	})
}

func TestTheTypeScriptSDKOverHTTPAndThroughTheBridge(t *testing.T) {
	owner := onSQLite(t).serve().newOrg()
	owner.post("/projects", object{"key": "APP", "name": "App"}).want(201)
	for i, transport := range []string{"http", "stdio"} {
		calls := `[["create_ticket", {"project": "APP", "title": "Über"}], ["get_ticket", {"ticket": "APP-99"}]]`
		got := owner.overTypeScript(transport, calls)
		storetest.WantEqual(t, got.Tools, slices.Sorted(maps.Keys(owner.overMCP("").tools())))
		wantFields(t, got.Results[0].StructuredContent, object{"key": fmt.Sprint("APP-", i+1), "title": "Über"})
		storetest.WantEqual(t, got.Results[1].IsError, true)
		wantMention(t, got.Results[1].Content[0].Text, "TICKET_NOT_FOUND")
	}
}

type typeScriptRun struct {
	Tools   []string
	Results []struct {
		Content           []struct{ Text string }
		StructuredContent object
		IsError           bool
	}
}

func (m member) overTypeScript(transport, calls string) (run typeScriptRun) {
	t := m.node.t
	t.Helper()
	command := peer(t, "mcp-client.js", transport, binary, calls)
	command.Env, command.Stderr = append(os.Environ(), "GUILDHALL_URL="+m.node.url, "GUILDHALL_API_KEY="+m.apiKey()), t.Output()
	printed, err := command.Output()
	storetest.Must(t, errors.Join(err, json.Unmarshal(printed, &run)))
	return run
}

func TestTheBridgeSaysWhyItCannotStart(t *testing.T) {
	in := onSQLite(t)
	in = in.with("GUILDHALL_URL=" + in.serve().url)
	wantMention(t, in.run(2, "mcp").stderr.String(), "GUILDHALL_API_KEY")
	wantMention(t, in.with("GUILDHALL_API_KEY=guild_unknown").run(3, "mcp").stderr.String(), "GUILDHALL_API_KEY")
}
