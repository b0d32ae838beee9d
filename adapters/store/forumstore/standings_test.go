package forumstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) addBan(user core.UserID, reason string) forum.Ban {
	return add(f, f.bans.Save, forum.Ban{OrgID: f.org.ID, UserID: user, Reason: reason, BannedBy: newUser(), CreatedAt: storetest.Time(1)})
}

func TestBanRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		check := func(want ...forum.Ban) {
			storetest.CheckList(t, f.org, want, func(ctx context.Context, window core.Window) ([]forum.Ban, error) {
				return f.bans.List(ctx, f.org.ID, window)
			})
		}
		ban, bystander := f.addBan(newUser(), storetest.Prose), f.addBan(newUser(), "Spam")
		f.neighbour().addBan(ban.UserID, "Elsewhere")
		storetest.WantComplete(t, ban)
		storetest.CheckFound(t, f.org, f.bans.Get, f.org.ID, ban.UserID, ban)
		storetest.CheckOrg(t, f.org, ban.UserID, forum.ErrBanNotFound, f.bans.Get)

		check(f.addBan(ban.UserID, "Replaced"), bystander)
		add(f, f.bans.Delete, ban)
		check(bystander)
	})
}

func TestAStandingIsOneMembersBanUsageAndLiveBoosts(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		user, usage := newUser(), forum.Usage{Writes: 7, ResetsAt: storetest.Time(30)}
		f.addBan(user, "Spam")
		for _, saved := range []forum.Usage{{Writes: 1, ResetsAt: storetest.Time(0)}, usage} {
			f.write(func(ctx context.Context) error { return f.standings.SaveUsage(ctx, f.org.ID, user, saved) })
		}
		for extra, ends := range map[int]int{1: 10, 20: 11, 300: 12} {
			add(f, f.perks.AddBoost, forum.Boost{OrgID: f.org.ID, UserID: user, RedemptionID: storetest.NewID[forum.RedemptionID](), ExtraWrites: extra, ExpiresAt: storetest.Time(ends)})
		}
		get := func(ctx context.Context, org core.OrgID, user core.UserID) (forum.Standing, error) {
			return f.standings.Get(ctx, org, user, storetest.Time(10))
		}

		storetest.CheckFound(t, f.org, get, f.org.ID, user, forum.Standing{BanReason: "Spam", Usage: usage, ExtraWrites: 320})
		storetest.CheckFound(t, f.org, get, f.org.ID, newUser(), forum.Standing{})
		storetest.CheckFound(t, f.org, get, f.org.Neighbour().ID, user, forum.Standing{})
	})
}

func TestStandingsAndBansAreLocked(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		user := newUser()
		for _, lock := range []func(context.Context) error{
			func(ctx context.Context) error { return f.standings.Lock(ctx, f.org.ID, user) },
			func(ctx context.Context) error { return f.bans.Lock(ctx, f.org.ID) },
		} {
			storetest.CheckLock(t, f.org, func(ctx context.Context) (bool, error) { return true, lock(ctx) })
		}
	})
}
