package toolhub_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func hideKey(t *toolhub.Toolset) { t.APIKey = masked }

func TestSetToolsetType(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.WantFailure(errOf(f.typeService().Set(ctx, admin, toolhub.SetToolsetType{Name: "other"})), toolhub.ErrToolsetTypeNotFound)
	setting := func(before toolhub.Policy, in toolhub.SetToolsetType, after toolhub.Policy) {
		t.Helper()
		f.policies.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, exa.Name).Return(before, nil)
		if in.Name = " Exa"; after != before {
			f.policies.EXPECT().Save(anyCtx, after)
		}
		wantResult(t, toolhub.ToolsetType{TypeDescription: exa, Policy: after})(f.typeService().Set(ctx, admin, in))
	}
	restricted := toolhub.Policy{ID: firstID, OrgID: mocks.OrgID, Type: "exa", Enabled: true, Restricted: true}
	setting(toolhub.Policy{OrgID: mocks.OrgID, Type: "exa"}, toolhub.SetToolsetType{Restricted: core.Set(true)}, restricted)
	setting(restricted, toolhub.SetToolsetType{}, restricted)
	setting(restricted, toolhub.SetToolsetType{Enabled: core.Set(false)}, with(restricted, func(p *toolhub.Policy) { p.Enabled = false }))
	f.wantChanges("create toolset_type type enabled restricted", "update toolset_type enabled")
}

func TestReadToolsetTypes(t *testing.T) {
	f, ctx, want := newFixture(t), t.Context(), toolhub.ToolsetType{TypeDescription: exa, Policy: policy}
	f.policies.EXPECT().Get(anyCtx, mocks.OrgID, exa.Name).Return(policy, nil).Times(2)
	wantResult(t, want)(f.typeService().Get(ctx, viewer, "EXA"))
	wantResult(t, core.Page[toolhub.ToolsetType]{Items: []toolhub.ToolsetType{want}})(f.typeService().List(ctx, viewer, core.PageRequest{}))
	f.WantFailure(errOf(f.typeService().Get(ctx, viewer, "other")), toolhub.ErrToolsetTypeNotFound)
	f.policies.EXPECT().Get(anyCtx, mocks.OrgID, exa.Name).Return(toolhub.Policy{}, errDisk)
	f.WantFailure(errOf(f.typeService().List(ctx, viewer, core.PageRequest{})), core.ErrInternal)
}

func TestCreateToolset(t *testing.T) {
	creating := func(f *fixture, decided toolhub.Policy, key core.Secret) (toolhub.Toolset, error) {
		f.policies.EXPECT().Get(anyCtx, mocks.OrgID, exa.Name).Return(decided, nil)
		f.grants.EXPECT().Has(anyCtx, mocks.OrgID, member.UserID, toolhub.Target{ToolsetType: "exa"})
		return f.toolsetService().Create(t.Context(), member, toolhub.CreateToolset{CreateSource: toolhub.CreateSource{Slug: "docs"}, Type: "Exa", APIKey: key})
	}
	f := newFixture(t)
	f.WantFailure(errOf(f.toolsetService().Create(t.Context(), member, toolhub.CreateToolset{Type: "other"})), toolhub.ErrToolsetTypeNotFound, "type")
	f.WantFailure(errOf(creating(f, toolhub.Policy{}, "secret")), toolhub.ErrToolsetTypeDisabled)
	f.WantFailure(errOf(creating(f, toolhub.Policy{Enabled: true, Restricted: true}, "secret")), toolhub.ErrRestricted)
	f.WantFailure(errOf(creating(f, policy, " ")), core.ErrInvalidInput, "api_key")

	f = newFixture(t)
	stored := with(toolset, func(t *toolhub.Toolset) { t.ID, t.Version, t.CreatedAt, t.UpdatedAt = firstID, 1, now, now })
	f.toolsets.EXPECT().Create(anyCtx, stored)
	wantResult(t, with(stored, hideKey))(creating(f, policy, " secret "))
	f.wantChanges("create toolset owner_id slug enabled type api_key*")
}

func TestWhoMayDoWhatWithAToolset(t *testing.T) {
	f, ctx, id := newFixture(t), t.Context(), toolset.ID
	service := f.toolsetService()
	f.toolsets.EXPECT().Get(anyCtx, mocks.OrgID, id).Return(toolhub.Toolset{}, toolhub.ErrToolsetNotFound)
	f.toolsets.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, id).Return(toolhub.Toolset{}, toolhub.ErrToolsetNotFound).Times(2)
	f.toolsets.EXPECT().Get(anyCtx, mocks.OrgID, id).Return(toolset, nil).AnyTimes()
	f.toolsets.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, id).Return(toolset, nil).AnyTimes()
	for _, want := range []error{toolhub.ErrToolsetNotFound, core.ErrNotOwner} {
		f.WantFailure(errOf(service.Get(ctx, agent, id)), want)
		f.WantFailure(errOf(service.Update(ctx, admin, toolhub.UpdateToolset{ID: id})), want)
		f.WantFailure(service.Delete(ctx, agent, id), want)
	}
	stale := toolhub.UpdateToolset{ID: id, UpdateSource: toolhub.UpdateSource{Version: core.Set[core.Version](2)}}
	f.WantFailure(errOf(service.Update(ctx, member, stale)), core.ErrVersionConflict, "version")

	shown := with(toolset, hideKey)
	wantResult(t, shown)(service.Get(ctx, admin, id))
	wantResult(t, shown)(service.Update(ctx, member, toolhub.UpdateToolset{ID: id}))
	f.toolsets.EXPECT().List(anyCtx, mocks.OrgID, member.UserID, core.Window{Size: 2}).Return([]toolhub.Toolset{toolset, toolset}, nil)
	page, err := service.List(ctx, member, toolhub.Whose{}, core.PageRequest{Limit: 1})
	wantResult(t, []toolhub.Toolset{shown})(page.Items, err)

	after := with(toolset, func(t *toolhub.Toolset) { t.APIKey, t.Version, t.UpdatedAt = "new", 4, now })
	f.toolsets.EXPECT().Update(anyCtx, after)
	wantResult(t, with(after, hideKey))(service.Update(ctx, member, toolhub.UpdateToolset{ID: id, APIKey: core.Set[core.Secret]("new")}))
	f.toolsets.EXPECT().Delete(anyCtx, toolset)
	servicetest.WantSuccess(t, service.Delete(ctx, admin, id))
	f.wantChanges("update toolset api_key*", "delete toolset owner_id slug enabled type api_key*")
}
