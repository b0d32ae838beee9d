package identity_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) found(in identity.FoundOrg) (identity.Founding, error) {
	return f.setupService().Found(f.T.Context(), system, in)
}

// matchAccount expects the address's account to be found, and its password tested unthrottled.
func (f *fixture) matchAccount() *gomock.Call {
	f.findAccount()
	return f.hasher.EXPECT().Matches(anyCtx, storedHash, password).Return(true, nil)
}

func TestFoundOrg(t *testing.T) {
	t.Run("makes the first owner the operator", func(t *testing.T) {
		f := newFixture(t)
		f.findNoAccount()
		f.findNoOperator()
		f.createAccount(true)
		want := f.storeAcme(secondID, firstID, fifthID, core.ScopeAll, core.ScopeInstanceAdmin)

		got, err := f.found(foundAcme)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.wantFounded(core.SystemActor(secondID), want, `["*","instance:admin"]`)
	})

	t.Run("makes a later owner no operator", func(t *testing.T) {
		f := newFixture(t)
		f.findNoAccount()
		f.findOperator()
		f.createAccount(false)
		want := f.storeAcme(secondID, firstID, fifthID, core.ScopeAll)

		servicetest.WantSuccess(t, errOf(f.found(foundAcme)))

		f.wantFounded(core.SystemActor(secondID), want, `["*"]`)
	})

	t.Run("uses an account whose password is given", func(t *testing.T) {
		f := newFixture(t)
		f.matchAccount()
		want := f.storeAcme(firstID, account.ID, fourthID, core.ScopeAll)

		servicetest.WantSuccess(t, errOf(f.found(foundAcme)))

		f.wantFounded(core.SystemActor(firstID), want, `["*"]`)
	})

	t.Run("refuses an account with another password", func(t *testing.T) {
		f := newFixture(t)
		f.matchAccount().Return(false, nil)

		f.WantFailure(errOf(f.found(foundAcme)), identity.ErrWrongPassword)
	})

	t.Run("refuses an account that has no password, without comparing one", func(t *testing.T) {
		f := newFixture(t)
		f.accounts.EXPECT().GetByEmail(anyCtx, account.Email).Return(identity.Account{ID: account.ID, Email: account.Email}, nil)

		f.WantFailure(errOf(f.found(foundAcme)), identity.ErrWrongPassword)
	})

	t.Run("names every bad field", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.found(identity.FoundOrg{Email: account.Email, Password: password})), core.ErrInvalidContent, "org_name")
		f.WantFailure(errOf(f.found(identity.FoundOrg{OrgName: "Acme"})), core.ErrInvalidInput, "email", "password")
	})
}

func TestFoundOrgFailsWhenAPortDoes(t *testing.T) {
	for name, arrange := range map[string]func(*fixture){
		"finding the account":  func(f *fixture) { f.findAccount().Return(identity.Account{}, errDisk) },
		"testing the password": func(f *fixture) { f.matchAccount().Return(false, errDisk) },
		"finding the operator": func(f *fixture) {
			f.findNoAccount()
			f.findOperator().Return(identity.Account{}, errDisk)
		},
		"storing the owner": func(f *fixture) {
			f.matchAccount()
			f.orgs.EXPECT().Create(anyCtx, gomock.Any())
			f.members.EXPECT().Create(anyCtx, gomock.Any()).Return(errDisk)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			arrange(f)

			f.WantFailure(errOf(f.found(foundAcme)), core.ErrInternal)
		})
	}
}

func TestAnOwnerWithoutANameGetsTheFirstPartOfTheirAddress(t *testing.T) {
	for local, want := range map[string]string{"On.Call": "on.call", strings.Repeat("é", 201): strings.Repeat("é", 200)} {
		f := newFixture(t)
		f.accounts.EXPECT().GetByEmail(anyCtx, gomock.Any()).Return(account, nil)
		f.hasher.EXPECT().Matches(anyCtx, storedHash, password).Return(true, nil)
		f.orgs.EXPECT().Create(anyCtx, gomock.Any())
		f.members.EXPECT().Create(anyCtx, gomock.Any())
		f.makeToken()
		f.keys.EXPECT().Create(anyCtx, gomock.Any(), gomock.Any())

		got, err := f.found(identity.FoundOrg{OrgName: "Acme", Email: core.Email(local + "@example.com"), Name: " ", Password: password})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Owner.Name, want)
	}
}
