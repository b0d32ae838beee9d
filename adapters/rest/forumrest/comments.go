package forumrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Comments is the service behind the comment routes.
type Comments interface {
	Create(ctx context.Context, actor core.ActorContext, in forum.CreateComment) (forum.Comment, error)
	Get(ctx context.Context, actor core.ActorContext, id forum.CommentID) (forum.Comment, error)
	List(ctx context.Context, actor core.ActorContext, thread forum.Thread, page core.PageRequest) (core.Page[forum.Comment], error)
	Replies(ctx context.Context, actor core.ActorContext, id forum.CommentID, page core.PageRequest) (core.Page[forum.Comment], error)
	Update(ctx context.Context, actor core.ActorContext, in forum.UpdateComment) (forum.Comment, error)
	Delete(ctx context.Context, actor core.ActorContext, id forum.CommentID) error
}

type commentHandlers struct{ comments Comments }

func (h commentHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Forum comments"}
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/posts/{id}/comments", Status: http.StatusCreated,
		Op: forum.OpCreateComment, Summary: "Comment on a post, or reply to a comment on it",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/posts/{id}/comments",
		Op: forum.OpListComments, Summary: "List a post's comments and replies, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/comments/{id}",
		Op: forum.OpGetComment, Summary: "Read a comment",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/comments/{id}/replies",
		Op: forum.OpListReplies, Summary: "List the direct replies to a comment, oldest first",
	}, h.replies)
	handleWrite(group, route.Spec{
		Method: http.MethodPatch, Path: "/forum/comments/{id}",
		Op: forum.OpUpdateComment, Summary: "Edit your comment or, as an admin, any",
	}, h.update)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/comments/{id}",
		Op: forum.OpDeleteComment, Summary: "Delete your comment or, as an admin, any; its replies stay",
	}, h.delete)
}

type commentPath struct {
	ID forum.CommentID `path:"id"`
}

type threadQuery struct {
	route.Paging
	ID       forum.PostID `path:"id"`
	TopLevel bool         `query:"top_level" doc:"Leaves out replies."`
}

type repliesQuery struct {
	route.Paging
	ID forum.CommentID `path:"id"`
}

type createForumComment struct {
	Content  string          `json:"content" example:"That explains the timeouts."`
	ParentID forum.CommentID `json:"parent_id,omitempty" doc:"The comment on this post that it replies to."`
}

type forumComment struct {
	ID         forum.CommentID  `json:"id"`
	PostID     forum.PostID     `json:"post_id"`
	ParentID   *forum.CommentID `json:"parent_id"`
	AuthorID   *core.UserID     `json:"author_id"`
	AuthorKind *core.ActorKind  `json:"author_kind" example:"agent"`
	Content    string           `json:"content"`
	Score      int              `json:"score"`
	Deleted    bool             `json:"deleted" doc:"True of the placeholder, without author or content, that keeps a deleted comment's replies in their thread."`
	Version    core.Version     `json:"version"`
	CreatedAt  time.Time        `json:"created_at"`
	UpdatedAt  time.Time        `json:"updated_at"`
}

func showComment(c forum.Comment) forumComment {
	return forumComment{
		ID:         c.ID,
		PostID:     c.PostID,
		ParentID:   route.Nullable(c.ParentID),
		AuthorID:   route.Nullable(c.AuthorID),
		AuthorKind: route.Nullable(c.AuthorKind),
		Content:    c.Content,
		Score:      c.Score,
		Deleted:    c.Deleted,
		Version:    c.Version,
		CreatedAt:  c.CreatedAt,
		UpdatedAt:  c.UpdatedAt,
	}
}

func (h commentHandlers) create(ctx context.Context, r route.Request[postPath, createForumComment]) (forumComment, error) {
	created, err := h.comments.Create(ctx, r.Actor, forum.CreateComment{PostID: r.Params.ID, ParentID: r.Body.ParentID, Content: r.Body.Content})
	return showComment(created), err
}

func (h commentHandlers) list(ctx context.Context, r route.Request[threadQuery, route.None]) (route.List[forumComment], error) {
	thread := forum.Thread{PostID: r.Params.ID, Parent: core.Optional[forum.CommentID]{IsSet: r.Params.TopLevel}}
	page, err := h.comments.List(ctx, r.Actor, thread, r.Params.Page())
	return route.ListOf(page, showComment), err
}

func (h commentHandlers) get(ctx context.Context, r route.Request[commentPath, route.None]) (forumComment, error) {
	found, err := h.comments.Get(ctx, r.Actor, r.Params.ID)
	return showComment(found), err
}

func (h commentHandlers) replies(ctx context.Context, r route.Request[repliesQuery, route.None]) (route.List[forumComment], error) {
	page, err := h.comments.Replies(ctx, r.Actor, r.Params.ID, r.Params.Page())
	return route.ListOf(page, showComment), err
}

func (h commentHandlers) update(ctx context.Context, r route.Request[commentPath, updateForumContent]) (forumComment, error) {
	updated, err := h.comments.Update(ctx, r.Actor, forum.UpdateComment{
		ID:      r.Params.ID,
		Version: core.Given(r.Body.Version),
		Content: r.Body.Content.Optional(),
	})
	return showComment(updated), err
}

func (h commentHandlers) delete(ctx context.Context, r route.Request[commentPath, route.None]) (route.None, error) {
	return route.None{}, h.comments.Delete(ctx, r.Actor, r.Params.ID)
}
