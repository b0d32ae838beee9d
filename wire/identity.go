package wire

import (
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/passwords"
	"github.com/guildhall-hq/guildhall/adapters/ratelimit"
	"github.com/guildhall-hq/guildhall/adapters/rest/identityrest"
	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var identitySet = wire.NewSet(
	identitystore.NewOrgs, identitystore.NewMembers, identitystore.NewAccounts,
	identitystore.NewInvites, identitystore.NewInviteFinder, identitystore.NewAPIKeys,
	identitystore.NewSessions, identitystore.NewSessionPurger, identitystore.NewCredentials,
	passwords.NewHasher, system.NewTokens,
	ratelimit.New, wire.Bind(new(identity.Throttle), new(*ratelimit.Limiter)),
	wire.Bind(new(tracker.MemberDirectory), new(*memberService)),
	wire.Bind(new(bridge.Introducer), new(*memberService)),

	newAuthService, wire.Struct(new(identity.AuthDeps), "*"),
	newSetupService, wire.Struct(new(identity.SetupDeps), "*"),
	newLoginService, wire.Struct(new(identity.LoginDeps), "*"),
	newAccountService, wire.Struct(new(identity.AccountDeps), "*"),
	newOrgService, wire.Struct(new(identity.OrgDeps), "*"),
	newMemberService, wire.Struct(new(identity.MemberDeps), "*"),
	newAgentService, wire.Struct(new(identity.AgentDeps), "*"),
	newInviteService, wire.Struct(new(identity.InviteDeps), "*"),
	newAPIKeyService, wire.Struct(new(identity.APIKeyDeps), "*"),
	newSessionService, wire.Struct(new(identity.SessionDeps), "*"),
)

type (
	authService    = identity.AuthService[identity.CredentialRepository]
	setupService   = identity.SetupService[identity.OrgRepository, identity.MemberRepository, identity.AccountRepository, identity.APIKeyRepository]
	loginService   = identity.LoginService[identity.SessionRepository, identity.AccountRepository]
	accountService = identity.AccountService[identity.AccountRepository]
	orgService     = identity.OrgService[identity.OrgRepository, identity.MemberRepository]
	memberService  = identity.MemberService[identity.MemberRepository]
	agentService   = identity.AgentService[identity.MemberRepository]
	inviteService  = identity.InviteService[identity.InviteRepository, identity.MemberRepository, identity.AccountRepository]
	apiKeyService  = identity.APIKeyService[identity.APIKeyRepository, identity.MemberRepository]
	sessionService = identity.SessionService[identity.SessionRepository, identity.MemberRepository]
)

func newAuthService(credentials identity.CredentialRepository, deps identity.AuthDeps) *authService {
	return identity.NewAuthService(credentials, deps)
}

func newSetupService(orgs identity.OrgRepository, members identity.MemberRepository, accounts identity.AccountRepository, keys identity.APIKeyRepository, deps identity.SetupDeps) *setupService {
	return identity.NewSetupService(orgs, members, accounts, keys, deps)
}

func newLoginService(sessions identity.SessionRepository, accounts identity.AccountRepository, deps identity.LoginDeps) *loginService {
	return identity.NewLoginService(sessions, accounts, deps)
}

func newAccountService(accounts identity.AccountRepository, deps identity.AccountDeps) *accountService {
	return identity.NewAccountService(accounts, deps)
}

func newOrgService(orgs identity.OrgRepository, members identity.MemberRepository, deps identity.OrgDeps) *orgService {
	return identity.NewOrgService(orgs, members, deps)
}

func newMemberService(members identity.MemberRepository, deps identity.MemberDeps) *memberService {
	return identity.NewMemberService(members, deps)
}

func newAgentService(members identity.MemberRepository, deps identity.AgentDeps) *agentService {
	return identity.NewAgentService(members, deps)
}

func newInviteService(invites identity.InviteRepository, members identity.MemberRepository, accounts identity.AccountRepository, deps identity.InviteDeps) *inviteService {
	return identity.NewInviteService(invites, members, accounts, deps)
}

func newAPIKeyService(keys identity.APIKeyRepository, members identity.MemberRepository, deps identity.APIKeyDeps) *apiKeyService {
	return identity.NewAPIKeyService(keys, members, deps)
}

func newSessionService(sessions identity.SessionRepository, members identity.MemberRepository, deps identity.SessionDeps) *sessionService {
	return identity.NewSessionService(sessions, members, deps)
}

func identityOffer(s *Services) offer {
	return offer{
		routes: identityrest.New(identityrest.Services{
			Setup: s.Setup, Logins: s.Logins, Accounts: s.Accounts, Orgs: s.Orgs, Members: s.Members,
			Agents: s.Agents, Invites: s.Invites, APIKeys: s.APIKeys, Sessions: s.Sessions,
			SignOns: s.SignOns, Links: s.Links, AppInstances: s.AppInstances, Newcomers: s.Newcomers,
			AccessRequests: s.AccessRequests, AppGrants: s.AppGrants,
		}),
		tasks: []jobs.Task{
			{Name: "prune-sessions", Every: time.Hour, Run: s.Sessions.Prune},
			{Name: "prune-sign-ons", Every: time.Hour, Run: s.SignOns.Prune},
			{Name: "prune-newcomers", Every: time.Hour, Run: s.Newcomers.Prune},
			{Name: "prune-access-requests", Every: time.Hour, Run: s.AccessRequests.Prune},
		},
	}
}
