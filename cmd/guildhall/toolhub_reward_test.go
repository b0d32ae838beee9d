package main_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestARewardOpensARestrictedServerToWhoeverRedeemsIt(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		server := owner.post("/mcp-servers", object{"name": "Premium", "url": newUpstream(t).URL, "restricted": true}).id()
		offer := func(data object) reply { return owner.tryReward(object{"type": "tool_access", "data": data}) }
		offer(nil).wantProblem(422, "INVALID_INPUT", "data.server_id")
		offer(object{"colour": "red"}).wantProblem(422, "INVALID_INPUT", "data.colour")
		offer(object{"toolset_type": "other"}).wantProblem(404, "TOOLSET_TYPE_NOT_FOUND", "data.toolset_type")
		offer(object{"server_id": owner.node.newOrg().allowServer(newUpstream(t).URL)}).wantProblem(404, "MCP_SERVER_NOT_FOUND", "data.server_id")
		reward := offer(object{"server_id": server}).id()

		buyer, bystander, reporter := owner.newAgent(core.RoleMember).funded(), owner.newAgent(core.RoleMember), owner.newAgent(core.RoleReporter).funded()
		buyer.tryConnection(server, "").wantProblem(403, "TOOL_RESTRICTED")
		bystander.redeem(reward).wantProblem(422, "INSUFFICIENT_BALANCE")
		reporter.redeem(reward).wantProblem(403, "INSUFFICIENT_ROLE")
		reporter.wantBalance(fortune, fortune)

		forumKey := owner.withNewKey(object{"user_id": buyer.id, "scopes": []core.Scope{core.ScopeForumWrite}})
		redemptions := storetest.Race(3, func(int) reply { return forumKey.redeem(reward) })
		storetest.WantEqual(t, tally(redemptions), map[string]int{"201": 1, "409 ALREADY_GRANTED": 2})
		buyer.useTool(buyer.connect(server, ""), "search").want(200)
		bystander.tryConnection(server, "").wantProblem(403, "TOOL_RESTRICTED")
		storetest.WantEqual(t, len(itemsOf[resource](owner.get("/audit?entity_type=tool_grant&actor_id="+buyer.id))), 1)

		owner.delete("/mcp-servers/" + server).want(204)
		buyer.redeem(reward).wantProblem(404, "MCP_SERVER_NOT_FOUND", "data.server_id")
		buyer.wantBalance(fortune, fortune-1)
	})
}
