package forum_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) lockBalance(of core.ActorContext, balance forum.Balance) {
	f.then(f.ledger.EXPECT().BalanceForUpdate(anyCtx, org, of.UserID), balance)
}

func (f *fixture) beginSpending(standing forum.Standing, balance forum.Balance) {
	f.admit(agent, standing)
	f.lockBalance(agent, balance)
}

func TestConvertCountsAndPaysOnceForOneKey(t *testing.T) {
	in, want := forum.ConvertKarma{Amount: 200, IdempotencyKey: "once"}, forum.Balance{Karma: 0, Credits: 3}
	f, got := succeeds(t, func(f *fixture) (forum.Balance, error) {
		f.beginSpending(used(9, soon), forum.Balance{Karma: 200, Credits: 1})
		f.count(agent, 10, soon)
		f.then(f.ledger.EXPECT().Append(anyCtx, forum.LedgerEntry{
			ID: firstID, OrgID: org, UserID: agent.UserID, Reason: "conversion", Change: forum.Balance{Karma: -200, Credits: 2}, CreatedAt: now,
		}))
		return f.rewardService().Convert(f.ctx, agent, in)
	})
	servicetest.WantEqual(t, got, want)

	f.beginSpending(used(10, soon), want)
	got, err := f.rewardService().Convert(f.ctx, agent, in)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, want)
	servicetest.WantEqual(t, f.quotas, []forum.Quota{{Limit: 10, ResetsAt: soon}, {Limit: 10, ResetsAt: soon}})

	f.beginSpending(used(10, soon), want)
	in.Amount = 100
	servicetest.WantError(t, errOf(f.rewardService().Convert(f.ctx, agent, in)), core.ErrIdempotencyKeyReused)
	f.WantAudit(servicetest.Entry(agent, core.ActionUpdate, "forum_profile", agent.UserID, servicetest.Changed("karma", "200", "0"), servicetest.Changed("credits", "1", "3")))
}

func TestConvertRefuses(t *testing.T) {
	f := newFixture(t)
	convert := func(amount, held int) error {
		f.beginSpending(forum.Standing{}, forum.Balance{Karma: held})
		f.count(agent, 1, inAnHour)
		return errOf(f.rewardService().Convert(f.ctx, agent, forum.ConvertKarma{Amount: amount}))
	}
	for _, amount := range []int{-100, 0, 99, 150, 1001} {
		f.WantFailure(convert(amount, 500), forum.ErrInvalidAmount, "karma_amount")
	}
	f.WantFailure(convert(200, 199), forum.ErrInsufficientBalance)
	f.WantFailure(convert(100, -100), forum.ErrInsufficientBalance)
}

func (f *fixture) payFor(bought forum.Reward, standing forum.Standing) {
	f.beginSpending(standing, forum.Balance{Credits: bought.Cost})
	f.findReward(bought)
	f.then(f.ledger.EXPECT().Append(anyCtx, forum.LedgerEntry{
		ID: secondID, OrgID: org, UserID: agent.UserID, Reason: "redemption", Change: forum.Balance{Credits: -bought.Cost},
		Subject: forum.Subject{Type: "forum_redemption", ID: firstID}, CreatedAt: now,
	}))
}

func (f *fixture) redeemBadge(standing forum.Standing) {
	f.payFor(reward, standing)
	f.then(f.perks.EXPECT().AddBadge(anyCtx, org, agent.UserID, forum.Badge("Helper")))
	f.then(f.redemptions.EXPECT().Create(anyCtx, held))
	f.readStanding(agent, standing)
}

var (
	redeem = forum.RedeemReward{ID: reward.ID, IdempotencyKey: "once"}
	held   = forum.Redemption{
		ID: firstID, OrgID: org, UserID: agent.UserID, RewardID: reward.ID, Name: "Helper", Type: "badge", Cost: 2, Data: reward.Data, CreatedAt: now,
	}
)

func TestRedeemCountsPaysAndGrantsOnceForOneKey(t *testing.T) {
	f, got := succeeds(t, func(f *fixture) (forum.Redemption, error) {
		f.redeemBadge(used(9, soon))
		f.count(agent, 10, soon)
		return f.rewardService().Redeem(f.ctx, agent, redeem)
	})
	servicetest.WantEqual(t, got, held)

	f.beginSpending(used(10, soon), forum.Balance{})
	got, err := f.rewardService().Redeem(f.ctx, agent, redeem)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, held)
	f.WantAudit(servicetest.Entry(agent, core.ActionCreate, "forum_redemption", firstID,
		servicetest.Added("name", `"Helper"`), servicetest.Added("type", `"badge"`), servicetest.Added("cost", "2")).Under("forum_reward", core.ID(reward.ID)))
}

func TestAtTheLimitOnlyABoostCanBeRedeemed(t *testing.T) {
	exhausted, boost := used(10, soon), reward
	boost.Type, boost.Data = "rate_limit_boost", dataOf(t, `{"extra_writes": 5, "duration_seconds": 3600}`)
	f, got := succeeds(t, func(f *fixture) (forum.Redemption, error) {
		f.payFor(boost, exhausted)
		f.then(f.perks.EXPECT().AddBoost(anyCtx, forum.Boost{OrgID: org, UserID: agent.UserID, RedemptionID: firstID, ExtraWrites: 5, ExpiresAt: inAnHour}))
		f.then(f.redemptions.EXPECT().Create(anyCtx, gomock.Any()))
		f.readStanding(agent, boosted(exhausted, 5))
		f.count(agent, 11, soon)
		return f.rewardService().Redeem(f.ctx, agent, redeem)
	})
	servicetest.WantEqual(t, got.ExpiresAt, inAnHour)
	servicetest.WantEqual(t, f.quotas, []forum.Quota{{Limit: 15, Remaining: 4, ResetsAt: soon}})

	f = newFixture(t)
	f.redeemBadge(exhausted)
	f.WantFailure(errOf(f.rewardService().Redeem(f.ctx, agent, redeem)), core.ErrRateLimited)
}

func TestRedeemRefuses(t *testing.T) {
	f := newFixture(t)
	try := func(found forum.Reward, credits int) error {
		f.beginSpending(forum.Standing{}, forum.Balance{Karma: 1000, Credits: credits})
		f.findReward(found)
		return errOf(f.rewardService().Redeem(f.ctx, agent, redeem))
	}
	inactive, unworkable := notOffered()
	f.WantFailure(try(reward, 1), forum.ErrInsufficientBalance)
	f.WantFailure(try(inactive, 2), forum.ErrRewardNotFound)
	f.WantFailure(try(unworkable, 2), forum.ErrRewardNotFound)
}
