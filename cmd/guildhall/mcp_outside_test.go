package main_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (m member) connectAs(slug, address string) {
	m.node.t.Helper()
	m.post("/mcp-connections", object{"slug": slug, "server_id": m.allowServer(address)}).want(201)
}

func TestOutsideToolsAreTheirOwnersAloneOverMCP(t *testing.T) {
	owner := onSQLite(t).serve(toolFlags(t)...).newOrg()
	hung, dead := newUpstream(t), newUpstream(t)
	hung.Hang()
	dead.Stop()
	owner.connectAs("docs", newUpstream(t).URL)
	owner.connectAs("hung", hung.URL)
	owner.connectAs("dead", dead.URL)

	c := owner.overMCP("")
	eventually(t, "the sound server's tools are listed", func() bool { return c.tools()["docs__search"] != nil })
	wantNoMention(t, fmt.Sprint(slices.Collect(maps.Keys(c.tools()))), "hung__", "dead__")
	wantFields(t, c.call("docs__search", object{"query": "leases"}), object{"query": "leases"})
	c.wantRefusal("dead__search", nil, "UPSTREAM_FAILED")
	_, failed := c.try("docs__fail", nil)
	storetest.WantEqual(t, failed, true)

	for _, other := range []member{owner.newAgent(core.RoleMember), owner.withNewKey(object{"scopes": []string{"tools:read"}})} {
		c := other.overMCP("")
		_, listed := c.tools()["docs__search"]
		_, refused := c.try("docs__search", object{"query": "leases"})
		storetest.WantEqual(t, []bool{listed, refused}, []bool{false, true})
	}
}

func TestTheTypeScriptSDKReachesServerEverythingThroughGuildhall(t *testing.T) {
	in := onSQLite(t)
	address := serveEverything(t)
	owner := in.serve(toolFlags(t)...).newOrg()
	owner.connectAs("all", address)
	eventually(t, "its tools are listed", func() bool { return owner.overMCP("").tools()["all__echo"] != nil })

	for _, transport := range []string{"http", "stdio"} {
		got := owner.overTypeScript(transport, `[["all__echo", {"message": "héllo"}], ["all__get-structured-content", {"location": "Chicago"}], ["all__get-tiny-image", {}]]`)
		wantMention(t, fmt.Sprint(got.Tools), "all__echo", "whoami")
		wantMention(t, got.Results[0].Content[0].Text, "héllo")
		wantMention(t, fmt.Sprint(got.Results[1].StructuredContent), "temperature")
		storetest.WantEqual(t, got.Results[2].IsError, false)
	}
}
