package identity_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestWhoMayCallEachMethod(t *testing.T) {
	f := newFixture(t)
	f.Runner = servicetest.Turnstile()
	ctx, orgs, members, agents := t.Context(), f.orgService(), f.memberService(), f.agentService()
	invites, keys, sessions, accounts := f.inviteService(), f.keyService(), f.sessionService(), f.accountService()
	newcomers, instances, requests, grants := f.newcomerService(), f.instanceService(), f.requestService(), f.grantService()
	var page core.PageRequest
	type actor = core.ActorContext

	tests := map[string]struct {
		role    core.Role
		scope   core.Scope
		orgWide bool
		call    func(actor) error
	}{
		"create an org":  {"viewer", "instance:admin", false, func(a actor) error { return errOf(orgs.Create(ctx, a, identity.CreateOrg{})) }},
		"get the org":    {"viewer", "org:read", false, func(a actor) error { return errOf(orgs.Get(ctx, a)) }},
		"update the org": {"owner", "org:admin", true, func(a actor) error { return errOf(orgs.Update(ctx, a, identity.UpdateOrg{})) }},

		"get a member":     {"viewer", "org:read", false, func(a actor) error { return errOf(members.Get(ctx, a, "")) }},
		"confirm a member": {"viewer", core.AnyScope, false, func(a actor) error { return members.Confirm(ctx, a, "") }},
		"count admins":     {"admin", core.AnyScope, false, func(a actor) error { return errOf(members.CountAdmins(ctx, a)) }},
		"list members":     {"viewer", "org:read", false, func(a actor) error { return errOf(members.List(ctx, a, page)) }},
		"introduce":        {"viewer", core.AnyScope, false, func(a actor) error { return errOf(members.Introduce(ctx, a, nil)) }},
		"update a member":  {"admin", "org:admin", true, func(a actor) error { return errOf(members.Update(ctx, a, identity.UpdateMember{})) }},
		"remove a member":  {"admin", "org:admin", true, func(a actor) error { return members.Remove(ctx, a, "") }},

		"create an agent": {"admin", "org:admin", true, func(a actor) error { return errOf(agents.Create(ctx, a, identity.CreateAgent{})) }},
		"get an agent":    {"viewer", "org:read", false, func(a actor) error { return errOf(agents.Get(ctx, a, "")) }},
		"list agents":     {"viewer", "org:read", false, func(a actor) error { return errOf(agents.List(ctx, a, page)) }},
		"update an agent": {"admin", "org:admin", true, func(a actor) error { return errOf(agents.Update(ctx, a, identity.UpdateAgent{})) }},
		"delete an agent": {"admin", "org:admin", true, func(a actor) error { return agents.Delete(ctx, a, "") }},

		"create an invite": {"admin", "org:admin", true, func(a actor) error { return errOf(invites.Create(ctx, a, identity.CreateInvite{})) }},
		"get an invite":    {"admin", "org:admin", false, func(a actor) error { return errOf(invites.Get(ctx, a, "")) }},
		"list invites":     {"admin", "org:admin", false, func(a actor) error { return errOf(invites.List(ctx, a, page)) }},
		"delete an invite": {"admin", "org:admin", true, func(a actor) error { return invites.Delete(ctx, a, "") }},

		"create a key": {"viewer", "org:write", false, func(a actor) error { return errOf(keys.Create(ctx, a, identity.CreateAPIKey{})) }},
		"get a key":    {"viewer", "org:read", false, func(a actor) error { return errOf(keys.Get(ctx, a, "")) }},
		"list keys":    {"viewer", "org:read", false, func(a actor) error { return errOf(keys.List(ctx, a, "", page)) }},
		"update a key": {"viewer", "org:write", false, func(a actor) error { return errOf(keys.Update(ctx, a, identity.UpdateAPIKey{})) }},
		"revoke a key": {"viewer", "org:write", false, func(a actor) error { return keys.Revoke(ctx, a, "") }},

		"list logins":       {"viewer", "org:read", false, func(a actor) error { return errOf(sessions.List(ctx, a, "", page)) }},
		"clear logins":      {"viewer", "org:write", false, func(a actor) error { return sessions.Clear(ctx, a, "") }},
		"clear all logins":  {"viewer", "instance:admin", false, func(a actor) error { return sessions.ClearAll(ctx, a) }},
		"prune logins":      {"viewer", "instance:admin", false, func(a actor) error { return sessions.Prune(ctx, a) }},
		"change a password": {"viewer", "org:write", false, func(a actor) error { return accounts.ChangePassword(ctx, a, identity.ChangePassword{}) }},

		"list newcomers":          {"admin", "org:admin", false, func(a actor) error { return errOf(newcomers.List(ctx, a, page)) }},
		"approve a newcomer":      {"admin", "org:admin", true, func(a actor) error { return errOf(newcomers.Approve(ctx, a, identity.ApproveNewcomer{})) }},
		"deny a newcomer":         {"admin", "org:admin", true, func(a actor) error { return newcomers.Delete(ctx, a, "") }},
		"prune newcomers":         {"viewer", "instance:admin", false, func(a actor) error { return newcomers.Prune(ctx, a) }},
		"prune sign-ons":          {"viewer", "instance:admin", false, func(a actor) error { return f.signOnService().Prune(ctx, a) }},
		"get the app instance":    {"viewer", "instance:admin", false, func(a actor) error { return errOf(instances.Get(ctx, a)) }},
		"retire the app instance": {"viewer", "instance:admin", false, func(a actor) error { return instances.Retire(ctx, a) }},

		"get a request":     {"viewer", "org:read", false, func(a actor) error { return errOf(requests.Get(ctx, a, "")) }},
		"approve a request": {"viewer", "org:write", false, func(a actor) error { return errOf(requests.Approve(ctx, a, identity.ApproveAccess{})) }},
		"deny a request":    {"viewer", "org:write", false, func(a actor) error { return errOf(requests.Deny(ctx, a, "")) }},
		"prune requests":    {"viewer", "instance:admin", false, func(a actor) error { return requests.Prune(ctx, a) }},
		"get a grant":       {"viewer", "org:read", false, func(a actor) error { return errOf(grants.Get(ctx, a, "")) }},
		"list grants":       {"viewer", "org:read", false, func(a actor) error { return errOf(grants.List(ctx, a, "", page)) }},
		"revoke a grant":    {"viewer", "org:write", false, func(a actor) error { return grants.Revoke(ctx, a, "") }},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantAccess(t, tt.role, tt.scope, tt.orgWide, tt.call)
		})
	}
}

