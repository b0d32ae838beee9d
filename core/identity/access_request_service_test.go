package identity_test

import (
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	asking = identity.RequestAccess{
		OrgID: mocks.OrgID, AppName: " Notes ", ClientID: "notes", RequestedRole: "Admin", Scopes: []core.Scope{core.ScopeTrackerWrite},
		ProjectIDs: core.Set([]core.ProjectID{fifthID}), Tools: core.Set([]core.ToolName{"web", "web"}), Client: client,
	}
	draft = identity.AccessRequest{
		ID: firstID, OrgID: mocks.OrgID, Status: identity.AccessDraft, ExpiresAt: now.Add(10 * time.Minute), CreatedAt: now,
		AppAccess: identity.AppAccess{
			AppName: "Notes", ClientID: "notes", RequestedRole: core.RoleAdmin, Scopes: asking.Scopes,
			Projects: core.OnlyProjects(fifthID), Tools: core.Set([]core.ToolName{"web"}),
		},
	}
	appGrant = identity.AppGrant{ID: firstID, OrgID: mocks.OrgID, UserID: member.UserID, AppAccess: draft.AppAccess, ApprovedRole: core.RoleMember, CreatedAt: now}
	approved = with(decidedAs(identity.AccessApproved), func(r *identity.AccessRequest) { r.ApprovedRole = core.RoleMember })
)

func decidedAs(status identity.AccessRequestStatus) identity.AccessRequest {
	return with(draft, func(r *identity.AccessRequest) { r.Status, r.DecidedBy, r.DecidedAt = status, member.UserID, now })
}

func (f *fixture) approve(actor core.ActorContext, stored identity.AccessRequest, role core.Role) error {
	f.requests.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, draft.ID).Return(stored, nil)
	return errOf(f.requestService().Approve(f.T.Context(), actor, identity.ApproveAccess{ID: draft.ID, Role: role}))
}

func (f *fixture) confirmReach(project, tool error) {
	f.projects.EXPECT().Confirm(anyCtx, anything, core.ProjectID(fifthID)).Return(project)
	f.tools.EXPECT().Confirm(anyCtx, anything, core.ToolName("web")).Return(tool).MaxTimes(1)
}

func TestADraftLooksNothingUpAndLastsTenMinutes(t *testing.T) {
	f := newFixture(t)
	f.makeToken()
	f.requests.EXPECT().Create(anyCtx, draft, hashOf(token))

	issued, err := f.requestService().Create(t.Context(), asking)

	f.WantFailure(err, nil)
	servicetest.WantEqual(t, issued, identity.IssuedAccessRequest{AccessRequest: draft, Secret: token})
	f.requests.EXPECT().Get(anyCtx, mocks.OrgID, draft.ID).Return(draft, nil).Times(2)
	for _, want := range []identity.AccessRequestStatus{identity.AccessDraft, identity.AccessExpired} {
		f.Clock.Advance(5 * time.Minute)
		got, err := f.requestService().Get(t.Context(), viewer, draft.ID)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Status, want)
	}
	f.WantFailure(f.approve(member, draft, ""), identity.ErrAccessRequestExpired)
}

func TestABadDraftIsRefused(t *testing.T) {
	f := newFixture(t)
	f.WantFailure(errOf(f.requestService().Create(t.Context(), identity.RequestAccess{
		OrgID: "acme", ClientID: identity.ClientID(strings.Repeat("x", 256)), Scopes: []core.Scope{core.ScopeInstanceAdmin},
		ProjectIDs: core.Set([]core.ProjectID{"APP"}), Tools: core.Set([]core.ToolName{"two words"}),
	})), core.ErrInvalidInput, "org_id", "app_name", "client_id", "requested_role", "scopes", "project_ids", "tools")

	f.policy.AccessRequestsPerMinute = 3
	f.throttle.EXPECT().Take("access-request "+string(client), 3, time.Minute).Return(time.Second)
	f.WantFailure(errOf(f.requestService().Create(t.Context(), asking)), core.ErrRateLimited)
}

func TestApprovingGrantsNoMoreThanTheApproverHas(t *testing.T) {
	f, earlier := newFixture(t), with(appGrant, func(g *identity.AppGrant) { g.ID = fourthID })
	f.confirmReach(nil, nil)
	f.grants.EXPECT().GetByClient(anyCtx, mocks.OrgID, member.UserID, draft.ClientID).Return(earlier, nil)
	f.grants.EXPECT().Delete(anyCtx, earlier)
	f.grants.EXPECT().Create(anyCtx, with(appGrant, func(g *identity.AppGrant) { g.ExpiresAt = tomorrow }))
	f.requests.EXPECT().Update(anyCtx, approved)

	servicetest.WantSuccess(t, f.approve(expiring(member, tomorrow), draft, ""))
	f.wantAudited("delete app_grant", "create app_grant", "update access_request")
}

