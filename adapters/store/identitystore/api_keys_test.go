package identitystore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) checkKeys(user core.UserID, want ...identity.APIKey) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]identity.APIKey, error) {
		return f.keys.List(ctx, f.org.ID, user, window)
	})
}

// everyKindOfKey returns a key with every limit, one with none, and one that reaches no project.
func everyKindOfKey(holder identity.Member) []identity.APIKey {
	limited, unlimited, nowhere := newKey(holder), newKey(holder), newKey(holder)
	unlimited.Projects, unlimited.RoleCeiling = core.AllProjects(), ""
	unlimited.ExpiresAt, unlimited.LastUsedAt = time.Time{}, time.Time{}
	nowhere.Projects = core.OnlyProjects()
	return []identity.APIKey{limited, unlimited, nowhere}
}

func TestAPIKeyRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		keys := everyKindOfKey(f.addPerson())
		storetest.WantComplete(t, keys[0])
		for _, key := range keys {
			storetest.CheckFound(t, f.org, f.keys.Get, f.org.ID, f.addKey(key).ID, key)
		}

		keys[0].Name = "Renamed"
		storetest.Must(t, storetest.Save(f.org, f.keys.Update, keys[0]))
		storetest.Must(t, storetest.Save(f.org, f.keys.Delete, keys[1]))
		f.checkKeys("", keys[2], keys[0])
	})
}

func TestAPIKeyIsFoundOnlyInItsOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		storetest.CheckOrg(t, f.org, f.addKey(newKey(f.addPerson())).ID, identity.ErrAPIKeyNotFound, f.keys.Get, f.keys.GetForUpdate)
	})
}

func TestAPIKeysAreListedNewestFirst(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		holder, neighbour := f.addPerson(), f.neighbour()
		first, second, third := f.addKey(newKey(holder)), f.addKey(newKey(f.addPerson())), f.addKey(newKey(holder))
		foreign := neighbour.addKey(newKey(neighbour.addPerson()))

		f.checkKeys("", third, second, first)
		f.checkKeys(holder.UserID, third, first)
		f.checkKeys(foreign.UserID)
	})
}

func TestAPIKeyIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		id := f.addKey(newKey(f.addPerson())).ID
		storetest.CheckLock(t, f.org, func(ctx context.Context) (identity.APIKey, error) { return f.keys.GetForUpdate(ctx, f.org.ID, id) })
	})
}
