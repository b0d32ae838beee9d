package toolhub

import "github.com/guildhall-hq/guildhall/core"

// The operations on servers.
var (
	OpCreateServer = core.NewOperation("create-mcp-server", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
	OpGetServer    = core.NewOperation("get-mcp-server", core.RoleViewer, core.ScopeToolsRead)
	OpListServers  = core.NewOperation("list-mcp-servers", core.RoleViewer, core.ScopeToolsRead)
	OpUpdateServer = core.NewOperation("update-mcp-server", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
	OpDeleteServer = core.NewOperation("delete-mcp-server", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
)

// The operations on auth configurations.
var (
	OpCreateAuthConfig = core.NewOperation("create-auth-config", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
	OpGetAuthConfig    = core.NewOperation("get-auth-config", core.RoleViewer, core.ScopeToolsRead)
	OpListAuthConfigs  = core.NewOperation("list-auth-configs", core.RoleViewer, core.ScopeToolsRead)
	OpUpdateAuthConfig = core.NewOperation("update-auth-config", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
	OpDeleteAuthConfig = core.NewOperation("delete-auth-config", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
)

// The operations on connections.
var (
	OpCreateConnection = core.NewOperation("create-mcp-connection", core.RoleMember, core.ScopeToolsWrite)
	OpGetConnection    = core.NewOperation("get-mcp-connection", core.RoleViewer, core.ScopeToolsRead)
	OpListConnections  = core.NewOperation("list-mcp-connections", core.RoleViewer, core.ScopeToolsRead)
	OpUpdateConnection = core.NewOperation("update-mcp-connection", core.RoleMember, core.ScopeToolsWrite)
	OpDeleteConnection = core.NewOperation("delete-mcp-connection", core.RoleMember, core.ScopeToolsWrite)
)

// The operations on a connection's OAuth token.
var (
	OpAuthorize  = core.NewOperation("authorize-mcp-connection", core.RoleMember, core.ScopeToolsWrite)
	OpDisconnect = core.NewOperation("disconnect-mcp-connection", core.RoleMember, core.ScopeToolsWrite)

	opKeepAuthorization = core.NewOperation("keep-authorization", core.RoleMember, core.ScopeToolsWrite).Bookkeeping()
	// Listing tools may need a refresh, so the scope is that of reading.
	opRefreshToken = core.NewOperation("refresh-token", core.RoleMember, core.ScopeToolsRead).Bookkeeping()
)

// The operations on toolsets and their types.
var (
	OpListToolsetTypes = core.NewOperation("list-toolset-types", core.RoleViewer, core.ScopeToolsRead)
	OpGetToolsetType   = core.NewOperation("get-toolset-type", core.RoleViewer, core.ScopeToolsRead)
	OpSetToolsetType   = core.NewOperation("set-toolset-type", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()

	OpCreateToolset = core.NewOperation("create-toolset", core.RoleMember, core.ScopeToolsWrite)
	OpGetToolset    = core.NewOperation("get-toolset", core.RoleViewer, core.ScopeToolsRead)
	OpListToolsets  = core.NewOperation("list-toolsets", core.RoleViewer, core.ScopeToolsRead)
	OpUpdateToolset = core.NewOperation("update-toolset", core.RoleMember, core.ScopeToolsWrite)
	OpDeleteToolset = core.NewOperation("delete-toolset", core.RoleMember, core.ScopeToolsWrite)
)

// The operations on grants.
var (
	OpCreateGrant = core.NewOperation("create-tool-grant", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()
	OpListGrants  = core.NewOperation("list-tool-grants", core.RoleViewer, core.ScopeToolsRead)
	OpDeleteGrant = core.NewOperation("delete-tool-grant", core.RoleAdmin, core.ScopeToolsAdmin).OrgWide()

	// Only a bridge reaches these, from a use case that has made its own checks.
	opConfirmTarget = core.NewOperation("confirm-tool-target", core.RoleViewer, core.AnyScope)
	opAwardGrant    = core.NewOperation("award-tool-grant", core.RoleMember, core.AnyScope)
)

// The operations on tools.
var (
	OpListTools           = core.NewOperation("list-tools", core.RoleMember, core.ScopeToolsRead)
	OpListConnectionTools = core.NewOperation("list-mcp-connection-tools", core.RoleMember, core.ScopeToolsRead)
	OpListToolsetTools    = core.NewOperation("list-toolset-tools", core.RoleMember, core.ScopeToolsRead)
	OpCallTool            = core.NewOperation("call-tool", core.RoleMember, core.ScopeToolsWrite)
	OpCallConnectionTool  = core.NewOperation("call-mcp-connection-tool", core.RoleMember, core.ScopeToolsWrite)
	OpCallToolsetTool     = core.NewOperation("call-toolset-tool", core.RoleMember, core.ScopeToolsWrite)

	opConfirmSource = core.NewOperation("confirm-tool-source", core.RoleViewer, core.AnyScope)
)
