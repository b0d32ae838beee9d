package identity_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestCreateAgent(t *testing.T) {
	t.Run("makes it a member by default", func(t *testing.T) {
		f := newFixture(t)
		want := identity.Member{UserID: firstID, OrgID: admin.OrgID, Kind: core.ActorAgent, Name: "Triage", Role: core.RoleMember, Profile: "coder", CreatedAt: now}
		f.members.EXPECT().Create(anyCtx, want)

		got, err := f.agentService().Create(t.Context(), admin, identity.CreateAgent{Name: " Triage ", Profile: " coder "})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(admin, core.ActionCreate, "agent", firstID, servicetest.Added("name", `"Triage"`), servicetest.Added("role", `"member"`), servicetest.Added("profile", `"coder"`)))
	})

	t.Run("lets an owner make it an admin", func(t *testing.T) {
		f := newFixture(t)
		f.members.EXPECT().Create(anyCtx, gomock.Any())

		got, err := f.agentService().Create(t.Context(), owner, identity.CreateAgent{Name: "Triage", Role: "Admin"})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Role, core.RoleAdmin)
	})

	t.Run("refuses a name that is taken", func(t *testing.T) {
		f := newFixture(t)
		f.members.EXPECT().Create(anyCtx, gomock.Any()).Return(identity.ErrAgentNameTaken)

		f.WantFailure(errOf(f.agentService().Create(t.Context(), admin, identity.CreateAgent{Name: "Triage"})), identity.ErrAgentNameTaken)
	})

	for name, tt := range map[string]struct {
		actor  core.ActorContext
		in     identity.CreateAgent
		want   error
		fields []string
	}{
		"an admin making an admin": {admin, identity.CreateAgent{Name: "Triage", Role: "admin"}, core.ErrInsufficientRole, nil},
		"anyone making an owner":   {owner, identity.CreateAgent{Name: "Triage", Role: "owner"}, core.ErrInvalidInput, []string{"role"}},
		"bad text":                 {admin, identity.CreateAgent{Profile: strings.Repeat("a", 101)}, core.ErrInvalidContent, []string{"name", "profile"}},
	} {
		t.Run("refuses "+name, func(t *testing.T) {
			f := newFixture(t)

			f.WantFailure(errOf(f.agentService().Create(t.Context(), tt.actor, tt.in)), tt.want, tt.fields...)
		})
	}
}

func TestGetAgent(t *testing.T) {
	f := newFixture(t)
	f.findMember(agent)

	got, err := f.agentService().Get(t.Context(), viewer, agent.UserID)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, rowOf(agent))
}

func TestListAgentsGivesNoPeople(t *testing.T) {
	f := newFixture(t)

	servicetest.WantPaging(f.Fixture, rowOf(agent), rowOf(mocks.Agent(core.RoleAdmin)), core.ID(agent.UserID),
		func(window core.Window, rows []identity.Member) {
			f.members.EXPECT().List(anyCtx, viewer.OrgID, core.ActorAgent, window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[identity.Member], error) {
			return f.agentService().List(t.Context(), viewer, page)
		})
}

func TestUpdateAgent(t *testing.T) {
	t.Run("changes the fields that are set", func(t *testing.T) {
		f := newFixture(t)
		want := rowOf(agent)
		want.Name, want.Role, want.Profile = "Triage", core.RoleReporter, "coder"
		f.lockMember(agent)
		f.members.EXPECT().Update(anyCtx, want)

		got, err := f.agentService().Update(t.Context(), admin, identity.UpdateAgent{
			ID: agent.UserID, Name: core.Set("Triage"), Role: core.Set(core.RoleReporter), Profile: core.Set("coder"),
		})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, "agent", agent.UserID,
			servicetest.Changed("name", quoted(agent.Name), `"Triage"`), servicetest.Changed("role", `"member"`, `"reporter"`), servicetest.Added("profile", `"coder"`),
		))
	})

	t.Run("refuses a name that is taken", func(t *testing.T) {
		f := newFixture(t)
		f.lockMember(agent)
		f.members.EXPECT().Update(anyCtx, gomock.Any()).Return(identity.ErrAgentNameTaken)

		_, err := f.agentService().Update(t.Context(), admin, identity.UpdateAgent{ID: agent.UserID, Name: core.Set("Triage")})

		f.WantFailure(err, identity.ErrAgentNameTaken)
	})

	for name, tt := range map[string]struct {
		in     identity.UpdateAgent
		want   error
		fields []string
	}{
		"an admin making an admin": {identity.UpdateAgent{Role: core.Set(core.RoleAdmin)}, core.ErrInsufficientRole, nil},
		"to make an owner":         {identity.UpdateAgent{Role: core.Set(core.RoleOwner)}, core.ErrInvalidInput, []string{"role"}},
		"to clear the name":        {identity.UpdateAgent{Name: core.Set("")}, core.ErrInvalidContent, []string{"name"}},
	} {
		t.Run("refuses "+name, func(t *testing.T) {
			f := newFixture(t)
			f.lockMember(agent)
			tt.in.ID = agent.UserID

			f.WantFailure(errOf(f.agentService().Update(t.Context(), admin, tt.in)), tt.want, tt.fields...)
		})
	}
}

func TestDeleteAgent(t *testing.T) {
	t.Run("audits what it was", func(t *testing.T) {
		f := newFixture(t)
		f.lockMember(agent)
		f.members.EXPECT().Delete(anyCtx, rowOf(agent))

		servicetest.WantSuccess(t, f.agentService().Delete(t.Context(), admin, agent.UserID))

		f.WantAudit(servicetest.Entry(admin, core.ActionDelete, "agent", agent.UserID, servicetest.Removed("name", quoted(agent.Name)), servicetest.Removed("role", `"member"`)))
	})

	t.Run("refuses an admin removing an admin", func(t *testing.T) {
		f, peer := newFixture(t), mocks.Agent(core.RoleAdmin)
		f.lockMember(peer)

		f.WantFailure(f.agentService().Delete(t.Context(), admin, peer.UserID), core.ErrInsufficientRole)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockMember(agent)
		f.members.EXPECT().Delete(anyCtx, rowOf(agent)).Return(errDisk)

		f.WantFailure(f.agentService().Delete(t.Context(), admin, agent.UserID), core.ErrInternal)
	})
}

func TestGettingUpdatingAndDeletingAnAgentFailAlike(t *testing.T) {
	tests := map[string]struct{ lookup, want error }{
		"for a person":        {nil, identity.ErrAgentNotFound},
		"for a stranger":      {identity.ErrMemberNotFound, identity.ErrAgentNotFound},
		"with the repository": {errDisk, core.ErrInternal},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, ctx := newFixture(t), t.Context()
			f.findMember(member).Return(rowOf(member), tt.lookup)
			f.lockMember(member).Return(rowOf(member), tt.lookup).Times(2)

			f.WantFailure(errOf(f.agentService().Get(ctx, admin, member.UserID)), tt.want)
			f.WantFailure(errOf(f.agentService().Update(ctx, admin, identity.UpdateAgent{ID: member.UserID})), tt.want)
			f.WantFailure(f.agentService().Delete(ctx, admin, member.UserID), tt.want)
		})
	}
}
