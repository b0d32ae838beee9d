package identity_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// invite is the admin's, to the address of account.
var invite = identity.Invite{
	ID: "01NV1TE0000000000000000001", OrgID: admin.OrgID, Email: account.Email, Role: core.RoleReporter,
	InviterID: admin.UserID, ExpiresAt: tomorrow, CreatedAt: yesterday,
}

func inviteDeleted(actor core.ActorContext) core.AuditEntry {
	return servicetest.Entry(actor, core.ActionDelete, "invite", invite.ID,
		servicetest.Removed("email", quoted(invite.Email)), servicetest.Removed("role", `"reporter"`), servicetest.Removed("expires_at", `"2030-01-16T12:00:00Z"`))
}

func (f *fixture) findNoMemberAtAddress() *gomock.Call {
	return f.members.EXPECT().GetByEmail(anyCtx, invite.OrgID, invite.Email).Return(identity.Member{}, identity.ErrMemberNotFound)
}

func (f *fixture) getInvite() *gomock.Call {
	return f.invites.EXPECT().Get(anyCtx, invite.OrgID, invite.ID).Return(invite, nil)
}

func TestCreateInvite(t *testing.T) {
	in := identity.CreateInvite{Email: " Member@Example.com "}

	t.Run("shows the token once and stores only its hash", func(t *testing.T) {
		f := newFixture(t)
		want := identity.Invite{
			ID: firstID, OrgID: admin.OrgID, Email: "member@example.com", Role: core.RoleMember,
			InviterID: admin.UserID, ExpiresAt: now.Add(7 * day), CreatedAt: now,
		}
		f.findNoMemberAtAddress()
		f.makeToken()
		f.invites.EXPECT().Create(anyCtx, want, hashOf(token))

		issued, err := f.inviteService().Create(t.Context(), admin, in)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, issued, identity.IssuedInvite{Invite: want, Token: token})
		f.WantAudit(servicetest.Entry(admin, core.ActionCreate, "invite", firstID,
			servicetest.Added("email", `"member@example.com"`), servicetest.Added("role", `"member"`), servicetest.Added("expires_at", `"2030-01-22T12:00:00Z"`),
		))
	})

	for name, tt := range map[string]struct {
		actor core.ActorContext
		want  time.Time
	}{
		"ends with a key that ends sooner":        {expiring(owner, tomorrow), tomorrow},
		"lasts a week with a key that ends later": {expiring(owner, now.Add(30*day)), now.Add(7 * day)},
		"outlives a login":                        {loggedIn(owner), now.Add(7 * day)},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findNoMemberAtAddress()
			f.makeToken()
			f.invites.EXPECT().Create(anyCtx, gomock.Any(), gomock.Any())

			issued, err := f.inviteService().Create(t.Context(), tt.actor, identity.CreateInvite{Email: invite.Email, Role: "Owner"})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, issued.ExpiresAt, tt.want)
			servicetest.WantEqual(t, issued.Role, core.RoleOwner)
		})
	}

	for _, role := range []core.Role{core.RoleAdmin, core.RoleOwner} {
		t.Run(string("refuses an admin inviting an "+role), func(t *testing.T) {
			f := newFixture(t)

			_, err := f.inviteService().Create(t.Context(), admin, identity.CreateInvite{Email: invite.Email, Role: role})

			f.WantFailure(err, core.ErrInsufficientRole)
		})
	}

	t.Run("refuses a bad address and role", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.inviteService().Create(t.Context(), admin, identity.CreateInvite{Email: "member", Role: "root"})

		f.WantFailure(err, core.ErrInvalidInput, "email", "role")
	})

	t.Run("refuses a member", func(t *testing.T) {
		f := newFixture(t)
		f.findNoMemberAtAddress().Return(rowOf(member), nil)

		f.WantFailure(errOf(f.inviteService().Create(t.Context(), admin, in)), identity.ErrAlreadyMember)
	})

	t.Run("fails when members cannot be looked up", func(t *testing.T) {
		f := newFixture(t)
		f.findNoMemberAtAddress().Return(identity.Member{}, errDisk)

		f.WantFailure(errOf(f.inviteService().Create(t.Context(), admin, in)), core.ErrInternal)
	})
}

func TestGetInvite(t *testing.T) {
	f := newFixture(t)
	f.getInvite()

	got, err := f.inviteService().Get(t.Context(), admin, invite.ID)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, invite)
}

func TestListInvites(t *testing.T) {
	f := newFixture(t)

	servicetest.WantPaging(f.Fixture, invite, identity.Invite{ID: firstID}, core.ID(invite.ID),
		func(window core.Window, rows []identity.Invite) {
			f.invites.EXPECT().List(anyCtx, admin.OrgID, window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[identity.Invite], error) {
			return f.inviteService().List(t.Context(), admin, page)
		})
}

func TestDeleteInvite(t *testing.T) {
	t.Run("audits what it was", func(t *testing.T) {
		f := newFixture(t)
		f.getInvite()
		f.invites.EXPECT().Delete(anyCtx, invite)

		servicetest.WantSuccess(t, f.inviteService().Delete(t.Context(), admin, invite.ID))

		f.WantAudit(inviteDeleted(admin))
	})

	t.Run("fails when it was accepted meanwhile", func(t *testing.T) {
		f := newFixture(t)
		f.getInvite()
		f.invites.EXPECT().Delete(anyCtx, invite).Return(identity.ErrInviteNotFound)

		f.WantFailure(f.inviteService().Delete(t.Context(), admin, invite.ID), identity.ErrInviteNotFound)
	})
}

func TestGettingAndDeletingFailForAnInviteThatIsNotFound(t *testing.T) {
	f := newFixture(t)
	f.getInvite().Return(identity.Invite{}, identity.ErrInviteNotFound).Times(2)

	f.WantFailure(errOf(f.inviteService().Get(t.Context(), admin, invite.ID)), identity.ErrInviteNotFound)
	f.WantFailure(f.inviteService().Delete(t.Context(), admin, invite.ID), identity.ErrInviteNotFound)
}
