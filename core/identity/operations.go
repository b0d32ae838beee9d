package identity

import "github.com/guildhall-hq/guildhall/core"

// The operations on orgs.
var (
	OpCreateOrg = core.NewOperation("create-org", core.RoleViewer, core.ScopeInstanceAdmin)
	OpGetOrg    = core.NewOperation("get-org", core.RoleViewer, core.ScopeOrgRead)
	OpUpdateOrg = core.NewOperation("update-org", core.RoleOwner, core.ScopeOrgAdmin).OrgWide()
)

// The operations on members and agents.
var (
	OpGetMe        = core.NewOperation("get-me", core.RoleViewer, core.AnyScope)
	OpGetMember    = core.NewOperation("get-member", core.RoleViewer, core.ScopeOrgRead)
	OpListMembers  = core.NewOperation("list-members", core.RoleViewer, core.ScopeOrgRead)
	OpUpdateMember = core.NewOperation("update-member", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()
	OpRemoveMember = core.NewOperation("remove-member", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()

	OpCreateAgent = core.NewOperation("create-agent", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()
	OpGetAgent    = core.NewOperation("get-agent", core.RoleViewer, core.ScopeOrgRead)
	OpListAgents  = core.NewOperation("list-agents", core.RoleViewer, core.ScopeOrgRead)
	OpUpdateAgent = core.NewOperation("update-agent", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()
	OpDeleteAgent = core.NewOperation("delete-agent", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()

	opConfirmMember = core.NewOperation("confirm-member", core.RoleViewer, core.AnyScope)
	opIntroduce     = core.NewOperation("introduce-members", core.RoleViewer, core.AnyScope)
	opCountAdmins   = core.NewOperation("count-admins", core.RoleAdmin, core.AnyScope)
)

// The operations on invites.
var (
	OpCreateInvite = core.NewOperation("create-invite", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide().NotForApps()
	OpGetInvite    = core.NewOperation("get-invite", core.RoleAdmin, core.ScopeOrgAdmin)
	OpListInvites  = core.NewOperation("list-invites", core.RoleAdmin, core.ScopeOrgAdmin)
	OpDeleteInvite = core.NewOperation("delete-invite", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()
)

// The operations on API keys.
var (
	OpCreateAPIKey = core.NewOperation("create-api-key", core.RoleViewer, core.ScopeOrgWrite).NotForApps()
	OpGetAPIKey    = core.NewOperation("get-api-key", core.RoleViewer, core.ScopeOrgRead)
	OpListAPIKeys  = core.NewOperation("list-api-keys", core.RoleViewer, core.ScopeOrgRead)
	OpUpdateAPIKey = core.NewOperation("update-api-key", core.RoleViewer, core.ScopeOrgWrite)
	OpRevokeAPIKey = core.NewOperation("revoke-api-key", core.RoleViewer, core.ScopeOrgWrite)
)

// The operations on logins and accounts.
var (
	OpLogOut           = core.NewOperation("log-out", core.RoleViewer, core.AnyScope)
	OpSwitchOrg        = core.NewOperation("switch-org", core.RoleViewer, core.AnyScope)
	OpListMyOrgs       = core.NewOperation("list-my-orgs", core.RoleViewer, core.AnyScope)
	OpChangePassword   = core.NewOperation("change-password", core.RoleViewer, core.ScopeOrgWrite).NotForApps()
	OpListSessions     = core.NewOperation("list-sessions", core.RoleViewer, core.ScopeOrgRead)
	OpClearSessions    = core.NewOperation("clear-sessions", core.RoleViewer, core.ScopeOrgWrite)
	OpClearAllSessions = core.NewOperation("clear-all-sessions", core.RoleViewer, core.ScopeInstanceAdmin)

	opPruneSessions = core.NewOperation("prune-sessions", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
)

// The operations of single sign-on.
var (
	OpLinkAccount   = core.NewOperation("link-account", core.RoleViewer, core.ScopeOrgWrite)
	OpGetLink       = core.NewOperation("get-link", core.RoleViewer, core.ScopeOrgRead)
	OpUnlinkAccount = core.NewOperation("unlink-account", core.RoleViewer, core.ScopeOrgWrite)

	OpListNewcomers   = core.NewOperation("list-newcomers", core.RoleAdmin, core.ScopeOrgAdmin)
	OpApproveNewcomer = core.NewOperation("approve-newcomer", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide().NotForApps()
	OpDenyNewcomer    = core.NewOperation("deny-newcomer", core.RoleAdmin, core.ScopeOrgAdmin).OrgWide()

	OpGetAppInstance    = core.NewOperation("get-app-instance", core.RoleViewer, core.ScopeInstanceAdmin)
	OpRetireAppInstance = core.NewOperation("retire-app-instance", core.RoleViewer, core.ScopeInstanceAdmin)

	opRegisterAppInstance = core.NewOperation("register-app-instance", core.RoleOwner, core.ScopeInstanceAdmin)
	opEndSignOn           = core.NewOperation("end-sign-on", core.RoleOwner, core.ScopeInstanceAdmin)
	opKeepSignOn          = core.NewOperation("keep-sign-on", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
)

// The operations on apps' access.
var (
	OpGetAccessRequest     = core.NewOperation("get-access-request", core.RoleViewer, core.ScopeOrgRead)
	OpApproveAccessRequest = core.NewOperation("approve-access-request", core.RoleViewer, core.ScopeOrgWrite)
	OpDenyAccessRequest    = core.NewOperation("deny-access-request", core.RoleViewer, core.ScopeOrgWrite)

	OpGetAppGrant    = core.NewOperation("get-app-grant", core.RoleViewer, core.ScopeOrgRead)
	OpListAppGrants  = core.NewOperation("list-app-grants", core.RoleViewer, core.ScopeOrgRead)
	OpRevokeAppGrant = core.NewOperation("revoke-app-grant", core.RoleViewer, core.ScopeOrgWrite)

	// A stranger's draft stays out of the audit log, which nothing could ever clear of it.
	opKeepAccessRequest = core.NewOperation("keep-access-request", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
	opCollectAppKey     = core.NewOperation("collect-app-key", core.RoleViewer, core.AnyScope)
)

// What the command line does, as the system.
var (
	opOfferSetup    = core.NewOperation("offer-setup", core.RoleOwner, core.ScopeInstanceAdmin)
	opFoundOrg      = core.NewOperation("found-org", core.RoleOwner, core.ScopeInstanceAdmin)
	opResetPassword = core.NewOperation("reset-password", core.RoleOwner, core.ScopeInstanceAdmin)
	opMoveOperator  = core.NewOperation("move-operator", core.RoleOwner, core.ScopeInstanceAdmin)
)

// What a service does as the member whom it has just authenticated or admitted.
var (
	opEnterOrg  = core.NewOperation("enter-org", core.RoleViewer, core.AnyScope)
	opRecordUse = core.NewOperation("record-credential-use", core.RoleViewer, core.AnyScope).Bookkeeping()
)
