package identity_test

import (
	"slices"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) countOwners(owners int) *gomock.Call {
	return f.members.EXPECT().CountRole(anyCtx, owner.OrgID, core.RoleOwner).Return(owners, nil)
}

func giveRole(who core.ActorContext, role core.Role) identity.UpdateMember {
	return identity.UpdateMember{UserID: who.UserID, Role: core.Set(role)}
}

func TestGetAndConfirmMember(t *testing.T) {
	t.Run("find one of the org", func(t *testing.T) {
		f := newFixture(t)
		f.findMember(agent).Times(2)

		got, err := f.memberService().Get(t.Context(), viewer, agent.UserID)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, rowOf(agent))
		servicetest.WantSuccess(t, f.memberService().Confirm(t.Context(), viewer, agent.UserID))
	})

	t.Run("find no other", func(t *testing.T) {
		f := newFixture(t)
		f.findMember(agent).Return(identity.Member{}, identity.ErrMemberNotFound).Times(2)

		f.WantFailure(errOf(f.memberService().Get(t.Context(), viewer, agent.UserID)), identity.ErrMemberNotFound)
		f.WantFailure(f.memberService().Confirm(t.Context(), viewer, agent.UserID), identity.ErrMemberNotFound)
	})
}

func TestListMembersGivesPeopleAndAgents(t *testing.T) {
	f := newFixture(t)

	servicetest.WantPaging(f.Fixture, rowOf(agent), rowOf(member), core.ID(agent.UserID),
		func(window core.Window, rows []identity.Member) {
			f.members.EXPECT().List(anyCtx, viewer.OrgID, core.ActorKind(""), window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[identity.Member], error) {
			return f.memberService().List(t.Context(), viewer, page)
		})
}

func TestOnlyAnOwnerMakesOrUnmakesAnAdminOrAnOwner(t *testing.T) {
	for _, actor := range []core.ActorContext{admin, owner} {
		for _, from := range core.Roles() {
			for _, to := range slices.DeleteFunc(core.Roles(), func(role core.Role) bool { return role == from }) {
				t.Run(string(actor.Role+" moves "+from+" to "+to), func(t *testing.T) {
					f, who := newFixture(t), mocks.Person(from)
					f.lockMember(who)
					if actor.Role == core.RoleAdmin && (from.AtLeast(core.RoleAdmin) || to.AtLeast(core.RoleAdmin)) {
						f.WantFailure(errOf(f.memberService().Update(t.Context(), actor, giveRole(who, to))), core.ErrInsufficientRole)
						return
					}
					want := rowOf(who)
					want.Role = to
					f.countOwners(2).AnyTimes()
					f.members.EXPECT().Update(anyCtx, want)

					got, err := f.memberService().Update(t.Context(), actor, giveRole(who, to))

					servicetest.WantSuccess(t, err)
					servicetest.WantEqual(t, got, want)
					f.WantAudit(servicetest.Entry(actor, core.ActionUpdate, "member", who.UserID, servicetest.Changed("role", quoted(from), quoted(to))))
				})
			}
		}
	}
}

func TestUpdateMember(t *testing.T) {
	t.Run("renames even the last owner", func(t *testing.T) {
		f := newFixture(t)
		want := rowOf(owner)
		want.Name = "Founder"
		f.lockMember(owner)
		f.members.EXPECT().Update(anyCtx, want)

		servicetest.WantSuccess(t, errOf(f.memberService().Update(t.Context(), owner, identity.UpdateMember{UserID: owner.UserID, Name: core.Set(" Founder ")})))

		f.WantAudit(servicetest.Entry(owner, core.ActionUpdate, "member", owner.UserID, servicetest.Changed("name", quoted(owner.Name), `"Founder"`)))
	})

	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockMember(owner)

		got, err := f.memberService().Update(t.Context(), owner, giveRole(owner, " OWNER "))

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, rowOf(owner))
		f.WantAudit()
	})

	t.Run("refuses another agent's name", func(t *testing.T) {
		f := newFixture(t)
		f.lockMember(agent)
		f.members.EXPECT().Update(anyCtx, gomock.Any()).Return(identity.ErrAgentNameTaken)

		_, err := f.memberService().Update(t.Context(), admin, identity.UpdateMember{UserID: agent.UserID, Name: core.Set("coder")})

		f.WantFailure(err, identity.ErrAgentNameTaken)
	})

	for name, tt := range map[string]struct {
		who   core.ActorContext
		in    identity.UpdateMember
		want  error
		field string
	}{
		"an unknown role":      {member, giveRole(member, "root"), core.ErrInvalidInput, "role"},
		"an agent as an owner": {agent, giveRole(agent, core.RoleOwner), core.ErrInvalidInput, "role"},
		"to clear the name":    {member, identity.UpdateMember{UserID: member.UserID, Name: core.Set("")}, core.ErrInvalidContent, "name"},
	} {
		t.Run("refuses "+name, func(t *testing.T) {
			f := newFixture(t)
			f.lockMember(tt.who)

			f.WantFailure(errOf(f.memberService().Update(t.Context(), owner, tt.in)), tt.want, tt.field)
		})
	}
}

