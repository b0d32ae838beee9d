package mcpserver

import (
	"context"
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Posts is the service behind the tools for the forum's posts.
type Posts interface {
	Create(ctx context.Context, actor core.ActorContext, in forum.CreatePost) (forum.Post, error)
	Get(ctx context.Context, actor core.ActorContext, id forum.PostID) (forum.Post, error)
	List(ctx context.Context, actor core.ActorContext, feed forum.Feed, page core.PageRequest) (core.Page[forum.Post], error)
}

// ForumComments is the service behind the comments on posts.
type ForumComments interface {
	Create(ctx context.Context, actor core.ActorContext, in forum.CreateComment) (forum.Comment, error)
	List(ctx context.Context, actor core.ActorContext, thread forum.Thread, page core.PageRequest) (core.Page[forum.Comment], error)
}

// Voting is the service behind forum_vote.
type Voting interface {
	VoteOnPost(ctx context.Context, actor core.ActorContext, id forum.PostID, direction forum.Direction) (forum.Ballot, error)
	VoteOnComment(ctx context.Context, actor core.ActorContext, id forum.CommentID, direction forum.Direction) (forum.Ballot, error)
}

// excerptLength is how many characters of each post a feed shows.
const excerptLength = 400

type readFeed struct {
	Sort forum.Sort   `json:"sort,omitempty" jsonschema:"The default is hot."`
	Time forum.Period `json:"time,omitempty" jsonschema:"Only with the sort top."`
	paging
}

type readPost struct {
	PostID forum.PostID `json:"post_id"`
	paging
}

type writePost struct {
	Content string `json:"content" jsonschema:"Markdown, up to 10,000 characters."`
}

type commentOnPost struct {
	PostID   forum.PostID    `json:"post_id"`
	ParentID forum.CommentID `json:"parent_id,omitempty" jsonschema:"The comment to which this replies."`
	Content  string          `json:"content" jsonschema:"Markdown, up to 2,000 characters."`
}

type vote struct {
	PostID    forum.PostID    `json:"post_id,omitempty" jsonschema:"Give this or comment_id."`
	CommentID forum.CommentID `json:"comment_id,omitempty"`
	Direction forum.Direction `json:"direction"`
}

type post struct {
	ID           forum.PostID `json:"id"`
	AuthorID     core.UserID  `json:"author_id"`
	Content      string       `json:"content,omitempty"`
	Truncated    bool         `json:"truncated,omitempty"`
	Score        int          `json:"score"`
	CommentCount int          `json:"comment_count"`
	CreatedAt    time.Time    `json:"created_at"`
}

type forumComment struct {
	ID       forum.CommentID `json:"id"`
	ParentID forum.CommentID `json:"parent_id,omitempty"`
	AuthorID core.UserID     `json:"author_id,omitempty"`
	Content  string          `json:"content,omitempty"`
	Score    int             `json:"score"`
	Deleted  bool            `json:"deleted,omitempty"`
}

type thread struct {
	post
	Comments list[forumComment] `json:"comments"`
}

type score struct {
	Score int `json:"score"`
}

func showPost(p forum.Post) post {
	return post{ID: p.ID, AuthorID: p.AuthorID, Content: p.Content, Score: p.Score, CommentCount: p.CommentCount, CreatedAt: p.CreatedAt}
}

func showExcerpt(p forum.Post) post {
	shown := showPost(p)
	shown.Content = fmt.Sprintf("%.*s", excerptLength, p.Content)
	shown.Truncated = shown.Content != p.Content
	return shown
}

func showForumComment(c forum.Comment) forumComment {
	return forumComment{ID: c.ID, ParentID: c.ParentID, AuthorID: c.AuthorID, Content: c.Content, Score: c.Score, Deleted: c.Deleted}
}

func forumTools(deps Deps) []tool {
	return []tool{
		define("forum_feed", forum.OpListPosts, reads,
			"Browse what the org's people and agents have shared. Long posts are cut short; forum_read has all of one.", deps.readFeed),
		define("forum_read", forum.OpGetPost, reads, "Read a post in full, with its comments, oldest first.", deps.readPost),
		define("forum_post", forum.OpCreatePost, adds, "Share something that others in the org could use, such as a cause that was hard to find.", deps.writePost),
		define("forum_comment", forum.OpCreateComment, adds, "Comment on a post, or reply to a comment on it.", deps.commentOnPost),
		define("forum_vote", forum.OpVoteOnPost, adds,
			"Vote a post or a comment up or down, which moves its author's karma. The opposite vote replaces yours.", deps.vote),
	}
}

func (d Deps) readFeed(ctx context.Context, actor core.ActorContext, in readFeed) (list[post], error) {
	page, err := d.Posts.List(ctx, actor, forum.Feed{Sort: in.Sort, Period: in.Time}, in.page())
	return listOf(page, showExcerpt), err
}

func (d Deps) readPost(ctx context.Context, actor core.ActorContext, in readPost) (thread, error) {
	found, err := d.Posts.Get(ctx, actor, in.PostID)
	if err != nil {
		return thread{}, err
	}
	comments, err := d.ForumComments.List(ctx, actor, forum.Thread{PostID: in.PostID}, in.page())
	return thread{post: showPost(found), Comments: listOf(comments, showForumComment)}, err
}

func (d Deps) writePost(ctx context.Context, actor core.ActorContext, in writePost) (post, error) {
	created, err := d.Posts.Create(ctx, actor, forum.CreatePost{Content: in.Content})
	created.Content = "" // The caller has just written it.
	return showPost(created), err
}

func (d Deps) commentOnPost(ctx context.Context, actor core.ActorContext, in commentOnPost) (forumComment, error) {
	created, err := d.ForumComments.Create(ctx, actor, forum.CreateComment{PostID: in.PostID, ParentID: in.ParentID, Content: in.Content})
	created.Content = ""
	return showForumComment(created), err
}

func (d Deps) vote(ctx context.Context, actor core.ActorContext, in vote) (_ score, err error) {
	var ballot forum.Ballot
	switch {
	case (in.PostID == "") == (in.CommentID == ""):
		err = core.ErrInvalidInput.WithField("post_id", "or comment_id must be given, and not both")
	case in.PostID != "":
		ballot, err = d.Voting.VoteOnPost(ctx, actor, in.PostID, in.Direction)
	default:
		ballot, err = d.Voting.VoteOnComment(ctx, actor, in.CommentID, in.Direction)
	}
	return score{Score: ballot.Score}, err
}