func TestSomeMethodsNeedALogin(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		want  error
	}{
		"nobody":     {core.ActorContext{}, core.ErrUnauthenticated},
		"an API key": {operator, identity.ErrSessionRequired},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, ctx := newFixture(t), t.Context()

			f.WantFailure(f.loginService().LogOut(ctx, tt.actor), tt.want)
			f.WantFailure(errOf(f.loginService().SwitchOrg(ctx, tt.actor, otherOrg)), tt.want)
			f.WantFailure(errOf(f.loginService().Memberships(ctx, tt.actor, core.PageRequest{})), tt.want)
			f.WantFailure(errOf(f.signOnService().BeginLink(ctx, tt.actor, identity.BeginSignOn{})), tt.want)
			f.WantFailure(errOf(f.linkService().Get(ctx, tt.actor)), tt.want)
			f.WantFailure(f.linkService().Delete(ctx, tt.actor), tt.want)
		})
	}
}

func TestSomeMethodsAreForTheSystemAlone(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		want  error
	}{
		"nobody":            {core.ActorContext{}, core.ErrUnauthenticated},
		"an owner":          {owner, core.ErrInsufficientScope},
		"even the operator": {operator, core.ErrInsufficientRole},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, ctx := newFixture(t), t.Context()

			f.WantFailure(errOf(f.setupService().Offer(ctx, tt.actor)), tt.want)
			f.WantFailure(errOf(f.setupService().Found(ctx, tt.actor, identity.FoundOrg{})), tt.want)
			f.WantFailure(f.accountService().ResetPassword(ctx, tt.actor, identity.ResetPassword{}), tt.want)
			f.WantFailure(f.accountService().MoveOperator(ctx, tt.actor, account.Email), tt.want)
		})
	}
}