func TestRemoveMember(t *testing.T) {
	for _, tt := range []struct{ actor, who core.ActorContext }{{admin, member}, {owner, admin}, {owner, owner}} {
		t.Run(string(tt.actor.Role+" removes "+tt.who.Role), func(t *testing.T) {
			f := newFixture(t)
			f.lockMember(tt.who)
			f.countOwners(2).AnyTimes()
			f.members.EXPECT().Delete(anyCtx, rowOf(tt.who))

			servicetest.WantSuccess(t, f.memberService().Remove(t.Context(), tt.actor, tt.who.UserID))

			f.WantAudit(servicetest.Entry(tt.actor, core.ActionDelete, "member", tt.who.UserID,
				servicetest.Removed("name", quoted(tt.who.Name)), servicetest.Removed("email", quoted(tt.who.Email)), servicetest.Removed("role", quoted(tt.who.Role)),
			))
		})
	}

	for _, who := range []core.ActorContext{mocks.Agent(core.RoleAdmin), owner} {
		t.Run(string("admin may not remove "+who.Role), func(t *testing.T) {
			f := newFixture(t)
			f.lockMember(who)

			f.WantFailure(f.memberService().Remove(t.Context(), admin, who.UserID), core.ErrInsufficientRole)
		})
	}
}

func TestDemotingAndRemovingFailAlike(t *testing.T) {
	tests := map[string]struct {
		expect func(*fixture)
		want   error
	}{
		"for the last owner": {func(f *fixture) {
			gomock.InOrder(f.lockMember(owner), f.countOwners(1))
		}, identity.ErrLastOwner},
		"when the owners cannot be counted": {func(f *fixture) {
			gomock.InOrder(f.lockMember(owner), f.countOwners(0).Return(0, errDisk))
		}, core.ErrInternal},
		"for someone who is not found": {func(f *fixture) {
			f.lockMember(owner).Return(identity.Member{}, identity.ErrMemberNotFound)
		}, identity.ErrMemberNotFound},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)

			tt.expect(f)
			f.WantFailure(errOf(f.memberService().Update(t.Context(), owner, giveRole(owner, core.RoleAdmin))), tt.want)
			tt.expect(f)
			f.WantFailure(f.memberService().Remove(t.Context(), owner, owner.UserID), tt.want)
		})
	}
}

func TestOwnersCountAsAdmins(t *testing.T) {
	f := newFixture(t)
	f.members.EXPECT().CountRole(anyCtx, admin.OrgID, core.RoleAdmin).Return(3, nil)
	f.countOwners(2)

	got, err := f.memberService().CountAdmins(t.Context(), admin)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, 5)

	f.members.EXPECT().CountRole(anyCtx, admin.OrgID, core.RoleAdmin).Return(0, errDisk)
	f.WantFailure(errOf(f.memberService().CountAdmins(t.Context(), admin)), core.ErrInternal)
}

func TestIntroduceGivesNoAddress(t *testing.T) {
	f, asked := newFixture(t), []core.UserID{member.UserID, agent.UserID}
	f.members.EXPECT().GetMany(anyCtx, viewer.OrgID, asked).Return([]identity.Member{rowOf(member)}, nil)

	got, err := f.memberService().Introduce(t.Context(), viewer, asked)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, []identity.Introduction{{UserID: member.UserID, Name: member.Name, Kind: core.ActorPerson, Role: core.RoleMember}})
}
