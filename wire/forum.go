package wire

import (
	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/rest/forumrest"
	"github.com/guildhall-hq/guildhall/adapters/store/forumstore"
	"github.com/guildhall-hq/guildhall/core/forum"
)

var forumSet = wire.NewSet(
	forumstore.NewPosts, forumstore.NewComments, forumstore.NewVotes, forumstore.NewProfiles, forumstore.NewLedger,
	forumstore.NewRewards, forumstore.NewRedemptions, forumstore.NewPerks, forumstore.NewBans, forumstore.NewStandings,
	bridge.NewForumLimit, bridge.NewForumMembers,
	rewardEffects,
	forum.NewGate, wire.Struct(new(forum.GateDeps), "*"),

	newPostService, wire.Struct(new(forum.PostDeps), "*"),
	newForumCommentService, wire.Struct(new(forum.CommentDeps), "*"),
	newVotingService, wire.Struct(new(forum.VotingDeps), "*"),
	newForumProfileService, wire.Struct(new(forum.ProfileDeps), "*"),
	newRewardService, wire.Struct(new(forum.RewardDeps), "*"),
	newBanService, wire.Struct(new(forum.BanDeps), "*"),
)

type (
	postService         = forum.PostService[forum.PostRepository]
	forumCommentService = forum.CommentService[forum.CommentRepository, forum.PostRepository]
	votingService       = forum.VotingService[forum.VoteRepository, forum.LedgerRepository]
	forumProfileService = forum.ProfileService[forum.ProfileRepository, forum.LedgerRepository]
	rewardService       = forum.RewardService[forum.RewardRepository, forum.RedemptionRepository, forum.LedgerRepository]
	banService          = forum.BanService[forum.BanRepository]
)

func newPostService(posts forum.PostRepository, deps forum.PostDeps) *postService {
	return forum.NewPostService(posts, deps)
}

func newForumCommentService(comments forum.CommentRepository, posts forum.PostRepository, deps forum.CommentDeps) *forumCommentService {
	return forum.NewCommentService(comments, posts, deps)
}

func newVotingService(votes forum.VoteRepository, ledger forum.LedgerRepository, deps forum.VotingDeps) *votingService {
	return forum.NewVotingService(votes, ledger, deps)
}

func newForumProfileService(profiles forum.ProfileRepository, ledger forum.LedgerRepository, deps forum.ProfileDeps) *forumProfileService {
	return forum.NewProfileService(profiles, ledger, deps)
}

func newRewardService(rewards forum.RewardRepository, redemptions forum.RedemptionRepository, ledger forum.LedgerRepository, deps forum.RewardDeps) *rewardService {
	return forum.NewRewardService(rewards, redemptions, ledger, deps)
}

func newBanService(bans forum.BanRepository, deps forum.BanDeps) *banService {
	return forum.NewBanService(bans, deps)
}

// rewardEffects is every type of reward. Another module's joins here, through a bridge.
func rewardEffects(perks forum.PerkRepository, grants *toolGrantService, budgets *budgetService) forum.RewardEffects {
	effects := forum.Perks(perks)
	effects[bridge.RewardToolAccess] = bridge.NewToolAccess(grants)
	effects[bridge.RewardModelBudget] = bridge.NewModelBudgetReward(budgets)
	return effects
}

func forumOffer(s *Services) offer {
	return offer{routes: forumrest.New(forumrest.Services{
		Posts: s.Posts, Comments: s.ForumComments, Voting: s.Voting, Profiles: s.ForumProfiles,
		Rewards: s.Rewards, Spending: s.Rewards, Bans: s.Bans,
	})}
}
