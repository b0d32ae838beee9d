package forum_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/forummock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) lockReward(found forum.Reward) {
	f.admit(admin, used(10, soon))
	f.then(f.rewards.EXPECT().GetForUpdate(anyCtx, org, reward.ID), found)
}

func (f *fixture) findReward(found forum.Reward) {
	f.then(f.rewards.EXPECT().Get(anyCtx, org, reward.ID), found)
}

// notOffered is the reward when it is inactive, and when its type has no effect.
func notOffered() (inactive, unworkable forum.Reward) {
	inactive, unworkable = reward, reward
	inactive.Active, unworkable.Type = false, "tool_access"
	return inactive, unworkable
}

func TestCreateRewardEvenAtTheHourlyLimit(t *testing.T) {
	want := forum.Reward{
		ID: firstID, OrgID: org, Name: "Helper", Type: "badge", Cost: 2, Data: dataOf(t, `{"label":"Gold"}`),
		Active: true, Version: 1, CreatedAt: now, UpdatedAt: now,
	}
	f, got := succeeds(t, func(f *fixture) (forum.Reward, error) {
		f.admit(admin, used(10, soon))
		f.then(f.rewards.EXPECT().Create(anyCtx, want))
		return f.rewardService().Create(f.ctx, admin, forum.CreateReward{Name: " Helper", Type: "Badge ", Cost: 2, Data: dataOf(t, `{"label": "Gold "}`)})
	})

	servicetest.WantEqual(t, got, want)
	f.WantAudit(servicetest.Entry(admin, core.ActionCreate, "forum_reward", firstID,
		servicetest.Added("name", `"Helper"`), servicetest.Added("type", `"badge"`), servicetest.Added("cost", "2"),
		servicetest.Added("data", `"{\"label\":\"Gold\"}"`), servicetest.Added("active", "true")))
}

func TestCreateRewardRefuses(t *testing.T) {
	f := newFixture(t)
	create := func(in forum.CreateReward) error {
		f.admit(admin, forum.Standing{})
		return errOf(f.rewardService().Create(f.ctx, admin, in))
	}
	f.WantFailure(create(forum.CreateReward{Description: strings.Repeat("a", 2_001)}), core.ErrInvalidContent, "name", "description", "cost", "type")
	f.WantFailure(create(forum.CreateReward{Name: "Tools", Type: "tool_access", Cost: 1}), core.ErrInvalidInput, "type")
	f.WantFailure(create(forum.CreateReward{Name: "Gold", Type: "badge", Cost: 1, Data: dataOf(t, `{"x": 1}`)}), core.ErrInvalidInput, "data.x")
}

func TestAnAddedTypeChecksItsOwnData(t *testing.T) {
	given, kept := dataOf(t, `{"tool": "Search"}`), dataOf(t, `{"tool": "search"}`)
	_, got := succeeds(t, func(f *fixture) (forum.Reward, error) {
		effect := forummock.NewMockRewardEffect(gomock.NewController(t))
		f.effects["tool_access"] = effect
		f.admit(admin, forum.Standing{})
		f.then(effect.EXPECT().Check(anyCtx, admin, given), kept)
		f.then(f.rewards.EXPECT().Create(anyCtx, gomock.Any()))
		return f.rewardService().Create(f.ctx, admin, forum.CreateReward{Name: "Tools", Type: "tool_access", Cost: 1, Data: given})
	})
	servicetest.WantEqual(t, got.Data, kept)
}

