package console

import (
	"cmp"
	"encoding/json"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

var rewardScreens = []screen{
	{path: "/forum/leaderboard", view: showLeaderboard},
	{path: "/forum/rewards", view: inForum(showRewards), forms: map[string]handler{
		"": createReward, "/convert": convertKarma, "/:reward": updateReward, "/:reward/delete": deleteReward, "/:reward/redeem": redeem,
	}},
	{path: "/forum/bans", view: inForum(showBans), forms: map[string]handler{"": ban, "/:member/delete": unban}},
}

func showLeaderboard(r *request) page {
	return page{title: "Leaderboard", section: "/forum", body: r.leaderboardPage(onePage(r, r.Forum.Profiles.Leaderboard))}
}

func showRewards(r *request) page {
	profile := ask(r, r.Forum.Profiles.Get, r.Actor.UserID)
	rewards := all(r, where(r.Forum.Rewards.List, forum.RewardFilter{IncludeInactive: r.may(forum.OpUpdateReward)}))
	return page{title: "Rewards", section: "/forum", body: r.rewardsPage(profile.Balance, rewards, onePage(r, where(r.Forum.Rewards.Redemptions, r.Actor.UserID)))}
}

func rewardFields(reward forum.Reward, third field) []field {
	// What was read from JSON can be written as it.
	data, _ := json.Marshal(reward.Data)
	return []field{
		line("name", "Name").is(reward.Name).needed(),
		input(kindNumber, "cost", "Cost in credits").is(reward.Cost).needed().half(), third.half(),
		area("description", "Description").is(reward.Description),
		line("data", "Details, as JSON").is(either(len(reward.Data) == 0, "", string(data))).
			help(`Such as {"label": "Mentor"} for a badge, or {"extra_writes": 50, "duration_seconds": 3600} for a boost.`),
		tick("active", "On offer", reward.Active),
	}
}

func (r *request) rewardData() (data forum.RewardData) {
	r.check.That(json.Unmarshal([]byte(cmp.Or(value[string](r, "data"), "{}")), &data) == nil, "data", "must be a JSON object")
	return data
}

func (r *request) rewardID() forum.RewardID { return forum.RewardID(r.param("reward")) }

func createReward(r *request) string {
	ask(r, r.Forum.Rewards.Create, forum.CreateReward{
		Name: r.text("name"), Description: r.text("description"), Type: value[forum.RewardType](r, "type"),
		Cost: r.number("cost"), Data: r.rewardData(), Active: core.Set(r.checked("active")),
	})
	return "/forum/rewards"
}

func updateReward(r *request) string {
	ask(r, r.Forum.Rewards.Update, forum.UpdateReward{
		ID: r.rewardID(), Version: r.version(), Name: change[string](r, "name"), Description: change[string](r, "description"),
		Cost: core.Set(r.number("cost")), Data: core.Set(r.rewardData()), Active: core.Set(r.checked("active")),
	})
	return "/forum/rewards"
}

func deleteReward(r *request) string {
	tell(r, r.Forum.Rewards.Delete, r.rewardID())
	return "/forum/rewards"
}

func convertKarma(r *request) string {
	ask(r, r.Forum.Rewards.Convert, forum.ConvertKarma{Amount: r.number("amount"), IdempotencyKey: r.idempotencyKey()})
	return "/forum/rewards"
}

func redeem(r *request) string {
	r.notify(ask(r, r.Forum.Rewards.Redeem, forum.RedeemReward{ID: r.rewardID(), IdempotencyKey: r.idempotencyKey()}).Name + " is yours.")
	return "/forum/rewards"
}

func showBans(r *request) page {
	return page{title: "Bans", section: "/forum", body: r.bansPage(onePage(r, r.Forum.Bans.List))}
}

func ban(r *request) string {
	ask(r, r.Forum.Bans.Ban, forum.BanMember{UserID: value[core.UserID](r, "user_id"), Reason: r.text("reason")})
	return "/forum/bans"
}

func unban(r *request) string {
	tell(r, r.Forum.Bans.Unban, forum.UnbanMember{UserID: core.UserID(r.param("member")), Reason: r.text("reason")})
	return "/forum/bans"
}
