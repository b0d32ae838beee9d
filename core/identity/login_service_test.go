package identity_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	rightPassword = identity.LogIn{Email: account.Email, Password: password, Client: client}
	// elsewhere is the member in the second org that they joined.
	elsewhere = inOrg(member, otherOrg)
)

func (f *fixture) logIn(in identity.LogIn) (identity.Login, error) {
	return f.loginService().LogIn(f.T.Context(), in)
}

// startSession expects a new session of the actor's, and returns the login that it makes.
func (f *fixture) startSession(actor core.ActorContext, end time.Time) identity.Login {
	f.makeToken()
	session := identity.Session{ID: firstID, OrgID: actor.OrgID, UserID: actor.UserID, ExpiresAt: end, LastUsedAt: now, CreatedAt: now}
	f.sessions.EXPECT().Create(anyCtx, session, hashOf(token))
	actor.Credential = core.Credential{ID: firstID, Kind: core.CredentialSession, ExpiresAt: end}
	return identity.Login{Actor: actor, Token: token}
}

func (f *fixture) endSession(actor core.ActorContext) *gomock.Call {
	return f.sessions.EXPECT().Delete(anyCtx, actor.OrgID, actor.Credential.ID)
}

// sessionEntry is the audit entry of an actor's own session, made with added or removed.
func sessionEntry(actor core.ActorContext, action core.Action, change func(field, value string) core.Change) core.AuditEntry {
	return servicetest.Entry(actor, action, "session", actor.Credential.ID,
		change("user_id", quoted(actor.UserID)), change("expires_at", quoted(actor.Credential.ExpiresAt.Format(time.RFC3339))),
	).Under("member", core.ID(actor.UserID))
}

func TestLogInStartsASessionOfThirtyDays(t *testing.T) {
	tests := map[string]struct {
		org      core.OrgID
		operator bool
		want     core.ActorContext
	}{
		"in the first org":          {"", false, member},
		"in the org that is named":  {otherOrg, false, elsewhere},
		"with the operator's scope": {"", true, withScopes(member, core.ScopeAll, core.ScopeInstanceAdmin)},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, current := newFixture(t), account
			current.Operator = tt.operator
			f.findAccount()
			f.testPassword(storedHash)
			f.findMemberships(member, elsewhere)
			f.lockAccount().Return(current, nil)
			want := f.startSession(tt.want, now.Add(30*day))

			got, err := f.logIn(identity.LogIn{Email: " MEMBER@example.com ", Password: password, OrgID: tt.org})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, want)
			f.WantAudit(sessionEntry(want.Actor, core.ActionCreate, servicetest.Added))
		})
	}
}

func TestLogInGivesNoHintWhetherAnAddressExists(t *testing.T) {
	for name, arrange := range map[string]func(*fixture){
		"a wrong password": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash).Return(false, nil)
		},
		"an unknown address, which still costs a hash": func(f *fixture) {
			f.findNoAccount()
			f.testPassword("").Return(false, nil)
		},
		"an account without an org": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash)
			f.findMemberships()
		},
		"a password that was changed meanwhile": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash)
			f.findMemberships(member)
			f.lockAccount().Return(identity.Account{ID: account.ID, PasswordHash: freshHash}, nil)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			_, err := f.logIn(rightPassword)

			f.WantFailure(err, identity.ErrInvalidCredentials)
			servicetest.WantEqual(t, err.Error(), identity.ErrInvalidCredentials.Error())
		})
	}
}

func TestLogInRefusesAnOrgThatThePersonIsNotIn(t *testing.T) {
	f, in := newFixture(t), rightPassword
	in.OrgID = otherOrg
	f.findAccount()
	f.testPassword(storedHash)
	f.findMemberships(member)

	f.WantFailure(errOf(f.logIn(in)), identity.ErrOrgNotFound, "org_id")
}

