package identitystore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) checkAccount(want identity.Account) {
	f.t.Helper()
	got, err := f.accounts.GetByEmail(f.t.Context(), want.Email)
	storetest.Must(f.t, err)
	storetest.WantEqual(f.t, got, want)
}

func TestAccountRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		account, bystander := f.addAccount(), f.addAccount()
		storetest.WantComplete(t, account, "Operator")
		f.checkAccount(account)

		account.PasswordHash = "second hash"
		storetest.Must(t, storetest.Save(f.org.Neighbour(), f.accounts.Update, account))
		f.checkAccount(account)
		f.checkAccount(bystander)
	})
}

func TestUnknownAccountIsNotFound(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		f.addAccount()
		for _, email := range []core.Email{"stranger@example.com", "%", ""} {
			_, err := f.accounts.GetByEmail(t.Context(), email)
			storetest.WantError(t, err, identity.ErrAccountNotFound)
		}
		_, err := storetest.Call(f.org, func(ctx context.Context) (identity.Account, error) { return f.accounts.GetForUpdate(ctx, "") })
		storetest.WantError(t, err, identity.ErrAccountNotFound)
	})
}

func TestAddressHasOneAccount(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		email := newAccount().Email
		results := storetest.Race(8, func(int) error {
			account := newAccount()
			account.Email = email
			return storetest.Save(f.org.Neighbour(), f.accounts.Create, account)
		})
		storetest.WantOneWinner(t, results, identity.ErrEmailTaken)
	})
}

func TestInstallationHasOneOperator(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		successor := f.addAccount()
		_, err := f.accounts.GetOperator(t.Context())
		storetest.WantError(t, err, identity.ErrAccountNotFound)

		storetest.WantOneWinner(t, storetest.Race(8, func(int) error {
			account := newAccount()
			account.Operator = true
			return storetest.Save(f.org, f.accounts.Create, account)
		}), identity.ErrAlreadySetUp)

		former, err := f.accounts.GetOperator(t.Context())
		storetest.Must(t, err)
		former.Operator, successor.Operator = false, true
		storetest.Must(t, storetest.Save(f.org, f.accounts.Update, former))
		storetest.Must(t, storetest.Save(f.org, f.accounts.Update, successor))
		operator, err := f.accounts.GetOperator(t.Context())
		storetest.Must(t, err)
		storetest.WantEqual(t, operator, successor)

		key := f.addKey(newKey(f.addMember(f.newPerson(successor))))
		grant, err := f.credentials.FindAPIKey(t.Context(), tokenOf(key.ID))
		storetest.Must(t, err)
		storetest.WantEqual(t, grant.Operator, true)
	})
}

func TestAccountIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		id := f.addAccount().ID
		storetest.CheckLock(t, f.org, func(ctx context.Context) (identity.Account, error) { return f.accounts.GetForUpdate(ctx, id) })
	})
}

func TestMembershipsAreInTheOrderOfJoining(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		account, neighbour := f.addAccount(), f.neighbour()
		earlier, later := neighbour.newPerson(account), f.newPerson(account)
		later.CreatedAt = storetest.Time(5)
		f.addMember(later)
		neighbour.addMember(earlier)
		f.addPerson()

		got, err := f.accounts.Memberships(t.Context(), account.ID)

		storetest.Must(t, err)
		storetest.WantEqual(t, got, []identity.Membership{{Org: neighbour.stored, Member: earlier}, {Org: f.stored, Member: later}})
	})
}
