package toolhub_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestWhoMayCallEachOperation(t *testing.T) {
	for needs, operations := range map[string][]core.Operation{
		"viewer tools:read": {
			toolhub.OpGetServer, toolhub.OpListServers, toolhub.OpGetAuthConfig, toolhub.OpListAuthConfigs, toolhub.OpGetConnection, toolhub.OpListConnections,
			toolhub.OpGetToolsetType, toolhub.OpListToolsetTypes, toolhub.OpGetToolset, toolhub.OpListToolsets, toolhub.OpListGrants,
		},
		"member tools:read": {toolhub.OpListTools, toolhub.OpListConnectionTools, toolhub.OpListToolsetTools},
		"member tools:write": {
			toolhub.OpCreateConnection, toolhub.OpUpdateConnection, toolhub.OpDeleteConnection, toolhub.OpAuthorize, toolhub.OpDisconnect,
			toolhub.OpCreateToolset, toolhub.OpUpdateToolset, toolhub.OpDeleteToolset, toolhub.OpCallTool, toolhub.OpCallConnectionTool, toolhub.OpCallToolsetTool,
		},
		"admin tools:admin": {
			toolhub.OpCreateServer, toolhub.OpUpdateServer, toolhub.OpDeleteServer, toolhub.OpCreateAuthConfig, toolhub.OpUpdateAuthConfig,
			toolhub.OpDeleteAuthConfig, toolhub.OpSetToolsetType, toolhub.OpCreateGrant, toolhub.OpDeleteGrant,
		},
	} {
		for _, op := range operations {
			t.Run(op.Name(), func(t *testing.T) {
				servicetest.WantEqual(t, string(op.Role())+" "+string(op.Scope()), needs)
				// A key for some projects uses tools, but decides nothing for the whole org.
				var want error
				if op.Role() == core.RoleAdmin {
					want = core.ErrProjectLimited
				}
				servicetest.WantError(t, op.Authorize(with(admin, func(a *core.ActorContext) { a.Projects = core.OnlyProjects() })), want)
			})
		}
	}
}
