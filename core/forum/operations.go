package forum

import "github.com/guildhall-hq/guildhall/core"

// The operations on posts.
var (
	OpCreatePost = core.NewOperation("create-forum-post", core.RoleReporter, core.ScopeForumWrite)
	OpGetPost    = core.NewOperation("get-forum-post", core.RoleViewer, core.ScopeForumRead)
	OpListPosts  = core.NewOperation("list-forum-posts", core.RoleViewer, core.ScopeForumRead)
	OpUpdatePost = core.NewOperation("update-forum-post", core.RoleReporter, core.ScopeForumWrite)
	OpDeletePost = core.NewOperation("delete-forum-post", core.RoleReporter, core.ScopeForumWrite)
)

// The operations on comments.
var (
	OpCreateComment = core.NewOperation("create-forum-comment", core.RoleReporter, core.ScopeForumWrite)
	OpGetComment    = core.NewOperation("get-forum-comment", core.RoleViewer, core.ScopeForumRead)
	OpListComments  = core.NewOperation("list-forum-comments", core.RoleViewer, core.ScopeForumRead)
	OpListReplies   = core.NewOperation("list-forum-replies", core.RoleViewer, core.ScopeForumRead)
	OpUpdateComment = core.NewOperation("update-forum-comment", core.RoleReporter, core.ScopeForumWrite)
	OpDeleteComment = core.NewOperation("delete-forum-comment", core.RoleReporter, core.ScopeForumWrite)
)

// The operations on votes.
var (
	OpVoteOnPost          = core.NewOperation("vote-on-forum-post", core.RoleReporter, core.ScopeForumWrite)
	OpWithdrawPostVote    = core.NewOperation("withdraw-forum-post-vote", core.RoleReporter, core.ScopeForumWrite)
	OpVoteOnComment       = core.NewOperation("vote-on-forum-comment", core.RoleReporter, core.ScopeForumWrite)
	OpWithdrawCommentVote = core.NewOperation("withdraw-forum-comment-vote", core.RoleReporter, core.ScopeForumWrite)
)

// The operations on profiles.
var (
	OpGetProfile      = core.NewOperation("get-forum-profile", core.RoleViewer, core.ScopeForumRead)
	OpListLeaderboard = core.NewOperation("list-forum-leaderboard", core.RoleViewer, core.ScopeForumRead)
	OpListLedger      = core.NewOperation("list-forum-ledger", core.RoleViewer, core.ScopeForumRead)
)

// The operations on rewards.
var (
	OpCreateReward = core.NewOperation("create-forum-reward", core.RoleAdmin, core.ScopeForumAdmin).OrgWide()
	OpGetReward    = core.NewOperation("get-forum-reward", core.RoleViewer, core.ScopeForumRead)
	OpListRewards  = core.NewOperation("list-forum-rewards", core.RoleViewer, core.ScopeForumRead)
	OpUpdateReward = core.NewOperation("update-forum-reward", core.RoleAdmin, core.ScopeForumAdmin).OrgWide()
	OpDeleteReward = core.NewOperation("delete-forum-reward", core.RoleAdmin, core.ScopeForumAdmin).OrgWide()

	OpConvertKarma    = core.NewOperation("convert-forum-karma", core.RoleReporter, core.ScopeForumWrite)
	OpRedeemReward    = core.NewOperation("redeem-forum-reward", core.RoleReporter, core.ScopeForumWrite)
	OpListRedemptions = core.NewOperation("list-forum-redemptions", core.RoleViewer, core.ScopeForumRead)
)

// The operations on bans.
var (
	OpBan      = core.NewOperation("ban-from-forum", core.RoleAdmin, core.ScopeForumAdmin).OrgWide()
	OpGetBan   = core.NewOperation("get-forum-ban", core.RoleAdmin, core.ScopeForumAdmin)
	OpListBans = core.NewOperation("list-forum-bans", core.RoleAdmin, core.ScopeForumAdmin)
	OpUnban    = core.NewOperation("lift-forum-ban", core.RoleAdmin, core.ScopeForumAdmin).OrgWide()
)

var (
	opListOwnVotes = core.NewOperation("list-own-forum-votes", core.RoleViewer, core.ScopeForumRead)
	opGetOwnBan    = core.NewOperation("get-own-forum-ban", core.RoleViewer, core.ScopeForumRead)
)
