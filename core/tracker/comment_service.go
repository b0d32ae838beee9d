package tracker

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// CommentService manages the comments on tickets.
type CommentService[C CommentRepository, T TicketRepository] struct {
	comments C
	tickets  T
	runner   *core.Runner
}

// CommentDeps is what a [CommentService] needs besides its repositories.
type CommentDeps struct {
	Runner *core.Runner
}

// NewCommentService returns a CommentService.
func NewCommentService[C CommentRepository, T TicketRepository](comments C, tickets T, deps CommentDeps) *CommentService[C, T] {
	return &CommentService[C, T]{comments: comments, tickets: tickets, runner: deps.Runner}
}

// Create comments on a ticket. Reporters may. It fails with [ErrTicketNotFound]
// or [core.ErrInvalidContent].
func (s *CommentService[C, T]) Create(ctx context.Context, actor core.ActorContext, in CreateComment) (Comment, error) {
	return core.Write(ctx, s.runner, actor, OpCreateComment, func(ctx context.Context, w *core.Work) (Comment, error) {
		// The lock keeps the ticket from being deleted under the new comment.
		ticket, err := s.tickets.GetForUpdate(ctx, actor.Reach(), in.Ticket)
		if err != nil {
			return Comment{}, err
		}
		comment, err := newComment(actor, ticket, in.Body, w.NewID(), w.Now())
		if err != nil {
			return Comment{}, err
		}
		w.Audit(comment.audit(actor, core.ActionCreate, core.Diff(nil, comment.snapshot())))
		return comment, s.comments.Create(ctx, comment)
	})
}

// Get returns a comment. Viewers may. It fails with [ErrCommentNotFound].
func (s *CommentService[C, T]) Get(ctx context.Context, actor core.ActorContext, id CommentID) (Comment, error) {
	return core.Read(ctx, s.runner, actor, OpGetComment, func(ctx context.Context) (Comment, error) {
		return s.comments.Get(ctx, actor.Reach(), id)
	})
}

// List returns a ticket's comments, oldest first. Viewers may. It fails with
// [ErrTicketNotFound], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *CommentService[C, T]) List(ctx context.Context, actor core.ActorContext, ref TicketRef, page core.PageRequest) (core.Page[Comment], error) {
	return core.Read(ctx, s.runner, actor, OpListComments, func(ctx context.Context) (core.Page[Comment], error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		if err != nil {
			return core.Page[Comment]{}, err
		}
		return core.Paginate(OpListComments, page, Comment.Position, func(window core.Window) ([]Comment, error) {
			return s.comments.List(ctx, actor.Reach(), ticket.ID, window)
		})
	})
}

// Update replaces a comment's text. Only its author or an admin may. It fails
// with [ErrCommentNotFound], [core.ErrNotOwner], [core.ErrVersionConflict] or
// [core.ErrInvalidContent].
func (s *CommentService[C, T]) Update(ctx context.Context, actor core.ActorContext, in UpdateComment) (Comment, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateComment, func(ctx context.Context, w *core.Work) (Comment, error) {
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

// Delete removes a comment. Only its author or an admin may. It fails with
// [ErrCommentNotFound] or [core.ErrNotOwner].
func (s *CommentService[C, T]) Delete(ctx context.Context, actor core.ActorContext, id CommentID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteComment, func(ctx context.Context, w *core.Work) error {
		comment, err := s.owned(ctx, actor, id)
		if err != nil {
			return err
		}
		w.Audit(comment.audit(actor, core.ActionDelete, core.Diff(comment.snapshot(), nil)))
		return s.comments.Delete(ctx, comment)
	})
}

// owned locks and returns a comment that the actor may change.
func (s *CommentService[C, T]) owned(ctx context.Context, actor core.ActorContext, id CommentID) (Comment, error) {
	comment, err := s.comments.GetForUpdate(ctx, actor.Reach(), id)
	if err != nil {
		return Comment{}, err
	}
	return comment, actor.RequireOwnerOrAdmin(comment.AuthorID, core.ScopeTrackerAdmin)
}
