package forum_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type method struct {
	role  core.Role
	scope core.Scope
	write bool
	call  func(*fixture, core.ActorContext) error
}

func methods() map[string]method {
	type actor = core.ActorContext
	var page core.PageRequest
	read := func(call func(*fixture, actor) error) method { return method{"viewer", "forum:read", false, call} }
	write := func(call func(*fixture, actor) error) method { return method{"reporter", "forum:write", true, call} }
	inspect := func(call func(*fixture, actor) error) method { return method{"admin", "forum:admin", false, call} }
	manage := func(call func(*fixture, actor) error) method { return method{"admin", "forum:admin", true, call} }
	return map[string]method{
		"create a post": write(func(f *fixture, a actor) error { return errOf(f.postService().Create(f.ctx, a, forum.CreatePost{})) }),
		"get a post":    read(func(f *fixture, a actor) error { return errOf(f.postService().Get(f.ctx, a, "")) }),
		"list posts":    read(func(f *fixture, a actor) error { return errOf(f.postService().List(f.ctx, a, forum.Feed{}, page)) }),
		"update a post": write(func(f *fixture, a actor) error { return errOf(f.postService().Update(f.ctx, a, forum.UpdatePost{})) }),
		"delete a post": write(func(f *fixture, a actor) error { return f.postService().Delete(f.ctx, a, "") }),

		"create a comment": write(func(f *fixture, a actor) error {
			return errOf(f.commentService().Create(f.ctx, a, forum.CreateComment{}))
		}),
		"get a comment": read(func(f *fixture, a actor) error { return errOf(f.commentService().Get(f.ctx, a, "")) }),
		"list comments": read(func(f *fixture, a actor) error { return errOf(f.commentService().List(f.ctx, a, forum.Thread{}, page)) }),
		"list replies":  read(func(f *fixture, a actor) error { return errOf(f.commentService().Replies(f.ctx, a, "", page)) }),
		"update a comment": write(func(f *fixture, a actor) error {
			return errOf(f.commentService().Update(f.ctx, a, forum.UpdateComment{}))
		}),
		"delete a comment": write(func(f *fixture, a actor) error { return f.commentService().Delete(f.ctx, a, "") }),

		"vote on a post":          write(func(f *fixture, a actor) error { return errOf(f.votingService().VoteOnPost(f.ctx, a, "", "")) }),
		"withdraw from a post":    write(func(f *fixture, a actor) error { return errOf(f.votingService().WithdrawFromPost(f.ctx, a, "")) }),
		"vote on a comment":       write(func(f *fixture, a actor) error { return errOf(f.votingService().VoteOnComment(f.ctx, a, "", "")) }),
		"withdraw from a comment": write(func(f *fixture, a actor) error { return errOf(f.votingService().WithdrawFromComment(f.ctx, a, "")) }),
		"list own votes":          read(func(f *fixture, a actor) error { return errOf(f.votingService().Cast(f.ctx, a, nil)) }),

		"read own ban": read(func(f *fixture, a actor) error { return errOf(f.banService().OwnReason(f.ctx, a)) }),

		"get a profile":   read(func(f *fixture, a actor) error { return errOf(f.profileService().Get(f.ctx, a, "")) }),
		"the leaderboard": read(func(f *fixture, a actor) error { return errOf(f.profileService().Leaderboard(f.ctx, a, page)) }),
		"the ledger":      read(func(f *fixture, a actor) error { return errOf(f.profileService().Ledger(f.ctx, a, "", page)) }),

		"create a reward": manage(func(f *fixture, a actor) error {
			return errOf(f.rewardService().Create(f.ctx, a, forum.CreateReward{}))
		}),
		"get a reward": read(func(f *fixture, a actor) error {
			return errOf(f.rewardService().Get(f.ctx, a, "", forum.RewardFilter{}))
		}),
		"list rewards": read(func(f *fixture, a actor) error {
			return errOf(f.rewardService().List(f.ctx, a, forum.RewardFilter{}, page))
		}),
		"update a reward": manage(func(f *fixture, a actor) error {
			return errOf(f.rewardService().Update(f.ctx, a, forum.UpdateReward{}))
		}),
		"delete a reward": manage(func(f *fixture, a actor) error { return f.rewardService().Delete(f.ctx, a, "") }),
		"convert": write(func(f *fixture, a actor) error {
			return errOf(f.rewardService().Convert(f.ctx, a, forum.ConvertKarma{}))
		}),
		"redeem": write(func(f *fixture, a actor) error {
			return errOf(f.rewardService().Redeem(f.ctx, a, forum.RedeemReward{}))
		}),
		"list redemptions": read(func(f *fixture, a actor) error { return errOf(f.rewardService().Redemptions(f.ctx, a, "", page)) }),

		"ban":       manage(func(f *fixture, a actor) error { return errOf(f.banService().Ban(f.ctx, a, forum.BanMember{})) }),
		"get a ban": inspect(func(f *fixture, a actor) error { return errOf(f.banService().Get(f.ctx, a, "")) }),
		"list bans": inspect(func(f *fixture, a actor) error { return errOf(f.banService().List(f.ctx, a, page)) }),
		"unban":     manage(func(f *fixture, a actor) error { return f.banService().Unban(f.ctx, a, forum.UnbanMember{}) }),
	}
}

func TestWhoMayCallEachMethod(t *testing.T) {
	for name, m := range methods() {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.Runner = servicetest.Turnstile()
			orgWide := m.write && m.role == core.RoleAdmin
			servicetest.WantAccess(t, m.role, m.scope, orgWide, func(a core.ActorContext) error { return m.call(f, a) })
		})
	}
}

func TestEveryWriteRefusesABannedMember(t *testing.T) {
	for name, m := range methods() {
		if m.write {
			t.Run(name, func(t *testing.T) {
				f := newFixture(t)
				f.arrive(owner, forum.Standing{BanReason: "Spam"})

				f.WantFailure(m.call(f, owner), forum.ErrBanned)
				servicetest.WantEqual(t, f.quotas, []forum.Quota{{Limit: 10, Remaining: 10, ResetsAt: inAnHour}})
			})
		}
	}
}
