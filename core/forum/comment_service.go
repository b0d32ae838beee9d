package forum

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// CommentService manages the comments on posts, and the replies to those.
type CommentService[C CommentRepository, P PostRepository] struct {
	comments C
	posts    P
	gate     *Gate
	runner   *core.Runner
}

// CommentDeps is what a [CommentService] needs besides its repositories.
type CommentDeps struct {
	Runner *core.Runner
	Gate   *Gate
}

// NewCommentService returns a CommentService.
func NewCommentService[C CommentRepository, P PostRepository](comments C, posts P, deps CommentDeps) *CommentService[C, P] {
	return &CommentService[C, P]{comments: comments, posts: posts, gate: deps.Gate, runner: deps.Runner}
}

// Create comments on a post, or replies to a comment on it. Reporters may. It
// fails with [ErrPostNotFound], [core.ErrInvalidContent] or, for the parent,
// [ErrCommentNotFound] or [ErrParentMismatch].
func (s *CommentService[C, P]) Create(ctx context.Context, actor core.ActorContext, in CreateComment) (Comment, error) {
	return write(ctx, s.gate, actor, OpCreateComment, func(ctx context.Context, w *core.Work) (Comment, error) {
		// The lock keeps both the post and the parent from being deleted meanwhile.
		post, err := s.posts.GetForUpdate(ctx, actor.OrgID, in.PostID)
		if err != nil {
			return Comment{}, err
		}
		comment, err := newComment(actor, in, w.NewID(), w.Now())
		if err != nil {
			return Comment{}, err
		}
		if err := s.confirmParent(ctx, comment); err != nil {
			return Comment{}, err
		}
		w.Audit(comment.audit(actor, core.ActionCreate, core.Diff(nil, comment.snapshot())))
		if err := s.comments.Create(ctx, comment); err != nil {
			return Comment{}, err
		}
		post.CommentCount++
		return comment, s.posts.Update(ctx, post)
	})
}

// Get returns a comment. Viewers may. It fails with [ErrCommentNotFound].
func (s *CommentService[C, P]) Get(ctx context.Context, actor core.ActorContext, id CommentID) (Comment, error) {
	return core.Read(ctx, s.runner, actor, OpGetComment, func(ctx context.Context) (Comment, error) {
		return living(s.comments.Get(ctx, actor.OrgID, id))
	})
}

// List returns comments on a post, oldest first, so a parent comes before its
// replies. Viewers may. It fails with [ErrPostNotFound], [core.ErrInvalidInput]
// or [core.ErrInvalidCursor].
func (s *CommentService[C, P]) List(ctx context.Context, actor core.ActorContext, thread Thread, page core.PageRequest) (core.Page[Comment], error) {
	return core.Read(ctx, s.runner, actor, OpListComments, func(ctx context.Context) (core.Page[Comment], error) {
		if _, err := s.posts.Get(ctx, actor.OrgID, thread.PostID); err != nil {
			return core.Page[Comment]{}, err
		}
		return s.paginate(ctx, actor, OpListComments, thread, page)
	})
}

// Replies returns the direct replies to a comment or a placeholder, oldest first.
// Viewers may. It fails with [ErrCommentNotFound], [core.ErrInvalidInput] or
// [core.ErrInvalidCursor].
func (s *CommentService[C, P]) Replies(ctx context.Context, actor core.ActorContext, id CommentID, page core.PageRequest) (core.Page[Comment], error) {
	return core.Read(ctx, s.runner, actor, OpListReplies, func(ctx context.Context) (core.Page[Comment], error) {
		parent, err := s.comments.Get(ctx, actor.OrgID, id)
		if err != nil {
			return core.Page[Comment]{}, err
		}
		return s.paginate(ctx, actor, OpListReplies, Thread{PostID: parent.PostID, Parent: core.Set(id)}, page)
	})
}

// Update replaces a comment's content. Only its author or an admin may. It fails
// with [ErrCommentNotFound], [core.ErrNotOwner], [core.ErrVersionConflict] or
// [core.ErrInvalidContent].
func (s *CommentService[C, P]) Update(ctx context.Context, actor core.ActorContext, in UpdateComment) (Comment, error) {
	return write(ctx, s.gate, actor, OpUpdateComment, func(ctx context.Context, w *core.Work) (Comment, error) {
		before, err := s.owned(ctx, actor, in.ID)
		if err != nil {
			return Comment{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Comment{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.comments.Update(ctx, after)
	})
}

// Delete removes a comment and its votes. Its replies stay, and so does the karma
// that it brought. Only its author or an admin may. It fails with
// [ErrCommentNotFound] or [core.ErrNotOwner].
func (s *CommentService[C, P]) Delete(ctx context.Context, actor core.ActorContext, id CommentID) error {
	_, err := write(ctx, s.gate, actor, OpDeleteComment, func(ctx context.Context, w *core.Work) (Comment, error) {
		post, err := s.lockPostOf(ctx, actor, id)
		if err != nil {
			return Comment{}, err
		}
		comment, err := s.owned(ctx, actor, id)
		if err != nil {
			return Comment{}, err
		}
		w.Audit(comment.audit(actor, core.ActionDelete, core.Diff(comment.snapshot(), nil)))
		if err := s.comments.Delete(ctx, comment); err != nil {
			return Comment{}, err
		}
		post.CommentCount--
		return comment, s.posts.Update(ctx, post)
	})
	return err
}

func (s *CommentService[C, P]) paginate(ctx context.Context, actor core.ActorContext, list core.Operation, thread Thread, page core.PageRequest) (core.Page[Comment], error) {
	return core.Paginate(list, page, Comment.Position, func(window core.Window) ([]Comment, error) {
		return s.comments.List(ctx, actor.OrgID, thread, window)
	})
}

func (s *CommentService[C, P]) confirmParent(ctx context.Context, comment Comment) error {
	if comment.ParentID == "" {
		return nil
	}
	parent, err := living(s.comments.Get(ctx, comment.OrgID, comment.ParentID))
	if err == nil && parent.PostID != comment.PostID {
		return ErrParentMismatch.WithField("parent_id", "is a comment on another post")
	}
	return core.BlameField("parent_id", err)
}

func (s *CommentService[C, P]) lockPostOf(ctx context.Context, actor core.ActorContext, id CommentID) (Post, error) {
	comment, err := s.comments.Get(ctx, actor.OrgID, id)
	if err != nil {
		return Post{}, err
	}
	post, err := s.posts.GetForUpdate(ctx, actor.OrgID, comment.PostID)
	if errors.Is(err, ErrPostNotFound) {
		// The post has just been deleted, and the comment with it.
		return Post{}, ErrCommentNotFound
	}
	return post, err
}

// owned locks and returns a comment that the actor may change.
func (s *CommentService[C, P]) owned(ctx context.Context, actor core.ActorContext, id CommentID) (Comment, error) {
	comment, err := living(s.comments.GetForUpdate(ctx, actor.OrgID, id))
	if err != nil {
		return Comment{}, err
	}
	return comment, actor.RequireOwnerOrAdmin(comment.AuthorID, core.ScopeForumAdmin)
}
