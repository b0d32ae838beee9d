package tracker_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestUpdateTicketChangesOnlyTheFieldThatIsSet(t *testing.T) {
	tests := map[string]struct {
		in     tracker.UpdateTicket
		edit   func(*tracker.Ticket)
		change core.Change
	}{
		"title": {
			tracker.UpdateTicket{Title: core.Set(" Fix logout "), Version: core.Set(ticket.Version)},
			func(t *tracker.Ticket) { t.Title = "Fix logout" }, servicetest.Changed("title", `"Fix login"`, `"Fix logout"`),
		},
		"status": {
			tracker.UpdateTicket{Status: core.Set[tracker.Status]("DONE")},
			func(t *tracker.Ticket) { t.Status = tracker.StatusDone }, servicetest.Changed("status", `"todo"`, `"done"`),
		},
		"the spelling of a label": {
			tracker.UpdateTicket{Labels: core.Set(labels{"Bug"})},
			func(t *tracker.Ticket) { t.Labels = labels{"Bug"} }, servicetest.Changed("labels", `["bug"]`, `["Bug"]`),
		},
		"no description": {
			tracker.UpdateTicket{Description: core.Set("")},
			func(t *tracker.Ticket) { t.Description = "" }, servicetest.Removed("description", `"It hangs"`),
		},
		"no priority": {
			tracker.UpdateTicket{Priority: core.Set[tracker.Priority]("")},
			func(t *tracker.Ticket) { t.Priority = tracker.PriorityNone }, servicetest.Changed("priority", `"high"`, `"none"`),
		},
		"no assignee": {
			tracker.UpdateTicket{AssigneeID: core.Set[core.UserID]("")},
			func(t *tracker.Ticket) { t.AssigneeID = "" }, servicetest.Removed("assignee_id", `"`+string(agent.UserID)+`"`),
		},
		"no due date": {
			tracker.UpdateTicket{DueDate: core.Set[core.Date]("")},
			func(t *tracker.Ticket) { t.DueDate = "" }, servicetest.Removed("due_date", `"2030-02-01"`),
		},
		"no labels": {
			tracker.UpdateTicket{Labels: core.Set(labels{})},
			func(t *tracker.Ticket) { t.Labels = nil }, servicetest.Removed("labels", `["bug"]`),
		},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			want := ticket
			want.Version, want.UpdatedAt = 4, now
			tt.edit(&want)
			f.lockTicket(agent)
			f.tickets.EXPECT().Update(anyCtx, ticket, want)
			tt.in.Ticket = ticketRef

			got, err := f.ticketService().Update(t.Context(), agent, tt.in)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, want)
			f.WantAudit(servicetest.Entry(agent, core.ActionUpdate, "ticket", ticket.ID, tt.change).InProject(project.ID))
		})
	}
}

func TestUpdateTicketRefusesBadInput(t *testing.T) {
	tests := map[string]struct {
		in    tracker.UpdateTicket
		want  error
		field string
	}{
		"a stale version": {tracker.UpdateTicket{Version: core.Set(ticket.Version - 1)}, core.ErrVersionConflict, "version"},
		"no title":        {tracker.UpdateTicket{Title: core.Set("")}, core.ErrInvalidContent, "title"},
		"no status":       {tracker.UpdateTicket{Status: core.Set[tracker.Status]("")}, core.ErrInvalidInput, "status"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.lockTicket(member)
			tt.in.Ticket = ticketRef

			_, err := f.ticketService().Update(t.Context(), member, tt.in)

			f.WantFailure(err, tt.want, tt.field)
		})
	}
}

func TestUpdateTicket(t *testing.T) {
	reassign := tracker.UpdateTicket{Ticket: ticketRef, AssigneeID: core.Set(admin.UserID)}

	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member)

		got, err := f.ticketService().Update(t.Context(), member, tracker.UpdateTicket{
			Ticket: ticketRef, Status: core.Set[tracker.Status]("TODO"), Labels: core.Set(labels{"bug", "BUG"}),
		})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, ticket)
		f.WantAudit()
	})

	t.Run("sees no change in a repository's empty list of labels", func(t *testing.T) {
		f := newFixture(t)
		unlabelled := ticket
		unlabelled.Labels = labels{}
		f.lockTicket(member).Return(unlabelled, nil)

		got, err := f.ticketService().Update(t.Context(), member, tracker.UpdateTicket{Ticket: ticketRef})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Version, ticket.Version)
		f.WantAudit()
	})

	t.Run("confirms a new assignee", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member)
		f.members.EXPECT().Confirm(anyCtx, member, admin.UserID)
		f.tickets.EXPECT().Update(anyCtx, ticket, gomock.Any())

		got, err := f.ticketService().Update(t.Context(), member, reassign)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.AssigneeID, admin.UserID)
	})

	t.Run("blames an assignee who is not a member", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member)
		f.members.EXPECT().Confirm(anyCtx, member, admin.UserID).Return(errMemberNotFound)

		_, err := f.ticketService().Update(t.Context(), member, reassign)

		f.WantFailure(err, errMemberNotFound, "assignee_id")
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

		_, err := f.ticketService().Update(t.Context(), member, reassign)

		f.WantFailure(err, tracker.ErrTicketNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockTicket(member)
		f.tickets.EXPECT().Update(anyCtx, ticket, gomock.Any()).Return(errDisk)

		_, err := f.ticketService().Update(t.Context(), member, tracker.UpdateTicket{Ticket: ticketRef, Title: core.Set("Fix logout")})

		f.WantFailure(err, core.ErrInternal)
	})
}
