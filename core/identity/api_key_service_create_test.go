package identity_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func keyFor(holder core.ActorContext) identity.CreateAPIKey {
	return keyWith(func(k *identity.CreateAPIKey) { k.UserID = holder.UserID })
}

func TestCreateAPIKey(t *testing.T) {
	limited := identity.CreateAPIKey{
		Name: "ci", Scopes: scopes{"tracker:write"}, ProjectIDs: core.Set(projectIDs{"A", "B"}), RoleCeiling: "reporter", ExpiresAt: tomorrow,
	}

	t.Run("shows the secret once and stores only its hash", func(t *testing.T) {
		f := newFixture(t)
		want := identity.APIKey{
			ID: firstID, OrgID: member.OrgID, UserID: member.UserID, Name: "ci", Hint: "guild_0123",
			Scopes: limited.Scopes, Projects: core.OnlyProjects("A", "B"), RoleCeiling: core.RoleReporter, ExpiresAt: tomorrow, CreatedAt: now,
		}
		f.findMember(member)
		f.projects.EXPECT().Confirm(anyCtx, member, core.ProjectID("A"))
		f.projects.EXPECT().Confirm(anyCtx, member, core.ProjectID("B"))
		f.makeToken()
		f.keys.EXPECT().Create(anyCtx, want, hashOf(keyToken))

		issued, err := f.keyService().Create(t.Context(), member, limited)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, issued, identity.IssuedAPIKey{APIKey: want, Token: keyToken})
		f.WantAudit(servicetest.Entry(member, core.ActionCreate, "api_key", firstID,
			servicetest.Added("user_id", quoted(member.UserID)), servicetest.Added("name", `"ci"`), servicetest.Added("scopes", `["tracker:write"]`),
			servicetest.Added("project_ids", `["A","B"]`), servicetest.Added("role", `"reporter"`), servicetest.Added("expires_at", `"2030-01-16T12:00:00Z"`),
		))
	})

	for name, tt := range map[string]struct{ actor, holder core.ActorContext }{
		"a viewer who names themselves": {viewer, viewer},
		"an agent for itself":           {agent, agent},
		"an admin for an agent":         {admin, agent},
	} {
		t.Run("serves "+name, func(t *testing.T) {
			f := newFixture(t)
			f.findMember(tt.holder)
			f.makeToken()
			f.keys.EXPECT().Create(anyCtx, gomock.Any(), hashOf(keyToken))

			servicetest.WantSuccess(t, errOf(f.keyService().Create(t.Context(), tt.actor, keyFor(tt.holder))))

			f.WantAudit(servicetest.Entry(tt.actor, core.ActionCreate, "api_key", firstID,
				servicetest.Added("user_id", quoted(tt.holder.UserID)), servicetest.Added("name", `"ci"`), servicetest.Added("scopes", `["tracker:read"]`),
			))
		})
	}

	t.Run("blames a project that is out of reach", func(t *testing.T) {
		f, errProjectNotFound := newFixture(t), core.NewError(core.KindNotFound, "PROJECT_NOT_FOUND", "no such project")
		f.findMember(member)
		f.projects.EXPECT().Confirm(anyCtx, member, core.ProjectID("A")).Return(errProjectNotFound)

		f.WantFailure(errOf(f.keyService().Create(t.Context(), member, limited)), errProjectNotFound, "project_ids")
	})

	t.Run("blames a user who is not in the org", func(t *testing.T) {
		f := newFixture(t)
		f.findMember(agent).Return(identity.Member{}, identity.ErrMemberNotFound)

		f.WantFailure(errOf(f.keyService().Create(t.Context(), admin, keyFor(agent))), identity.ErrAgentNotFound, "user_id")
	})

	t.Run("shows no secret when the repository fails", func(t *testing.T) {
		f := newFixture(t)
		f.findMember(member)
		f.makeToken()
		f.keys.EXPECT().Create(anyCtx, gomock.Any(), gomock.Any()).Return(errDisk)

		issued, err := f.keyService().Create(t.Context(), member, plainKey)

		f.WantFailure(err, core.ErrInternal)
		servicetest.WantEqual(t, issued, identity.IssuedAPIKey{})
	})
}

func TestCreateAPIKeyRefuses(t *testing.T) {
	tests := map[string]struct {
		actor, holder core.ActorContext
		in            identity.CreateAPIKey
		want          error
		fields        []string
	}{
		"an owner, for another person":     {owner, member, keyFor(member), identity.ErrAgentNotFound, []string{"user_id"}},
		"a member, for an agent":           {member, agent, keyFor(agent), core.ErrNotOwner, nil},
		"an admin without the admin scope": {withScopes(admin, "org:write", "tracker:read"), agent, keyFor(agent), core.ErrInsufficientScope, nil},
		"a stronger key, for an agent too": {limitedTo(admin, "A"), agent, keyFor(agent), identity.ErrKeyTooStrong, []string{"project_ids"}},
		"a key without a name":             {member, member, identity.CreateAPIKey{Scopes: scopes{"*"}}, core.ErrInvalidContent, []string{"name"}},
		"a key without scopes":             {member, member, identity.CreateAPIKey{Name: "ci"}, core.ErrInvalidInput, []string{"scopes"}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findMember(tt.holder)

			f.WantFailure(errOf(f.keyService().Create(t.Context(), tt.actor, tt.in)), tt.want, tt.fields...)
		})
	}
}
