package identity_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	passwordChanged = core.Change{Field: "password", Secret: true}
	operatorAccount = identity.Account{ID: operator.UserID, Email: operator.Email, PasswordHash: storedHash, Operator: true}
)

// storePassword expects the account to get a fresh hash, and to lose every login but one.
func (f *fixture) storePassword(keep core.CredentialID) *gomock.Call {
	updated := account
	updated.PasswordHash = freshHash
	f.lockAccount()
	f.purger.EXPECT().PurgeAccount(anyCtx, account.ID, keep)
	return f.accounts.EXPECT().Update(anyCtx, updated)
}

func (f *fixture) findOperator() *gomock.Call {
	return f.accounts.EXPECT().GetOperator(anyCtx).Return(operatorAccount, nil)
}

func TestChangePassword(t *testing.T) {
	actor, in := loggedIn(member), identity.ChangePassword{Current: password, New: newPassword, Client: client}
	provePassword := func(f *fixture) *gomock.Call {
		f.findAccount()
		return f.testPassword(storedHash)
	}

	t.Run("ends the other logins, and audits only that it changed", func(t *testing.T) {
		f := newFixture(t)
		provePassword(f)
		f.hash(newPassword)
		f.storePassword(actor.Credential.ID)

		servicetest.WantSuccess(t, f.accountService().ChangePassword(t.Context(), actor, in))

		f.WantAudit(servicetest.Entry(actor, core.ActionUpdate, "account", account.ID, passwordChanged))
	})

	t.Run("refuses a new one that is too short", func(t *testing.T) {
		f := newFixture(t)
		provePassword(f)

		err := f.accountService().ChangePassword(t.Context(), actor, identity.ChangePassword{Current: password, New: "short"})

		f.WantFailure(err, core.ErrInvalidInput, "new_password")
	})

	t.Run("fails for an agent, which has no account", func(t *testing.T) {
		f := newFixture(t)
		f.accounts.EXPECT().GetByEmail(anyCtx, core.Email("")).Return(identity.Account{}, identity.ErrAccountNotFound)

		f.WantFailure(f.accountService().ChangePassword(t.Context(), agent, in), identity.ErrAccountNotFound)
	})

	for name, tt := range map[string]struct {
		arrange func(*fixture)
		want    error
		fields  []string
	}{
		"the current one is wrong": {func(f *fixture) {
			provePassword(f).Return(false, nil)
		}, identity.ErrWrongPassword, []string{"current_password"}},
		"it was changed meanwhile": {func(f *fixture) {
			provePassword(f)
			f.hash(newPassword)
			f.lockAccount().Return(identity.Account{ID: account.ID, PasswordHash: "another hash"}, nil)
		}, identity.ErrWrongPassword, []string{"current_password"}},
		"there were too many guesses": {func(f *fixture) {
			f.findAccount()
			f.throttleGuess()
		}, core.ErrRateLimited, nil},
		"hashing fails": {func(f *fixture) {
			provePassword(f)
			f.hash(newPassword).Return(identity.PasswordHash(""), errDisk)
		}, core.ErrInternal, nil},
		"the account cannot be locked": {func(f *fixture) {
			provePassword(f)
			f.hash(newPassword)
			f.lockAccount().Return(identity.Account{}, errDisk)
		}, core.ErrInternal, nil},
		"the other logins cannot be ended": {func(f *fixture) {
			provePassword(f)
			f.hash(newPassword)
			f.lockAccount()
			f.purger.EXPECT().PurgeAccount(anyCtx, account.ID, actor.Credential.ID).Return(0, errDisk)
		}, core.ErrInternal, nil},
		"the account cannot be stored": {func(f *fixture) {
			provePassword(f)
			f.hash(newPassword)
			f.storePassword(actor.Credential.ID).Return(errDisk)
		}, core.ErrInternal, nil},
	} {
		t.Run("fails when "+name, func(t *testing.T) {
			f := newFixture(t)
			tt.arrange(f)

			f.WantFailure(f.accountService().ChangePassword(t.Context(), actor, in), tt.want, tt.fields...)
		})
	}
}