func TestOnlyAnAdminWhoAsksSeesWhatIsNotOffered(t *testing.T) {
	f, got := succeeds(t, func(f *fixture) (forum.Reward, error) {
		f.findReward(reward)
		return f.rewardService().Get(f.ctx, viewer, reward.ID, forum.RewardFilter{})
	})
	servicetest.WantEqual(t, got, reward)

	all := forum.RewardFilter{IncludeInactive: true}
	inactive, unworkable := notOffered()
	for _, hidden := range []forum.Reward{inactive, unworkable} {
		f.findReward(hidden)
		f.WantFailure(errOf(f.rewardService().Get(f.ctx, admin, reward.ID, forum.RewardFilter{})), forum.ErrRewardNotFound)
		f.findReward(hidden)
		servicetest.WantSuccess(t, errOf(f.rewardService().Get(f.ctx, admin, reward.ID, all)))
	}
	f.WantFailure(errOf(f.rewardService().Get(f.ctx, author, reward.ID, all)), core.ErrInsufficientRole)
	f.WantFailure(errOf(f.rewardService().List(f.ctx, withScopes(admin, core.ScopeForumWrite), all, core.PageRequest{})), core.ErrInsufficientScope)
}

func TestListRewards(t *testing.T) {
	f := newFixture(t)
	for filter, expect := range map[forum.RewardFilter]func(core.Window) *gomock.Call{
		{}: func(window core.Window) *gomock.Call {
			return f.rewards.EXPECT().ListActive(anyCtx, org, []forum.RewardType{"badge", "rate_limit_boost"}, window)
		},
		{IncludeInactive: true}: func(window core.Window) *gomock.Call { return f.rewards.EXPECT().List(anyCtx, org, window) },
	} {
		servicetest.WantPaging(f.Fixture, reward, forum.Reward{}, core.ID(reward.ID),
			func(window core.Window, found []forum.Reward) { f.then(expect(window), found) },
			func(page core.PageRequest) (core.Page[forum.Reward], error) {
				return f.rewardService().List(f.ctx, admin, filter, page)
			})
	}
}

func TestUpdateReward(t *testing.T) {
	inactive, unworkable := notOffered()
	want := reward
	want.Cost, want.Data, want.Version, want.UpdatedAt = 5, dataOf(t, `{"label":"Gold"}`), 4, now
	f, got := succeeds(t, func(f *fixture) (forum.Reward, error) {
		f.lockReward(inactive)
		f.then(f.rewards.EXPECT().Update(anyCtx, want))
		return f.rewardService().Update(f.ctx, admin, forum.UpdateReward{ID: reward.ID, Cost: core.Set(5), Data: core.Set(want.Data), Active: core.Set(true)})
	})
	servicetest.WantEqual(t, got, want)
	f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, "forum_reward", reward.ID,
		servicetest.Changed("cost", "2", "5"), servicetest.Added("data", `"{\"label\":\"Gold\"}"`), servicetest.Changed("active", "false", "true")))

	f = newFixture(t)
	update := func(in forum.UpdateReward) error {
		f.lockReward(unworkable)
		in.ID = reward.ID
		return errOf(f.rewardService().Update(f.ctx, admin, in))
	}
	f.WantFailure(update(forum.UpdateReward{Name: core.Set(reward.Name)}), nil)
	f.WantFailure(update(forum.UpdateReward{Version: core.Set[core.Version](2)}), core.ErrVersionConflict, "version")
	f.WantFailure(update(forum.UpdateReward{Cost: core.Set(-1)}), core.ErrInvalidInput, "cost")
	f.WantFailure(update(forum.UpdateReward{Data: core.Set(want.Data)}), core.ErrInvalidInput, "data")
}

func TestDeleteReward(t *testing.T) {
	f, _ := succeeds(t, func(f *fixture) (struct{}, error) {
		f.lockReward(reward)
		f.then(f.rewards.EXPECT().Delete(anyCtx, reward))
		return done(f.rewardService().Delete(f.ctx, admin, reward.ID))
	})
	f.WantAudit(servicetest.Entry(admin, core.ActionDelete, "forum_reward", reward.ID,
		servicetest.Removed("name", `"Helper"`), servicetest.Removed("type", `"badge"`), servicetest.Removed("cost", "2"), servicetest.Removed("active", "true")))
}
