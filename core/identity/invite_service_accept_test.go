package identity_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	stranger   core.ActorContext
	acceptance = identity.AcceptInvite{Token: token, Password: password, Client: client}
)

func (f *fixture) findInvite() *gomock.Call {
	return f.finder.EXPECT().FindInvite(anyCtx, hashOf(token)).Return(invite, nil)
}

func (f *fixture) useUpInvite() *gomock.Call {
	f.findMember(admin)
	return f.invites.EXPECT().Delete(anyCtx, invite)
}

func (f *fixture) accept(actor core.ActorContext, in identity.AcceptInvite) (identity.Member, error) {
	return f.inviteService().Accept(f.T.Context(), actor, in)
}

func invitee(id core.UserID, name string) identity.Member {
	return identity.Member{UserID: id, OrgID: invite.OrgID, Kind: core.ActorPerson, Name: name, Email: invite.Email, Role: invite.Role, CreatedAt: now}
}

func (f *fixture) wantJoined(joined identity.Member) {
	f.T.Helper()
	f.WantAudit(
		inviteDeleted(actorOf(joined)),
		servicetest.Entry(actorOf(joined), core.ActionCreate, "member", joined.UserID,
			servicetest.Added("name", quoted(joined.Name)), servicetest.Added("email", quoted(invite.Email)), servicetest.Added("role", `"reporter"`),
		).Under("invite", core.ID(invite.ID)),
	)
}

func TestANewcomerAcceptsAnInvite(t *testing.T) {
	t.Run("and gets an account with the password they chose", func(t *testing.T) {
		f, want := newFixture(t), invitee(firstID, "Newcomer")
		f.findInvite()
		f.findNoAccount()
		f.hash(password)
		f.useUpInvite()
		gomock.InOrder(
			f.accounts.EXPECT().Create(anyCtx, identity.Account{ID: firstID, Email: invite.Email, PasswordHash: freshHash, CreatedAt: now}),
			f.members.EXPECT().Create(anyCtx, want),
		)

		got, err := f.accept(stranger, identity.AcceptInvite{Token: token, Name: " Newcomer ", Password: password})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.wantJoined(want)
	})

	t.Run("unless the password is too short", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findNoAccount()

		f.WantFailure(errOf(f.accept(stranger, identity.AcceptInvite{Token: token, Password: "short"})), core.ErrInvalidInput, "password")
	})

	t.Run("unless the name is not one line", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findNoAccount()

		f.WantFailure(errOf(f.accept(stranger, identity.AcceptInvite{Token: token, Name: "a\nb", Password: password})), core.ErrInvalidContent, "name")
	})

	t.Run("unless the address was taken meanwhile", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findNoAccount()
		f.hash(password)
		f.useUpInvite()
		f.accounts.EXPECT().Create(anyCtx, gomock.Any()).Return(identity.ErrEmailTaken)

		f.WantFailure(errOf(f.accept(stranger, acceptance)), identity.ErrEmailTaken)
	})

	t.Run("unless hashing fails", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findNoAccount()
		f.hash(password).Return(identity.PasswordHash(""), errDisk)

		f.WantFailure(errOf(f.accept(stranger, acceptance)), core.ErrInternal)
	})
}

func TestAPersonWithAnAccountAcceptsAnInviteAndKeepsTheirPassword(t *testing.T) {
	t.Run("while logged in to another org", func(t *testing.T) {
		f, want := newFixture(t), invitee(account.ID, member.Name)
		f.findInvite()
		f.findAccount()
		f.useUpInvite()
		f.members.EXPECT().Create(anyCtx, want)

		servicetest.WantSuccess(t, errOf(f.accept(loggedIn(inOrg(member, otherOrg)), identity.AcceptInvite{Token: token, Password: newPassword})))

		f.wantJoined(want)
	})

	t.Run("by giving that password", func(t *testing.T) {
		f, want := newFixture(t), invitee(account.ID, "member")
		f.findInvite()
		f.findAccount()
		f.testPassword(storedHash)
		f.useUpInvite()
		f.members.EXPECT().Create(anyCtx, want)

		servicetest.WantSuccess(t, errOf(f.accept(stranger, acceptance)))

		f.wantJoined(want)
	})

	t.Run("unless they are a member already", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findAccount()
		f.useUpInvite()
		f.members.EXPECT().Create(anyCtx, gomock.Any()).Return(identity.ErrAlreadyMember)

		f.WantFailure(errOf(f.accept(loggedIn(member), acceptance)), identity.ErrAlreadyMember)
	})
}

