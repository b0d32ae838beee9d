package identitystore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) checkSessions(holder identity.Member, want ...identity.Session) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]identity.Session, error) {
		return f.sessions.List(ctx, f.org.ID, holder.UserID, storetest.Time(5), window)
	})
}

func (f *fixture) wantEnded(want int, end func(context.Context) (int, error)) {
	f.t.Helper()
	ended, err := storetest.Call(f.org, end)
	storetest.Must(f.t, err)
	storetest.WantEqual(f.t, ended, want)
}

func TestLiveSessionsAreListedNewestFirst(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		holder := f.addPerson()
		first, second, third := f.addSession(holder), f.addSession(holder), f.addSession(holder)
		f.addSession(f.addPerson())
		expired := newSession(holder)
		expired.ExpiresAt = storetest.Time(5)
		storetest.Must(t, storetest.Save(f.org, f.createSession, expired))

		storetest.WantComplete(t, first, "SignOnID")
		f.checkSessions(holder, third, second, first)
	})
}

func TestSessionIsDeletedOnceAndOnlyInItsOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		holder := f.addPerson()
		session, bystander := f.addSession(holder), f.addSession(holder)
		deleteIn := func(org core.OrgID) error {
			return f.org.Write(func(ctx context.Context) error { return f.sessions.Delete(ctx, org, session.ID) })
		}

		storetest.WantError(t, deleteIn(f.org.Neighbour().ID), identity.ErrSessionNotFound)
		storetest.WantOneWinner(t, storetest.Race(8, func(int) error { return deleteIn(f.org.ID) }), identity.ErrSessionNotFound)
		f.checkSessions(holder, bystander)
	})
}

func TestEndingSessions(t *testing.T) {
	onEachEmptyDatabase(t, func(_ *testing.T, f *fixture) {
		account, colleague, neighbour := f.addAccount(), f.addPerson(), f.neighbour()
		here, there := f.addMember(f.newPerson(account)), neighbour.addMember(neighbour.newPerson(account))
		f.addSession(here)
		f.addSession(here)
		elsewhere, bystander := neighbour.addSession(there), f.addSession(colleague)

		f.wantEnded(2, func(ctx context.Context) (int, error) { return f.sessions.DeleteOfMember(ctx, f.org.ID, account.ID) })
		neighbour.checkSessions(there, elsewhere)

		kept := f.addSession(here)
		f.wantEnded(1, func(ctx context.Context) (int, error) { return f.purger.PurgeAccount(ctx, account.ID, kept.ID) })
		neighbour.checkSessions(there)
		f.checkSessions(here, kept)
		f.checkSessions(colleague, bystander)

		neighbour.addSession(there)
		f.wantEnded(3, f.purger.PurgeAll)
		neighbour.checkSessions(there)
		f.checkSessions(colleague)
	})
}

func TestExpiredSessionsArePurgedInEveryOrg(t *testing.T) {
	onEachEmptyDatabase(t, func(_ *testing.T, f *fixture) {
		neighbour := f.neighbour()
		expiry := f.addSession(f.addPerson()).ExpiresAt
		neighbour.addSession(neighbour.addPerson())

		f.wantEnded(0, func(ctx context.Context) (int, error) {
			return f.purger.PurgeExpired(ctx, expiry.Add(-time.Millisecond))
		})
		f.wantEnded(2, func(ctx context.Context) (int, error) { return f.purger.PurgeExpired(ctx, expiry) })
	})
}