func TestAnApprovalIsRefused(t *testing.T) {
	f := newFixture(t)
	f.WantFailure(f.approve(owner, draft, core.RoleOwner), core.ErrInvalidInput, "approved_role")
	f.WantFailure(f.approve(owner, draft, "guest"), core.ErrInvalidInput, "approved_role")
	f.WantFailure(f.approve(member, draft, core.RoleAdmin), core.ErrInsufficientRole, "approved_role")
	f.WantFailure(f.approve(withScopes(member, core.ScopeOrgWrite), draft, ""), identity.ErrKeyTooStrong, "scopes")
	f.WantFailure(f.approve(limitedTo(member, fourthID), draft, ""), identity.ErrKeyTooStrong, "project_ids")
	f.WantFailure(f.approve(agent, draft, ""), identity.ErrPersonRequired)
	f.WantFailure(f.approve(member, decidedAs(identity.AccessDenied), ""), identity.ErrAccessRequestDecided)
	f.confirmReach(errDisk, nil)
	f.WantFailure(f.approve(member, draft, ""), core.ErrInternal)
}

func TestARequestForWhatTheApproverLacksFails(t *testing.T) {
	missing := core.NewError(core.KindNotFound, "THING_NOT_FOUND", "no such thing")
	for field, answers := range map[string][2]error{"project_ids": {missing, nil}, "tools": {nil, missing}} {
		f := newFixture(t)
		f.confirmReach(answers[0], answers[1])
		f.requests.EXPECT().Update(anyCtx, decidedAs(identity.AccessFailed))

		servicetest.WantError(t, f.approve(member, draft, ""), identity.ErrAccessRequestFailed, field)
		f.wantAudited("update access_request")
	}
}

func TestDenyingRecordsWhatWasAskedFor(t *testing.T) {
	f := newFixture(t)
	f.requests.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, draft.ID).Return(draft, nil)
	f.requests.EXPECT().Update(anyCtx, decidedAs(identity.AccessDenied))

	servicetest.WantSuccess(t, errOf(f.requestService().Deny(t.Context(), member, draft.ID)))
	f.WantAudit(servicetest.Entry(member, core.ActionUpdate, identity.EntityAccessRequest, draft.ID,
		servicetest.Changed("status", `"draft"`, `"denied"`), servicetest.Added("name", `"Notes"`), servicetest.Added("client_id", `"notes"`),
		servicetest.Added("requested_role", `"admin"`), servicetest.Added("scopes", `["tracker:write"]`),
		servicetest.Added("project_ids", `["`+fifthID+`"]`), servicetest.Added("tools", `["web"]`)))
}

func TestOnlyAnApprovedAppCollectsAKey(t *testing.T) {
	f := newFixture(t)
	collect := func(stored identity.AccessRequest) (identity.IssuedAppKey, error) {
		f.requests.EXPECT().Find(anyCtx, draft.ID, hashOf("secret")).Return(stored, nil)
		return f.requestService().Collect(t.Context(), identity.CollectAppKey{ID: draft.ID, Secret: "secret"})
	}
	f.WantFailure(errOf(collect(draft)), identity.ErrAccessRequestPending)
	f.WantFailure(errOf(collect(with(draft, func(r *identity.AccessRequest) { r.ExpiresAt = now }))), identity.ErrAccessRequestExpired)
	f.WantFailure(errOf(collect(decidedAs(identity.AccessDenied))), identity.ErrAccessRequestDenied)
	f.WantFailure(errOf(collect(decidedAs(identity.AccessFailed))), identity.ErrAccessRequestFailed)
	f.WantFailure(errOf(collect(decidedAs("unheard of"))), core.ErrInternal)

	collected := with(appGrant, func(g *identity.AppGrant) { g.CollectedAt = now })
	f.grants.EXPECT().Get(anyCtx, mocks.OrgID, appGrant.ID).Return(appGrant, nil)
	f.makeToken()
	f.grants.EXPECT().SetKey(anyCtx, collected, hashOf("guild_app_"+token))
	issued, err := collect(approved)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, issued, identity.IssuedAppKey{AppGrant: collected, Token: "guild_app_" + token})
	app := core.ActorContext{UserID: member.UserID, OrgID: mocks.OrgID, Kind: core.ActorApp, Name: "Notes", OnBehalfOf: member.UserID, Credential: core.Credential{ID: appGrant.ID}}
	f.WantAudit(servicetest.Entry(app, core.ActionUpdate, identity.EntityAppGrant, appGrant.ID, servicetest.Added("collected_at", quoted(now.Format(time.RFC3339Nano)))))
}

func TestAGrantIsItsPersonsOrAnAdminsToSeeAndRevoke(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.grants.EXPECT().Get(anyCtx, mocks.OrgID, appGrant.ID).Return(appGrant, nil).AnyTimes()
	f.WantFailure(errOf(f.grantService().Get(ctx, viewer, appGrant.ID)), core.ErrNotOwner)
	f.WantFailure(f.grantService().Revoke(ctx, viewer, appGrant.ID), core.ErrNotOwner)
	f.WantFailure(errOf(f.grantService().List(ctx, viewer, member.UserID, core.PageRequest{})), core.ErrNotOwner)
	servicetest.WantPaging(f.Fixture, appGrant, identity.AppGrant{ID: secondID}, firstID, func(window core.Window, items []identity.AppGrant) {
		f.grants.EXPECT().List(anyCtx, mocks.OrgID, member.UserID, window).Return(items, nil)
	}, func(page core.PageRequest) (core.Page[identity.AppGrant], error) {
		return f.grantService().List(ctx, member, "", page)
	})

	f.grants.EXPECT().Delete(anyCtx, appGrant)
	servicetest.WantSuccess(t, f.grantService().Revoke(ctx, admin, appGrant.ID))
	f.wantAudited("delete app_grant")
}
