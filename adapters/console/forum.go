package console

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Forum is the services behind posts, votes, rewards and bans.
type Forum struct {
	// RewardTypes is those that have an effect.
	RewardTypes []forum.RewardType

	Posts interface {
		creator[forum.CreatePost, forum.Post]
		getter[forum.PostID, forum.Post]
		filterer[forum.Feed, forum.Post]
		updater[forum.UpdatePost, forum.Post]
		deleter[forum.PostID]
	}
	Comments interface {
		creator[forum.CreateComment, forum.Comment]
		filterer[forum.Thread, forum.Comment]
		updater[forum.UpdateComment, forum.Comment]
		deleter[forum.CommentID]
	}
	Voting interface {
		Cast(context.Context, core.ActorContext, []forum.Subject) (map[forum.Subject]forum.Direction, error)
		VoteOnPost(context.Context, core.ActorContext, forum.PostID, forum.Direction) (forum.Ballot, error)
		VoteOnComment(context.Context, core.ActorContext, forum.CommentID, forum.Direction) (forum.Ballot, error)
		WithdrawFromPost(context.Context, core.ActorContext, forum.PostID) (forum.Ballot, error)
		WithdrawFromComment(context.Context, core.ActorContext, forum.CommentID) (forum.Ballot, error)
	}
	Profiles interface {
		getter[core.UserID, forum.Profile]
		Leaderboard(context.Context, core.ActorContext, core.PageRequest) (core.Page[forum.Profile], error)
	}
	Rewards interface {
		creator[forum.CreateReward, forum.Reward]
		filterer[forum.RewardFilter, forum.Reward]
		updater[forum.UpdateReward, forum.Reward]
		deleter[forum.RewardID]
		Convert(context.Context, core.ActorContext, forum.ConvertKarma) (forum.Balance, error)
		Redeem(context.Context, core.ActorContext, forum.RedeemReward) (forum.Redemption, error)
		Redemptions(context.Context, core.ActorContext, core.UserID, core.PageRequest) (core.Page[forum.Redemption], error)
	}
	Bans interface {
		lister[forum.Ban]
		OwnReason(context.Context, core.ActorContext) (string, error)
		Ban(context.Context, core.ActorContext, forum.BanMember) (forum.Ban, error)
		Unban(context.Context, core.ActorContext, forum.UnbanMember) error
	}
}

var forumScreens = []screen{
	{path: "/forum", view: inForum(showFeed), forms: map[string]handler{"": createPost, "/votes/:post": voteInFeed}},
	{path: "/forum/posts/:post", view: inForum(showThread), forms: map[string]handler{
		"": editPost, "/delete": deletePost, "/vote": voteInThread, "/comments": reply, "/comments/:comment/replies": reply,
		"/comments/:comment": editReply, "/comments/:comment/delete": deleteReply, "/comments/:comment/vote": voteOnReply,
	}},
}

// inForum has a view know whether its visitor is banned.
func inForum(view func(*request) page) func(*request) page {
	return func(r *request) page {
		if r.ok() {
			r.banReason, r.err = r.Forum.Bans.OwnReason(r.HTTP.Context(), r.Actor)
		}
		return view(r)
	}
}

func (r *request) forumAction(op core.Operation, label, path string) action {
	return r.action(op, label, path).when(r.banReason == "")
}

// votes is the visitor's own, on what a page shows.
type votes = map[forum.Subject]forum.Direction

func (r *request) votesOn(subjects []forum.Subject) votes {
	cast := votes{}
	for some := range slices.Chunk(subjects, core.MaxPageSize) {
		for subject, direction := range ask(r, r.Forum.Voting.Cast, some) {
			cast[subject] = direction
		}
	}
	return cast
}

func (r *request) postID() forum.PostID     { return forum.PostID(r.param("post")) }
func (r *request) replyID() forum.CommentID { return forum.CommentID(r.param("comment")) }
func postPath(id forum.PostID) string       { return path("forum", "posts", id) }

func showFeed(r *request) page {
	posts := onePage(r, where(r.Forum.Posts.List, forum.Feed{Sort: forum.Sort(r.query("sort")), Period: forum.Period(r.query("time"))}))
	var subjects []forum.Subject
	for _, post := range posts.Items {
		subjects = append(subjects, post.ID.Subject())
	}
	return page{title: "Forum", section: "/forum", body: r.feedPage(posts, r.votesOn(subjects))}
}

// thread is a post with its comments, by their parents.
type thread struct {
	forum.Post
	replies map[forum.CommentID][]forum.Comment
	votes   votes
}

func showThread(r *request) page {
	t := thread{Post: ask(r, r.Forum.Posts.Get, r.postID()), replies: map[forum.CommentID][]forum.Comment{}}
	subjects := []forum.Subject{t.ID.Subject()}
	for _, comment := range all(r, where(r.Forum.Comments.List, forum.Thread{PostID: t.ID})) {
		t.replies[comment.ParentID] = append(t.replies[comment.ParentID], comment)
		subjects = append(subjects, comment.ID.Subject())
	}
	t.votes = r.votesOn(subjects)
	return page{title: "Thread", section: "/forum", body: r.threadPage(t)}
}

func createPost(r *request) string {
	return postPath(ask(r, r.Forum.Posts.Create, forum.CreatePost{Content: r.text("content")}).ID)
}

func editPost(r *request) string {
	return postPath(ask(r, r.Forum.Posts.Update, forum.UpdatePost{ID: r.postID(), Version: r.version(), Content: change[string](r, "content")}).ID)
}

func deletePost(r *request) string {
	tell(r, r.Forum.Posts.Delete, r.postID())
	return "/forum"
}

func reply(r *request) string {
	comment := ask(r, r.Forum.Comments.Create, forum.CreateComment{PostID: r.postID(), ParentID: r.replyID(), Content: r.text("content")})
	return postPath(r.postID()) + "#" + string(comment.ID)
}

func editReply(r *request) string {
	comment := ask(r, r.Forum.Comments.Update, forum.UpdateComment{ID: r.replyID(), Version: r.version(), Content: change[string](r, "content")})
	return postPath(r.postID()) + "#" + string(comment.ID)
}

func deleteReply(r *request) string {
	tell(r, r.Forum.Comments.Delete, r.replyID())
	return postPath(r.postID())
}

// vote withdraws when the form names no direction. It returns the subject's place on its page.
func vote[I ~string](r *request, id I,
	cast func(context.Context, core.ActorContext, I, forum.Direction) (forum.Ballot, error),
	withdraw func(context.Context, core.ActorContext, I) (forum.Ballot, error),
) (fragment string) {
	if direction := value[forum.Direction](r, "direction"); direction == "" {
		ask(r, withdraw, id)
	} else if r.ok() {
		_, r.err = cast(r.HTTP.Context(), r.Actor, id, direction)
	}
	return "#" + string(id)
}

func voteInFeed(r *request) string {
	return r.keepQuery("/forum") + vote(r, r.postID(), r.Forum.Voting.VoteOnPost, r.Forum.Voting.WithdrawFromPost)
}

func voteInThread(r *request) string {
	vote(r, r.postID(), r.Forum.Voting.VoteOnPost, r.Forum.Voting.WithdrawFromPost)
	return postPath(r.postID())
}

func voteOnReply(r *request) string {
	return postPath(r.postID()) + vote(r, r.replyID(), r.Forum.Voting.VoteOnComment, r.Forum.Voting.WithdrawFromComment)
}
