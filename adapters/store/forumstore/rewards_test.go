package forumstore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

var someData = forum.RewardData{"label": []byte(`"Gold"`), "limits": []byte(`[1,2]`)}

func (f *fixture) addReward(of forum.RewardType, active bool, data forum.RewardData) forum.Reward {
	return add(f, f.rewards.Create, forum.Reward{
		ID: storetest.NewID[forum.RewardID](), OrgID: f.org.ID, Name: "Helper", Description: storetest.Prose, Type: of, Cost: 2,
		Data: data, Active: active, Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	})
}

func TestRewardRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		reward, bystander := f.addReward("badge", true, someData), f.addReward("badge", true, nil)
		storetest.WantComplete(t, reward)
		storetest.CheckFound(t, f.org, f.rewards.Get, f.org.ID, reward.ID, reward)
		storetest.CheckOrg(t, f.org, reward.ID, forum.ErrRewardNotFound, f.rewards.Get, f.rewards.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (forum.Reward, error) {
			return f.rewards.GetForUpdate(ctx, f.org.ID, reward.ID)
		})

		reward.Name, reward.Description, reward.Cost, reward.Data = "Edited", "", 9, nil
		reward.Active, reward.Version, reward.UpdatedAt = false, 2, storetest.Time(3)
		add(f, f.rewards.Update, reward)
		storetest.CheckFound(t, f.org, f.rewards.Get, f.org.ID, reward.ID, reward)

		add(f, f.rewards.Delete, reward)
		storetest.CheckMissing(t, f.org, f.rewards.Get, f.org.ID, reward.ID, forum.ErrRewardNotFound)
		storetest.CheckFound(t, f.org, f.rewards.Get, f.org.ID, bystander.ID, bystander)
	})
}

func TestRewardsAreListedWholeOrAsOffered(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		all := []forum.Reward{f.addReward("badge", true, nil), f.addReward("badge", false, nil), f.addReward("other", true, nil), f.addReward("badge", true, nil)}
		f.neighbour().addReward("badge", true, nil)

		storetest.CheckList(t, f.org, all, func(ctx context.Context, window core.Window) ([]forum.Reward, error) {
			return f.rewards.List(ctx, f.org.ID, window)
		})
		storetest.CheckList(t, f.org, []forum.Reward{all[0], all[3]}, func(ctx context.Context, window core.Window) ([]forum.Reward, error) {
			return f.rewards.ListActive(ctx, f.org.ID, []forum.RewardType{"badge"}, window)
		})
	})
}

func TestAMembersRedemptionsAreListedNewestFirst(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		redeem := func(f *fixture, user core.UserID, expiresAt time.Time) forum.Redemption {
			return add(f, f.redemptions.Create, forum.Redemption{
				ID: storetest.NewID[forum.RedemptionID](), OrgID: f.org.ID, UserID: user, RewardID: storetest.NewID[forum.RewardID](),
				Name: storetest.Prose, Type: "badge", Cost: 2, Data: someData, ExpiresAt: expiresAt, CreatedAt: storetest.Time(1),
			})
		}
		user := newUser()
		lasting, passing := redeem(f, user, time.Time{}), redeem(f, user, storetest.Time(9))
		redeem(f, newUser(), time.Time{})
		redeem(f.neighbour(), user, time.Time{})

		storetest.WantComplete(t, passing)
		storetest.CheckList(t, f.org, []forum.Redemption{passing, lasting}, func(ctx context.Context, window core.Window) ([]forum.Redemption, error) {
			return f.redemptions.List(ctx, f.org.ID, user, window)
		})
	})
}