func TestResetPassword(t *testing.T) {
	in := identity.ResetPassword{Email: " MEMBER@example.com", Password: newPassword}

	for name, tt := range map[string]struct {
		memberships []core.ActorContext
		auditedIn   core.OrgID
	}{
		"in the person's first org":              {[]core.ActorContext{member, elsewhere}, member.OrgID},
		"in the installation, if they have none": {nil, core.InstallationOrgID},
	} {
		t.Run("ends every login, and is audited "+name, func(t *testing.T) {
			f := newFixture(t)
			f.findAccount()
			f.findMemberships(tt.memberships...)
			f.hash(newPassword)
			f.storePassword("")

			servicetest.WantSuccess(t, f.accountService().ResetPassword(t.Context(), system, in))

			f.WantAudit(servicetest.Entry(core.SystemActor(tt.auditedIn), core.ActionUpdate, "account", account.ID, passwordChanged))
		})
	}

	t.Run("fails for an unknown address", func(t *testing.T) {
		f := newFixture(t)
		f.findNoAccount()

		f.WantFailure(f.accountService().ResetPassword(t.Context(), system, in), identity.ErrAccountNotFound)
	})

	t.Run("fails when the orgs cannot be read", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships().Return(nil, errDisk)

		f.WantFailure(f.accountService().ResetPassword(t.Context(), system, in), core.ErrInternal)
	})

	t.Run("fails when the account cannot be locked", func(t *testing.T) {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships(member)
		f.hash(newPassword)
		f.lockAccount().Return(identity.Account{}, errDisk)

		f.WantFailure(f.accountService().ResetPassword(t.Context(), system, in), core.ErrInternal)
	})
}

func TestMoveOperator(t *testing.T) {
	locate := func(f *fixture) *gomock.Call {
		f.findAccount()
		f.findMemberships(member)
		return f.findOperator()
	}
	dismiss := func(f *fixture) *gomock.Call {
		former := operatorAccount
		former.Operator = false
		f.accounts.EXPECT().GetForUpdate(anyCtx, former.ID).Return(operatorAccount, nil)
		return f.accounts.EXPECT().Update(anyCtx, former)
	}

	t.Run("dismisses the present one first", func(t *testing.T) {
		f, successor, actor := newFixture(t), account, core.SystemActor(member.OrgID)
		successor.Operator = true
		gomock.InOrder(locate(f), dismiss(f), f.lockAccount(), f.accounts.EXPECT().Update(anyCtx, successor))

		servicetest.WantSuccess(t, f.accountService().MoveOperator(t.Context(), system, account.Email))

		f.WantAudit(
			servicetest.Entry(actor, core.ActionUpdate, "account", operatorAccount.ID, servicetest.Changed("operator", "true", "false")),
			servicetest.Entry(actor, core.ActionUpdate, "account", account.ID, servicetest.Changed("operator", "false", "true")),
		)
	})

	t.Run("leaves no trace for the present one", func(t *testing.T) {
		f := newFixture(t)
		locate(f).Return(account, nil)

		servicetest.WantSuccess(t, f.accountService().MoveOperator(t.Context(), system, account.Email))

		f.WantAudit()
	})

	t.Run("fails for an unknown address", func(t *testing.T) {
		f := newFixture(t)
		f.findNoAccount()

		f.WantFailure(f.accountService().MoveOperator(t.Context(), system, account.Email), identity.ErrAccountNotFound)
	})

	for name, arrange := range map[string]func(*fixture){
		"finding the present one":    func(f *fixture) { locate(f).Return(identity.Account{}, errDisk) },
		"dismissing the present one": func(f *fixture) { gomock.InOrder(locate(f), dismiss(f).Return(errDisk)) },
		"appointing the next": func(f *fixture) {
			gomock.InOrder(locate(f), dismiss(f), f.lockAccount().Return(identity.Account{}, errDisk))
		},
	} {
		t.Run("is undone by a failure in "+name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			f.WantFailure(f.accountService().MoveOperator(t.Context(), system, account.Email), core.ErrInternal)
		})
	}
}
