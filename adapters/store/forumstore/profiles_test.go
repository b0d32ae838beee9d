package forumstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestAProfileIsMadeOnceAndShowsBalanceAndBadges(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		want, neighbour := f.addProfile(newUser()), f.neighbour()
		want.Balance, want.Badges = forum.Balance{Karma: -3, Credits: 2}, []forum.Badge{"Zeal", "aid"}
		add(f, f.ledger.Append, f.newEntry(want.UserID, want.Balance))
		for _, badge := range []forum.Badge{"aid", "Zeal", "aid"} {
			f.write(func(ctx context.Context) error { return f.perks.AddBadge(ctx, f.org.ID, want.UserID, badge) })
		}
		f.addProfile(want.UserID)
		elsewhere := neighbour.addProfile(want.UserID)

		storetest.WantComplete(t, want)
		storetest.CheckFound(t, f.org, f.profiles.Get, f.org.ID, want.UserID, want)
		storetest.CheckFound(t, neighbour.org, f.profiles.Get, neighbour.org.ID, want.UserID, elsewhere)
		storetest.CheckOrg(t, f.org, want.UserID, forum.ErrMemberNotFound, f.profiles.Get)
		storetest.CheckOrg(t, f.org, want.UserID, forum.ErrMemberNotFound, f.ledger.BalanceForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (forum.Balance, error) {
			return f.ledger.BalanceForUpdate(ctx, f.org.ID, want.UserID)
		})
	})
}

func TestProfilesAreListedByKarma(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		var all []forum.Profile
		for _, karma := range []int{5, -1, 9, 5} {
			profile := f.addProfile(newUser())
			profile.Karma, profile.Badges = karma, []forum.Badge{forum.Badge(profile.UserID)}
			add(f, f.ledger.Append, f.newEntry(profile.UserID, profile.Balance))
			f.write(func(ctx context.Context) error {
				return f.perks.AddBadge(ctx, f.org.ID, profile.UserID, profile.Badges[0])
			})
			all = append(all, profile)
		}
		f.neighbour().addProfile(newUser())

		storetest.CheckList(t, f.org, []forum.Profile{all[2], all[3], all[0], all[1]}, func(ctx context.Context, window core.Window) ([]forum.Profile, error) {
			return f.profiles.List(ctx, f.org.ID, window)
		})
	})
}

func TestTheLedgerOnlyGrowsAndCreditsNeverGoBelowZero(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		user, neighbour := f.addProfile(newUser()).UserID, f.neighbour()
		first, second := f.newEntry(user, forum.Balance{Karma: -100, Credits: 1}), f.newEntry(user, forum.Balance{Karma: 1})
		second.Subject = forum.Subject{Type: forum.EntityPost, ID: storetest.NewID[core.ID]()}
		storetest.WantComplete(t, second)
		add(f, f.ledger.Append, first)
		add(f, f.ledger.Append, second)
		add(f, f.ledger.Append, f.newEntry(f.addProfile(newUser()).UserID, first.Change))
		add(neighbour, f.ledger.Append, neighbour.newEntry(neighbour.addProfile(user).UserID, first.Change))

		f.wantRefused("a debt of credits", storetest.Save(f.org, f.ledger.Append, f.newEntry(user, forum.Balance{Credits: -2})))
		f.wantRefused("an entry without a profile", storetest.Save(f.org, f.ledger.Append, f.newEntry(newUser(), first.Change)))
		for _, statement := range []string{"UPDATE forum_ledger SET karma = 9", "DELETE FROM forum_ledger"} {
			f.wantRefused(statement, f.org.Write(func(ctx context.Context) error {
				return sqldb.Query(ctx, f.org.DB).Exec(statement+" WHERE org_id = ?", f.org.ID).Error
			}))
		}

		storetest.CheckList(t, f.org, []forum.LedgerEntry{second, first}, func(ctx context.Context, window core.Window) ([]forum.LedgerEntry, error) {
			return f.ledger.List(ctx, f.org.ID, user, window)
		})
		f.wantAgreement()
	})
}
