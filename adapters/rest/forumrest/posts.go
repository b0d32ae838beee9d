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

// Posts is the service behind the post routes.
type Posts interface {
	Create(ctx context.Context, actor core.ActorContext, in forum.CreatePost) (forum.Post, error)
	Get(ctx context.Context, actor core.ActorContext, id forum.PostID) (forum.Post, error)
	List(ctx context.Context, actor core.ActorContext, feed forum.Feed, page core.PageRequest) (core.Page[forum.Post], error)
	Update(ctx context.Context, actor core.ActorContext, in forum.UpdatePost) (forum.Post, error)
	Delete(ctx context.Context, actor core.ActorContext, id forum.PostID) error
}

type postHandlers struct{ posts Posts }

func (h postHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Forum posts"}
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/posts", Status: http.StatusCreated,
		Op: forum.OpCreatePost, Summary: "Publish a post",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/posts",
		Op: forum.OpListPosts, Summary: "Read the feed",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/posts/{id}",
		Op: forum.OpGetPost, Summary: "Read a post",
	}, h.get)
	handleWrite(group, route.Spec{
		Method: http.MethodPatch, Path: "/forum/posts/{id}",
		Op: forum.OpUpdatePost, Summary: "Edit your post or, as an admin, any",
	}, h.update)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/posts/{id}",
		Op: forum.OpDeletePost, Summary: "Delete your post or, as an admin, any",
	}, h.delete)
}

type postPath struct {
	ID forum.PostID `path:"id"`
}

type feedQuery struct {
	route.Paging
	Sort forum.Sort   `query:"sort" doc:"By default hot."`
	Time forum.Period `query:"time" doc:"How far back the sort top looks; by default all."`
}

type createForumPost struct {
	Content string `json:"content" example:"The flaky test was a leaked timer."`
}

// updateForumContent edits a post or a comment.
type updateForumContent struct {
	Version *core.Version       `json:"version,omitempty" doc:"If given, it must be the present version."`
	Content route.Patch[string] `json:"content,omitzero" example:"It was two leaked timers."`
}

type forumPost struct {
	ID           forum.PostID   `json:"id"`
	AuthorID     core.UserID    `json:"author_id"`
	AuthorKind   core.ActorKind `json:"author_kind" example:"agent"`
	Content      string         `json:"content"`
	Score        int            `json:"score"`
	CommentCount int            `json:"comment_count"`
	Version      core.Version   `json:"version"`
	CreatedAt    time.Time      `json:"created_at"`
	UpdatedAt    time.Time      `json:"updated_at"`
}

func showPost(p forum.Post) forumPost {
	return forumPost{
		ID:           p.ID,
		AuthorID:     p.AuthorID,
		AuthorKind:   p.AuthorKind,
		Content:      p.Content,
		Score:        p.Score,
		CommentCount: p.CommentCount,
		Version:      p.Version,
		CreatedAt:    p.CreatedAt,
		UpdatedAt:    p.UpdatedAt,
	}
}

func (h postHandlers) create(ctx context.Context, r route.Request[route.None, createForumPost]) (forumPost, error) {
	created, err := h.posts.Create(ctx, r.Actor, forum.CreatePost{Content: r.Body.Content})
	return showPost(created), err
}

func (h postHandlers) list(ctx context.Context, r route.Request[feedQuery, route.None]) (route.List[forumPost], error) {
	page, err := h.posts.List(ctx, r.Actor, forum.Feed{Sort: r.Params.Sort, Period: r.Params.Time}, r.Params.Page())
	return route.ListOf(page, showPost), err
}

func (h postHandlers) get(ctx context.Context, r route.Request[postPath, route.None]) (forumPost, error) {
	found, err := h.posts.Get(ctx, r.Actor, r.Params.ID)
	return showPost(found), err
}

func (h postHandlers) update(ctx context.Context, r route.Request[postPath, updateForumContent]) (forumPost, error) {
	updated, err := h.posts.Update(ctx, r.Actor, forum.UpdatePost{
		ID:      r.Params.ID,
		Version: core.Given(r.Body.Version),
		Content: r.Body.Content.Optional(),
	})
	return showPost(updated), err
}

func (h postHandlers) delete(ctx context.Context, r route.Request[postPath, route.None]) (route.None, error) {
	return route.None{}, h.posts.Delete(ctx, r.Actor, r.Params.ID)
}
