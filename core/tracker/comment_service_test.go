package tracker_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func commentEntry(actor core.ActorContext, action core.Action, id tracker.CommentID, change core.Change) core.AuditEntry {
	return servicetest.Entry(actor, action, "comment", id, change).InProject(project.ID).Under("ticket", core.ID(ticket.ID))
}

func (f *fixture) lockComment(actor core.ActorContext) *gomock.Call {
	return f.comments.EXPECT().GetForUpdate(anyCtx, actor.Reach(), comment.ID).Return(comment, nil)
}

func TestCreateComment(t *testing.T) {
	in := tracker.CreateComment{Ticket: ticketRef, Body: "  On it\n"}

	t.Run("stores and audits it under its ticket", func(t *testing.T) {
		f := newFixture(t)
		want := tracker.Comment{
			ID: firstID, OrgID: agent.OrgID, ProjectID: project.ID, TicketID: ticket.ID,
			AuthorID: agent.UserID, AuthorKind: core.ActorAgent, Body: "  On it\n", Version: 1, CreatedAt: now, UpdatedAt: now,
		}
		f.lockTicket(agent)
		f.comments.EXPECT().Create(anyCtx, want)

		got, err := f.commentService().Create(t.Context(), agent, in)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(commentEntry(agent, core.ActionCreate, firstID, servicetest.Added("body", `"  On it\n"`)))
	})

	for name, body := range map[string]string{"blank": " \n", "too long": strings.Repeat("a", 50_001)} {
		t.Run("refuses a body that is "+name, func(t *testing.T) {
			f := newFixture(t)
			f.lockTicket(reporter)

			_, err := f.commentService().Create(t.Context(), reporter, tracker.CreateComment{Ticket: ticketRef, Body: body})

			f.WantFailure(err, core.ErrInvalidContent, "body")
		})
	}

	t.Run("fails for a ticket that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(reporter).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

		_, err := f.commentService().Create(t.Context(), reporter, in)

		f.WantFailure(err, tracker.ErrTicketNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(reporter)
		f.comments.EXPECT().Create(anyCtx, gomock.Any()).Return(errDisk)

		_, err := f.commentService().Create(t.Context(), reporter, in)

		f.WantFailure(err, core.ErrInternal)
	})
}

func TestGetComment(t *testing.T) {
	t.Run("finds one within reach", func(t *testing.T) {
		f, actor := newFixture(t), limitedTo(viewer, project.ID)
		f.comments.EXPECT().Get(anyCtx, actor.Reach(), comment.ID).Return(comment, nil)

		got, err := f.commentService().Get(t.Context(), actor, comment.ID)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, comment)
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.comments.EXPECT().Get(anyCtx, viewer.Reach(), comment.ID).Return(tracker.Comment{}, tracker.ErrCommentNotFound)

		_, err := f.commentService().Get(t.Context(), viewer, comment.ID)

		f.WantFailure(err, tracker.ErrCommentNotFound)
	})
}

func TestListComments(t *testing.T) {
	t.Run("pages those of the ticket", func(t *testing.T) {
		f := newFixture(t)
		f.findTicket(viewer).AnyTimes()

		servicetest.WantPaging(f.Fixture, comment, tracker.Comment{ID: firstID}, core.ID(comment.ID),
			func(window core.Window, rows []tracker.Comment) {
				f.comments.EXPECT().List(anyCtx, viewer.Reach(), ticket.ID, window).Return(rows, nil)
			},
			func(page core.PageRequest) (core.Page[tracker.Comment], error) {
				return f.commentService().List(t.Context(), viewer, ticketRef, page)
			})
	})

	t.Run("fails for a ticket that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.findTicket(viewer).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

		_, err := f.commentService().List(t.Context(), viewer, ticketRef, core.PageRequest{})

		f.WantFailure(err, tracker.ErrTicketNotFound)
	})
}

func TestItsAuthorOrAnAdminChangesAComment(t *testing.T) {
	for name, actor := range map[string]core.ActorContext{
		"its author": withScopes(reporter, core.ScopeTrackerWrite),
		"an admin":   withScopes(admin, core.ScopeTrackerAdmin),
	} {
		t.Run(name+" updates it", func(t *testing.T) {
			f := newFixture(t)
			want := comment
			want.Body, want.Version, want.UpdatedAt = "Seen once", 4, now
			f.lockComment(actor)
			f.comments.EXPECT().Update(anyCtx, want)

			got, err := f.commentService().Update(t.Context(), actor, tracker.UpdateComment{ID: comment.ID, Body: core.Set("Seen once")})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, want)
			f.WantAudit(commentEntry(actor, core.ActionUpdate, comment.ID, servicetest.Changed("body", `"Seen twice"`, `"Seen once"`)))
		})

		t.Run(name+" deletes it", func(t *testing.T) {
			f := newFixture(t)
			f.lockComment(actor)
			f.comments.EXPECT().Delete(anyCtx, comment)

			servicetest.WantSuccess(t, f.commentService().Delete(t.Context(), actor, comment.ID))

			f.WantAudit(commentEntry(actor, core.ActionDelete, comment.ID, servicetest.Removed("body", `"Seen twice"`)))
		})
	}
}

func TestUpdatingAndDeletingACommentFailAlike(t *testing.T) {
	tests := map[string]struct {
		actor        core.ActorContext
		lookup, want error
	}{
		"for another member":                   {member, nil, core.ErrNotOwner},
		"for an admin without the admin scope": {withScopes(admin, core.ScopeTrackerWrite), nil, core.ErrInsufficientScope},
		"when it is not found":                 {member, tracker.ErrCommentNotFound, tracker.ErrCommentNotFound},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.lockComment(tt.actor).Return(comment, tt.lookup).Times(2)

			_, err := f.commentService().Update(t.Context(), tt.actor, tracker.UpdateComment{ID: comment.ID})

			f.WantFailure(err, tt.want)
			f.WantFailure(f.commentService().Delete(t.Context(), tt.actor, comment.ID), tt.want)
		})
	}

	t.Run("with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockComment(reporter).Times(2)
		f.comments.EXPECT().Update(anyCtx, gomock.Any()).Return(errDisk)
		f.comments.EXPECT().Delete(anyCtx, comment).Return(errDisk)

		_, err := f.commentService().Update(t.Context(), reporter, tracker.UpdateComment{ID: comment.ID, Body: core.Set("Seen once")})

		f.WantFailure(err, core.ErrInternal)
		f.WantFailure(f.commentService().Delete(t.Context(), reporter, comment.ID), core.ErrInternal)
	})
}

func TestUpdateComment(t *testing.T) {
	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockComment(reporter)

		got, err := f.commentService().Update(t.Context(), reporter, tracker.UpdateComment{ID: comment.ID, Version: core.Set(comment.Version)})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, comment)
		f.WantAudit()
	})

	t.Run("refuses a stale version", func(t *testing.T) {
		f := newFixture(t)
		f.lockComment(reporter)

		_, err := f.commentService().Update(t.Context(), reporter, tracker.UpdateComment{ID: comment.ID, Version: core.Set(comment.Version - 1)})

		f.WantFailure(err, core.ErrVersionConflict, "version")
	})

	t.Run("refuses to clear the body", func(t *testing.T) {
		f := newFixture(t)
		f.lockComment(reporter)

		_, err := f.commentService().Update(t.Context(), reporter, tracker.UpdateComment{ID: comment.ID, Body: core.Set("")})

		f.WantFailure(err, core.ErrInvalidContent, "body")
	})
}
