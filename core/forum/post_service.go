package forum

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// PostService manages posts, and serves the feed.
type PostService[P PostRepository] struct {
	posts  P
	gate   *Gate
	runner *core.Runner
}

// PostDeps is what a [PostService] needs besides its repository.
type PostDeps struct {
	Runner *core.Runner
	Gate   *Gate
}

// NewPostService returns a PostService.
func NewPostService[P PostRepository](posts P, deps PostDeps) *PostService[P] {
	return &PostService[P]{posts: posts, gate: deps.Gate, runner: deps.Runner}
}

// Create publishes a post. Reporters may. It fails with [core.ErrInvalidContent].
func (s *PostService[P]) Create(ctx context.Context, actor core.ActorContext, in CreatePost) (Post, error) {
	return write(ctx, s.gate, actor, OpCreatePost, func(ctx context.Context, w *core.Work) (Post, error) {
		post, err := newPost(actor, in, w.NewID(), w.Now())
		if err != nil {
			return Post{}, err
		}
		w.Audit(post.audit(actor, core.ActionCreate, core.Diff(nil, post.snapshot())))
		return post, s.posts.Create(ctx, post)
	})
}

// Get returns a post. Viewers may. It fails with [ErrPostNotFound].
func (s *PostService[P]) Get(ctx context.Context, actor core.ActorContext, id PostID) (Post, error) {
	return core.Read(ctx, s.runner, actor, OpGetPost, func(ctx context.Context) (Post, error) {
		return s.posts.Get(ctx, actor.OrgID, id)
	})
}

// List returns a feed. Viewers may. It fails with [core.ErrInvalidInput] or
// [core.ErrInvalidCursor], the latter also for the cursor of another feed.
func (s *PostService[P]) List(ctx context.Context, actor core.ActorContext, feed Feed, page core.PageRequest) (core.Page[Post], error) {
	return core.Read(ctx, s.runner, actor, OpListPosts, func(ctx context.Context) (core.Page[Post], error) {
		feed, err := feed.checked()
		if err != nil {
			return core.Page[Post]{}, err
		}
		return core.Paginate(feed.list(), page, feed.Position, func(window core.Window) ([]Post, error) {
			return s.posts.List(ctx, actor.OrgID, feed, s.runner.Now(), window)
		})
	})
}

// Update replaces a post's content. Only its author or an admin may. It fails
// with [ErrPostNotFound], [core.ErrNotOwner], [core.ErrVersionConflict] or
// [core.ErrInvalidContent].
func (s *PostService[P]) Update(ctx context.Context, actor core.ActorContext, in UpdatePost) (Post, error) {
	return write(ctx, s.gate, actor, OpUpdatePost, func(ctx context.Context, w *core.Work) (Post, error) {
		before, err := s.owned(ctx, actor, in.ID)
		if err != nil {
			return Post{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Post{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.posts.Update(ctx, after)
	})
}

// Delete removes a post with its comments and votes. The karma that they brought
// stays. Only its author or an admin may. It fails with [ErrPostNotFound] or
// [core.ErrNotOwner].
func (s *PostService[P]) Delete(ctx context.Context, actor core.ActorContext, id PostID) error {
	_, err := write(ctx, s.gate, actor, OpDeletePost, func(ctx context.Context, w *core.Work) (Post, error) {
		post, err := s.owned(ctx, actor, id)
		if err != nil {
			return Post{}, err
		}
		w.Audit(post.audit(actor, core.ActionDelete, core.Diff(post.snapshot(), nil)))
		return post, s.posts.Delete(ctx, post)
	})
	return err
}

// owned locks and returns a post that the actor may change.
func (s *PostService[P]) owned(ctx context.Context, actor core.ActorContext, id PostID) (Post, error) {
	post, err := s.posts.GetForUpdate(ctx, actor.OrgID, id)
	if err != nil {
		return Post{}, err
	}
	return post, actor.RequireOwnerOrAdmin(post.AuthorID, core.ScopeForumAdmin)
}
