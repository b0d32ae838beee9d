package identity_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// storedKey is the viewer's, and reaches no project.
var storedKey = identity.APIKey{
	ID: "0KEY0000000000000000000001", OrgID: viewer.OrgID, UserID: viewer.UserID, Name: "ci", Hint: "guild_0123",
	Scopes: scopes{"tracker:read"}, Projects: core.OnlyProjects(), CreatedAt: yesterday,
}

func (f *fixture) findKey() *gomock.Call {
	return f.keys.EXPECT().Get(anyCtx, storedKey.OrgID, storedKey.ID).Return(storedKey, nil)
}

func (f *fixture) lockKey() *gomock.Call {
	return f.keys.EXPECT().GetForUpdate(anyCtx, storedKey.OrgID, storedKey.ID).Return(storedKey, nil)
}

func renameKey(name string) identity.UpdateAPIKey {
	return identity.UpdateAPIKey{ID: storedKey.ID, Name: core.Set(name)}
}

func TestItsHolderOrAnAdminManagesAKey(t *testing.T) {
	for name, actor := range map[string]core.ActorContext{
		"its holder": withScopes(viewer, core.ScopeOrgWrite),
		"an admin":   withScopes(admin, core.ScopeOrgAdmin),
	} {
		t.Run(name+" gets it", func(t *testing.T) {
			f := newFixture(t)
			f.findKey()

			got, err := f.keyService().Get(t.Context(), actor, storedKey.ID)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, storedKey)
		})

		t.Run(name+" renames it", func(t *testing.T) {
			f := newFixture(t)
			want := storedKey
			want.Name = "deploy"
			f.lockKey()
			f.keys.EXPECT().Update(anyCtx, want)

			got, err := f.keyService().Update(t.Context(), actor, renameKey(" deploy "))

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, want)
			f.WantAudit(servicetest.Entry(actor, core.ActionUpdate, "api_key", storedKey.ID, servicetest.Changed("name", `"ci"`, `"deploy"`)))
		})

		t.Run(name+" revokes it", func(t *testing.T) {
			f := newFixture(t)
			f.lockKey()
			f.keys.EXPECT().Delete(anyCtx, storedKey)

			servicetest.WantSuccess(t, f.keyService().Revoke(t.Context(), actor, storedKey.ID))

			f.WantAudit(servicetest.Entry(actor, core.ActionDelete, "api_key", storedKey.ID,
				servicetest.Removed("user_id", quoted(viewer.UserID)), servicetest.Removed("name", `"ci"`), servicetest.Removed("scopes", `["tracker:read"]`), servicetest.Removed("project_ids", `[]`),
			))
		})
	}
}

func TestGettingRenamingAndRevokingAKeyFailAlike(t *testing.T) {
	tests := map[string]struct {
		actor        core.ActorContext
		lookup, want error
	}{
		"for another member":                   {member, nil, core.ErrNotOwner},
		"for an admin without the admin scope": {withScopes(admin, core.ScopeOrgWrite), nil, core.ErrInsufficientScope},
		"when it is not found":                 {member, identity.ErrAPIKeyNotFound, identity.ErrAPIKeyNotFound},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findKey().Return(storedKey, tt.lookup)
			f.lockKey().Return(storedKey, tt.lookup).Times(2)

			got, err := f.keyService().Get(t.Context(), tt.actor, storedKey.ID)

			servicetest.WantEqual(t, got, identity.APIKey{})
			f.WantFailure(err, tt.want)
			f.WantFailure(errOf(f.keyService().Update(t.Context(), tt.actor, renameKey("deploy"))), tt.want)
			f.WantFailure(f.keyService().Revoke(t.Context(), tt.actor, storedKey.ID), tt.want)
		})
	}
}

func TestUpdateAPIKey(t *testing.T) {
	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockKey()

		got, err := f.keyService().Update(t.Context(), viewer, identity.UpdateAPIKey{ID: storedKey.ID})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, storedKey)
		f.WantAudit()
	})

	t.Run("refuses to clear the name", func(t *testing.T) {
		f := newFixture(t)
		f.lockKey()

		f.WantFailure(errOf(f.keyService().Update(t.Context(), viewer, renameKey(""))), core.ErrInvalidContent, "name")
	})
}

func TestChangingAKeyFailsWithTheRepository(t *testing.T) {
	f := newFixture(t)
	f.lockKey().Times(2)
	f.keys.EXPECT().Update(anyCtx, gomock.Any()).Return(errDisk)
	f.keys.EXPECT().Delete(anyCtx, storedKey).Return(errDisk)

	f.WantFailure(errOf(f.keyService().Update(t.Context(), viewer, renameKey("deploy"))), core.ErrInternal)
	f.WantFailure(f.keyService().Revoke(t.Context(), viewer, storedKey.ID), core.ErrInternal)
}

func TestListAPIKeys(t *testing.T) {
	tests := map[string]struct {
		actor         core.ActorContext
		named, listed core.UserID
	}{
		"gives a member their own":                         {viewer, viewer.UserID, viewer.UserID},
		"gives a member their own by default":              {viewer, "", viewer.UserID},
		"gives an admin anyone's":                          {admin, viewer.UserID, viewer.UserID},
		"gives an admin everyone's by default":             {admin, "", ""},
		"gives an admin without the admin scope their own": {withScopes(admin, core.ScopeOrgWrite), "", admin.UserID},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)

			servicetest.WantPaging(f.Fixture, storedKey, identity.APIKey{ID: firstID}, core.ID(storedKey.ID),
				func(window core.Window, rows []identity.APIKey) {
					f.keys.EXPECT().List(anyCtx, tt.actor.OrgID, tt.listed, window).Return(rows, nil)
				},
				func(page core.PageRequest) (core.Page[identity.APIKey], error) {
					return f.keyService().List(t.Context(), tt.actor, tt.named, page)
				})
		})
	}

	t.Run("refuses a member another's", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.keyService().List(t.Context(), member, viewer.UserID, core.PageRequest{})), core.ErrNotOwner)
	})
}