func TestLogInFailsWhenAPortDoes(t *testing.T) {
	for name, arrange := range map[string]func(*fixture){
		"finding the account": func(f *fixture) { f.findAccount().Return(identity.Account{}, errDisk) },
		"testing the password": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash).Return(false, errDisk)
		},
		"finding the orgs": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash)
			f.findMemberships().Return(nil, errDisk)
		},
		"locking the account": func(f *fixture) {
			f.findAccount()
			f.testPassword(storedHash)
			f.findMemberships(member)
			f.lockAccount().Return(identity.Account{}, errDisk)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			f.WantFailure(errOf(f.logIn(rightPassword)), core.ErrInternal)
		})
	}
}

func TestLogOut(t *testing.T) {
	actor := loggedIn(viewer)

	t.Run("ends the actor's own session", func(t *testing.T) {
		f := newFixture(t)
		f.endSession(actor)

		servicetest.WantSuccess(t, f.loginService().LogOut(t.Context(), actor))

		f.WantAudit(sessionEntry(actor, core.ActionDelete, servicetest.Removed))
	})

	t.Run("fails when it has ended already", func(t *testing.T) {
		f := newFixture(t)
		f.endSession(actor).Return(identity.ErrSessionNotFound)

		f.WantFailure(f.loginService().LogOut(t.Context(), actor), identity.ErrSessionNotFound)
	})
}

func TestSwitchOrg(t *testing.T) {
	actor := loggedIn(member)

	t.Run("trades the session for one that ends at the same time", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships(member, elsewhere)
		f.lockAccount()
		want := f.startSession(elsewhere, actor.Credential.ExpiresAt)
		f.endSession(actor)

		got, err := f.loginService().SwitchOrg(t.Context(), actor, otherOrg)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(sessionEntry(want.Actor, core.ActionCreate, servicetest.Added), sessionEntry(actor, core.ActionDelete, servicetest.Removed))
	})

	t.Run("gives no token for a session that was ended meanwhile", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships(member, elsewhere)
		f.lockAccount()
		f.startSession(elsewhere, actor.Credential.ExpiresAt)
		f.endSession(actor).Return(identity.ErrSessionNotFound)

		got, err := f.loginService().SwitchOrg(t.Context(), actor, otherOrg)

		servicetest.WantError(t, err, identity.ErrSessionNotFound)
		servicetest.WantEqual(t, got, identity.Login{})
	})

	t.Run("keeps the session when the person is not in the org", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships(member)

		f.WantFailure(errOf(f.loginService().SwitchOrg(t.Context(), actor, otherOrg)), identity.ErrOrgNotFound, "org_id")
	})

	t.Run("needs an org", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.loginService().SwitchOrg(t.Context(), actor, "")), core.ErrInvalidInput, "org_id")
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount().Return(identity.Account{}, errDisk)

		f.WantFailure(errOf(f.loginService().SwitchOrg(t.Context(), actor, otherOrg)), core.ErrInternal)
	})
}

func TestMemberships(t *testing.T) {
	list := func(f *fixture, page core.PageRequest) (core.Page[identity.Membership], error) {
		return f.loginService().Memberships(f.T.Context(), loggedIn(member), page)
	}

	t.Run("pages the orgs of the actor's account", func(t *testing.T) {
		f := newFixture(t)
		f.findMemberships(member, elsewhere).AnyTimes()

		first, err := list(f, core.PageRequest{Limit: 1})
		servicetest.WantSuccess(t, err)
		second, err := list(f, core.PageRequest{Cursor: first.Next})
		servicetest.WantSuccess(t, err)

		servicetest.WantEqual(t, second.Items, []identity.Membership{{Org: identity.Org{ID: otherOrg}, Member: rowOf(elsewhere)}})
		f.WantFailure(errOf(list(f, core.PageRequest{Limit: -1})), core.ErrInvalidInput, "limit")
		f.WantFailure(errOf(list(f, core.PageRequest{Cursor: "made-up"})), core.ErrInvalidCursor, "cursor")
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.findMemberships().Return(nil, errDisk)

		f.WantFailure(errOf(list(f, core.PageRequest{})), core.ErrInternal)
	})
}
