package toolhub_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

var grant = toolhub.Grant{ID: firstID, OrgID: mocks.OrgID, UserID: member.UserID, Target: toolhub.Target{ServerID: server.ID}, CreatedAt: now}

func TestAnAdminGrantsAndTakesBack(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.grants.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, grant.ID).Return(toolhub.Grant{}, toolhub.ErrGrantNotFound)
	f.WantFailure(f.grantService().Delete(ctx, admin, grant.ID), toolhub.ErrGrantNotFound)
	servicetest.WantPaging(f.Fixture, grant, grant, firstID,
		func(window core.Window, found []toolhub.Grant) {
			f.grants.EXPECT().List(anyCtx, mocks.OrgID, member.UserID, window).Return(found, nil)
		},
		func(page core.PageRequest) (core.Page[toolhub.Grant], error) {
			return f.grantService().List(ctx, member, toolhub.Whose{}, page)
		})

	f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID)
	f.grants.EXPECT().Create(anyCtx, grant)
	wantResult(t, grant)(f.grantService().Create(ctx, admin, toolhub.CreateGrant{UserID: member.UserID, Target: grant.Target}))
	f.grants.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, grant.ID).Return(grant, nil)
	f.grants.EXPECT().Delete(anyCtx, grant)
	servicetest.WantSuccess(t, f.grantService().Delete(ctx, admin, grant.ID))
	f.wantChanges("create tool_grant user_id server_id", "delete tool_grant user_id server_id")
}

func TestAnAwardGoesToTheCallerWhateverTheirScopes(t *testing.T) {
	f, redeemer := newFixture(t), with(member, func(a *core.ActorContext) { a.Scopes = []core.Scope{core.ScopeForumWrite} })
	want := with(grant, func(g *toolhub.Grant) { g.Target = toolhub.Target{ToolsetType: "exa"} })
	f.WantFailure(errOf(f.grantService().Award(t.Context(), mocks.Person(core.RoleReporter), want.Target)), core.ErrInsufficientRole)
	f.grants.EXPECT().Create(anyCtx, want)
	wantResult(t, want)(f.grantService().Award(t.Context(), redeemer, toolhub.Target{ToolsetType: "Exa"}))
	f.wantChanges("create tool_grant user_id toolset_type")
}

func TestGrantsThatAreRefused(t *testing.T) {
	f := newFixture(t)
	granting := func(target toolhub.Target) error {
		return errOf(f.grantService().Create(t.Context(), admin, toolhub.CreateGrant{Target: target}))
	}
	f.WantFailure(granting(toolhub.Target{}), core.ErrInvalidInput, "server_id")
	f.WantFailure(granting(toolhub.Target{ServerID: server.ID, ToolsetType: "exa"}), core.ErrInvalidInput, "server_id")
	f.WantFailure(granting(toolhub.Target{ToolsetType: "other"}), toolhub.ErrToolsetTypeNotFound, "toolset_type")
	f.grants.EXPECT().Create(anyCtx, gomock.Any()).Return(toolhub.ErrMemberNotFound)
	f.WantFailure(granting(toolhub.Target{ToolsetType: "exa"}), toolhub.ErrMemberNotFound, "user_id")
}
