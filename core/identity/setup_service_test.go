package identity_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const setupToken core.Secret = "printed at start"

var foundAcme = identity.FoundOrg{OrgName: " Acme ", Email: " Member@Example.com", Name: " Founder ", Password: password}

func (f *fixture) findNoOperator() *gomock.Call {
	return f.findOperator().Return(identity.Account{}, identity.ErrAccountNotFound)
}

// offer has the service offer a setup token.
func (f *fixture) offer(setup setupService, want core.Secret) setupService {
	f.T.Helper()
	f.findNoOperator()
	f.makeToken().Return(want)
	got, err := setup.Offer(f.T.Context(), system)
	servicetest.WantSuccess(f.T, err)
	servicetest.WantEqual(f.T, got, want)
	return setup
}

func (f *fixture) createAccount(operator bool) *gomock.Call {
	f.hash(password)
	return f.accounts.EXPECT().Create(anyCtx, identity.Account{ID: firstID, Email: account.Email, PasswordHash: freshHash, Operator: operator, CreatedAt: now})
}

// storeAcme expects an org, its owner and their first key, and returns them.
func (f *fixture) storeAcme(org core.OrgID, user core.UserID, key core.CredentialID, granted ...core.Scope) identity.Founding {
	founding := identity.Founding{
		Org:   identity.Org{ID: org, Name: "Acme", Slug: "acme", CreatedAt: now},
		Owner: identity.Member{UserID: user, OrgID: org, Kind: core.ActorPerson, Name: "Founder", Email: account.Email, Role: core.RoleOwner, CreatedAt: now},
		APIKey: identity.IssuedAPIKey{Token: keyToken, APIKey: identity.APIKey{
			ID: key, OrgID: org, UserID: user, Name: "first key", Hint: "guild_0123", Scopes: granted, Projects: core.AllProjects(), CreatedAt: now,
		}},
	}
	f.makeToken()
	gomock.InOrder(
		f.orgs.EXPECT().Create(anyCtx, founding.Org),
		f.members.EXPECT().Create(anyCtx, founding.Owner),
		f.keys.EXPECT().Create(anyCtx, founding.APIKey.APIKey, hashOf(keyToken)),
	)
	return founding
}

func (f *fixture) wantFounded(actor core.ActorContext, founding identity.Founding, granted string) {
	f.T.Helper()
	f.WantAudit(
		servicetest.Entry(actor, core.ActionCreate, "org", founding.Org.ID, servicetest.Added("name", `"Acme"`), servicetest.Added("slug", `"acme"`)),
		servicetest.Entry(actor, core.ActionCreate, "member", founding.Owner.UserID,
			servicetest.Added("name", `"Founder"`), servicetest.Added("email", quoted(account.Email)), servicetest.Added("role", `"owner"`)),
		servicetest.Entry(actor, core.ActionCreate, "api_key", founding.APIKey.ID,
			servicetest.Added("user_id", quoted(founding.Owner.UserID)), servicetest.Added("name", `"first key"`), servicetest.Added("scopes", granted)),
	)
}

func TestCompleteSetup(t *testing.T) {
	t.Run("makes the first org, whose owner is the operator", func(t *testing.T) {
		f := newFixture(t)
		setup := f.offer(f.setupService(), setupToken)
		f.findNoOperator()
		f.createAccount(true)
		want := f.storeAcme(secondID, firstID, fifthID, core.ScopeAll, core.ScopeInstanceAdmin)

		got, err := setup.Complete(t.Context(), setupToken, foundAcme)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.wantFounded(actorOf(want.Owner), want, `["*","instance:admin"]`)
	})

	t.Run("refuses any token before one is offered", func(t *testing.T) {
		f := newFixture(t)
		f.findNoOperator()

		f.WantFailure(errOf(f.setupService().Complete(t.Context(), "", foundAcme)), identity.ErrInvalidSetupToken)
	})

	t.Run("refuses a token that a later offer replaced, before it reads the input", func(t *testing.T) {
		f := newFixture(t)
		setup := f.offer(f.offer(f.setupService(), setupToken), "printed later")
		f.findNoOperator()

		f.WantFailure(errOf(setup.Complete(t.Context(), setupToken, identity.FoundOrg{})), identity.ErrInvalidSetupToken)
	})

	t.Run("names every bad field", func(t *testing.T) {
		f := newFixture(t)
		setup := f.offer(f.setupService(), setupToken)
		f.findNoOperator().Times(2)

		_, err := setup.Complete(t.Context(), setupToken, identity.FoundOrg{Name: "a\nb"})
		f.WantFailure(err, core.ErrInvalidContent, "org_name", "email", "name", "password")
		_, err = setup.Complete(t.Context(), setupToken, identity.FoundOrg{OrgName: "Acme"})
		f.WantFailure(err, core.ErrInvalidInput, "email", "password")
	})

	for _, refusal := range []*core.ServiceError{identity.ErrAlreadySetUp, identity.ErrEmailTaken} {
		t.Run("loses a race that ends in "+string(refusal.Code), func(t *testing.T) {
			f := newFixture(t)
			setup := f.offer(f.setupService(), setupToken)
			f.findNoOperator()
			f.createAccount(true).Return(refusal)

			f.WantFailure(errOf(setup.Complete(t.Context(), setupToken, foundAcme)), identity.ErrAlreadySetUp)
		})
	}

	t.Run("fails when hashing does", func(t *testing.T) {
		f := newFixture(t)
		setup := f.offer(f.setupService(), setupToken)
		f.findNoOperator()
		f.hash(password).Return(identity.PasswordHash(""), errDisk)

		f.WantFailure(errOf(setup.Complete(t.Context(), setupToken, foundAcme)), core.ErrInternal)
	})
}

func TestSetupIsClosed(t *testing.T) {
	tests := map[string]struct{ lookup, want error }{
		"once there is an operator":      {nil, identity.ErrAlreadySetUp},
		"while that cannot be found out": {errDisk, core.ErrInternal},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			setup := f.offer(f.setupService(), setupToken)
			f.findOperator().Return(operatorAccount, tt.lookup).Times(2)

			f.WantFailure(errOf(setup.Offer(t.Context(), system)), tt.want)
			f.WantFailure(errOf(setup.Complete(t.Context(), setupToken, foundAcme)), tt.want)
		})
	}
}