func TestAnInviteIsNoProofOfAnAccount(t *testing.T) {
	for name, actor := range map[string]core.ActorContext{
		"for a stranger":            stranger,
		"for its logged-in inviter": loggedIn(admin),
		"for the account's API key": member,
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findInvite()
			f.findAccount()
			f.testPassword(storedHash).Return(false, nil)

			f.WantFailure(errOf(f.accept(actor, acceptance)), identity.ErrLoginRequired)
		})
	}

	t.Run("nor a way round the limit on guesses", func(t *testing.T) {
		f := newFixture(t)
		f.findInvite()
		f.findAccount()
		f.throttleGuess()

		f.WantFailure(errOf(f.accept(stranger, acceptance)), core.ErrRateLimited)
	})
}

func TestAnInviteLapses(t *testing.T) {
	for name, arrange := range map[string]func(*fixture){
		"when it is withdrawn": func(f *fixture) {
			f.findInvite().Return(identity.Invite{}, identity.ErrInviteNotFound)
		},
		"at the instant it expires": func(f *fixture) {
			f.findInvite()
			f.Clock.Advance(day)
		},
		"when its inviter is removed": func(f *fixture) {
			f.findInvite()
			f.findAccount()
			f.findMember(admin).Return(identity.Member{}, identity.ErrMemberNotFound)
		},
		"when its inviter is demoted": func(f *fixture) {
			f.findInvite()
			f.findAccount()
			f.findMember(admin).Return(rowOf(member), nil)
		},
		"when it is for an admin and its inviter is no longer an owner": func(f *fixture) {
			forAdmin := invite
			forAdmin.Role = core.RoleAdmin
			f.findInvite().Return(forAdmin, nil)
			f.findAccount()
			f.findMember(admin)
		},
		"when someone else accepts it first": func(f *fixture) {
			f.findInvite()
			f.findAccount()
			f.useUpInvite().Return(identity.ErrInviteNotFound)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			f.WantFailure(errOf(f.accept(loggedIn(member), acceptance)), identity.ErrInviteNotFound)
		})
	}
}

func TestAnInviteFromTheSystemNeedsNoInviter(t *testing.T) {
	f, fromSystem := newFixture(t), invite
	fromSystem.InviterID = core.SystemUserID
	f.findInvite().Return(fromSystem, nil)
	f.findAccount()
	f.invites.EXPECT().Delete(anyCtx, fromSystem)
	f.members.EXPECT().Create(anyCtx, gomock.Any())

	servicetest.WantSuccess(t, errOf(f.accept(loggedIn(member), acceptance)))
}

func TestAcceptFailsWhenALookupDoes(t *testing.T) {
	for name, arrange := range map[string]func(*fixture){
		"of the invite": func(f *fixture) { f.findInvite().Return(identity.Invite{}, errDisk) },
		"of the account": func(f *fixture) {
			f.findInvite()
			f.findAccount().Return(identity.Account{}, errDisk)
		},
		"of the inviter": func(f *fixture) {
			f.findInvite()
			f.findAccount()
			f.findMember(admin).Return(identity.Member{}, errDisk)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			f.WantFailure(errOf(f.accept(loggedIn(member), acceptance)), core.ErrInternal)
		})
	}
}
