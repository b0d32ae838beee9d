package tracker_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const ticketRef tracker.TicketRef = "APP-12"

func (f *fixture) findTicket(actor core.ActorContext) *gomock.Call {
	return f.tickets.EXPECT().Get(anyCtx, actor.Reach(), ticketRef).Return(ticket, nil)
}

func (f *fixture) lockTicket(actor core.ActorContext) *gomock.Call {
	return f.tickets.EXPECT().GetForUpdate(anyCtx, actor.Reach(), ticketRef).Return(ticket, nil)
}

func TestGetTicket(t *testing.T) {
	t.Run("finds one within reach", func(t *testing.T) {
		f, actor := newFixture(t), limitedTo(viewer, project.ID)
		f.findTicket(actor)

		got, err := f.ticketService().Get(t.Context(), actor, ticketRef)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, ticket)
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.findTicket(viewer).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

		_, err := f.ticketService().Get(t.Context(), viewer, ticketRef)

		f.WantFailure(err, tracker.ErrTicketNotFound)
	})
}

func TestListTickets(t *testing.T) {
	f, actor := newFixture(t), limitedTo(viewer, project.ID)

	servicetest.WantPaging(f.Fixture, ticket, tracker.Ticket{ID: firstID}, core.ID(ticket.ID),
		func(window core.Window, rows []tracker.Ticket) {
			f.tickets.EXPECT().List(anyCtx, actor.Reach(), tracker.TicketFilter{}, now, window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[tracker.Ticket], error) {
			return f.ticketService().List(t.Context(), actor, tracker.TicketFilter{}, page)
		})
}

func TestDeleteTicket(t *testing.T) {
	for name, actor := range map[string]core.ActorContext{
		"its reporter": withScopes(member, core.ScopeTrackerWrite),
		"an admin":     withScopes(admin, core.ScopeTrackerAdmin),
	} {
		t.Run("by "+name+" audits what it was", func(t *testing.T) {
			f := newFixture(t)
			f.lockTicket(actor)
			f.tickets.EXPECT().Delete(anyCtx, ticket)

			servicetest.WantSuccess(t, f.ticketService().Delete(t.Context(), actor, ticketRef))

			f.WantAudit(servicetest.Entry(actor, core.ActionDelete, "ticket", ticket.ID,
				servicetest.Removed("key", `"APP-12"`), servicetest.Removed("title", `"Fix login"`), servicetest.Removed("description", `"It hangs"`),
				servicetest.Removed("status", `"todo"`), servicetest.Removed("priority", `"high"`), servicetest.Removed("assignee_id", `"`+string(agent.UserID)+`"`),
				servicetest.Removed("due_date", `"2030-02-01"`), servicetest.Removed("labels", `["bug"]`),
			).InProject(project.ID))
			f.wantDiscard(time.Time{}, tracker.DiscardBlobs{ProjectID: project.ID, TicketID: ticket.ID})
		})
	}

	t.Run("refuses its assignee", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(agent)

		f.WantFailure(f.ticketService().Delete(t.Context(), agent, ticketRef), core.ErrNotOwner)
	})

	t.Run("refuses an admin without the admin scope", func(t *testing.T) {
		f, actor := newFixture(t), withScopes(admin, core.ScopeTrackerWrite)
		f.lockTicket(actor)

		f.WantFailure(f.ticketService().Delete(t.Context(), actor, ticketRef), core.ErrInsufficientScope)
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

		f.WantFailure(f.ticketService().Delete(t.Context(), member, ticketRef), tracker.ErrTicketNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member)
		f.tickets.EXPECT().Delete(anyCtx, ticket).Return(errDisk)

		f.WantFailure(f.ticketService().Delete(t.Context(), member, ticketRef), core.ErrInternal)
	})
}
