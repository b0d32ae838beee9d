package tracker_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var nextKey = tracker.TicketKey{Project: "APP", Number: 13}

func (f *fixture) takeNumber(actor core.ActorContext) *gomock.Call {
	return f.projects.EXPECT().NextTicketKey(anyCtx, actor.Reach(), project.ID).Return(nextKey, nil)
}

func TestCreateTicket(t *testing.T) {
	minimal := tracker.CreateTicket{ProjectID: project.ID, Title: "Add search"}
	assigned := tracker.CreateTicket{ProjectID: project.ID, Title: "Add search", AssigneeID: agent.UserID}

	t.Run("stores and audits it under the next number", func(t *testing.T) {
		f := newFixture(t)
		want := tracker.Ticket{
			ID: firstID, OrgID: reporter.OrgID, ProjectID: project.ID, Key: nextKey,
			Title: "Add search", Description: "By title\n", Status: tracker.StatusInProgress, Priority: tracker.PriorityUrgent,
			ReporterID: reporter.UserID, AssigneeID: agent.UserID, DueDate: "2030-03-01", Labels: labels{"api", "UI"},
			Version: 1, CreatedAt: now, UpdatedAt: now,
		}
		f.takeNumber(reporter)
		f.members.EXPECT().Confirm(anyCtx, reporter, agent.UserID)
		f.tickets.EXPECT().Create(anyCtx, want)

		got, err := f.ticketService().Create(t.Context(), reporter, tracker.CreateTicket{
			ProjectID: project.ID, Title: " Add search ", Description: "By title\n", Status: " In_Progress", Priority: "URGENT",
			AssigneeID: agent.UserID, DueDate: " 2030-03-01", Labels: labels{"UI", "api", "ui"},
		})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(reporter, core.ActionCreate, "ticket", firstID,
			servicetest.Added("key", `"APP-13"`), servicetest.Added("title", `"Add search"`), servicetest.Added("description", `"By title\n"`),
			servicetest.Added("status", `"in_progress"`), servicetest.Added("priority", `"urgent"`), servicetest.Added("assignee_id", `"`+string(agent.UserID)+`"`),
			servicetest.Added("due_date", `"2030-03-01"`), servicetest.Added("labels", `["api","UI"]`),
		).InProject(project.ID))
	})

	t.Run("needs only a project and a title", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(agent)
		f.tickets.EXPECT().Create(anyCtx, gomock.Any())

		_, err := f.ticketService().Create(t.Context(), agent, minimal)

		servicetest.WantSuccess(t, err)
		f.WantAudit(servicetest.Entry(agent, core.ActionCreate, "ticket", firstID,
			servicetest.Added("key", `"APP-13"`), servicetest.Added("title", `"Add search"`), servicetest.Added("status", `"todo"`), servicetest.Added("priority", `"none"`),
		).InProject(project.ID))
	})

	t.Run("takes text at its longest", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter)
		f.tickets.EXPECT().Create(anyCtx, gomock.Any())

		_, err := f.ticketService().Create(t.Context(), reporter, tracker.CreateTicket{
			ProjectID: project.ID, Title: strings.Repeat("é", 500), Description: strings.Repeat("é", 100_000),
		})

		servicetest.WantSuccess(t, err)
	})

	t.Run("refuses text that is too long", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter)

		_, err := f.ticketService().Create(t.Context(), reporter, tracker.CreateTicket{
			ProjectID: project.ID, Title: strings.Repeat("a", 501), Description: strings.Repeat("a", 100_001),
		})

		f.WantFailure(err, core.ErrInvalidContent, "title", "description")
	})

	t.Run("names every bad field at once", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter)

		_, err := f.ticketService().Create(t.Context(), reporter, tracker.CreateTicket{
			ProjectID: project.ID, Title: "Add search", Status: "open", Priority: "p1", DueDate: "2030-02-30", Labels: labels{""},
		})

		f.WantFailure(err, core.ErrInvalidInput, "status", "priority", "due_date", "labels[0]")
	})

	t.Run("fails for a project that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter).Return(tracker.TicketKey{}, tracker.ErrProjectNotFound)

		_, err := f.ticketService().Create(t.Context(), reporter, minimal)

		f.WantFailure(err, tracker.ErrProjectNotFound)
	})

	t.Run("blames an assignee who is not a member", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter)
		f.members.EXPECT().Confirm(anyCtx, reporter, agent.UserID).Return(errMemberNotFound)

		_, err := f.ticketService().Create(t.Context(), reporter, assigned)

		f.WantFailure(err, errMemberNotFound, "assignee_id")
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.takeNumber(reporter)
		f.tickets.EXPECT().Create(anyCtx, gomock.Any()).Return(errDisk)

		_, err := f.ticketService().Create(t.Context(), reporter, minimal)

		f.WantFailure(err, core.ErrInternal)
	})
}

func TestCreateTicketAgainUnderTheSameKey(t *testing.T) {
	request := tracker.CreateTicket{ProjectID: project.ID, Title: "Add search", DueDate: "2030-03-01", Labels: labels{"ui"}, IdempotencyKey: "key-1"}
	createOnce := func(t *testing.T) (*fixture, tracker.Ticket) {
		f := newFixture(t)
		f.takeNumber(reporter).Times(1)
		f.tickets.EXPECT().Create(anyCtx, gomock.Any()).Times(1)
		first, err := f.ticketService().Create(t.Context(), reporter, request)
		servicetest.WantSuccess(t, err)
		return f, first
	}

	t.Run("returns the first ticket", func(t *testing.T) {
		f, first := createOnce(t)

		again, err := f.ticketService().Create(t.Context(), reporter, request)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, again, first)
		servicetest.WantEqual(t, len(f.Audited()), 1)
	})

	t.Run("refuses a different ticket", func(t *testing.T) {
		f, _ := createOnce(t)
		different := request
		different.Title = "Add filters"

		_, err := f.ticketService().Create(t.Context(), reporter, different)

		servicetest.WantError(t, err, core.ErrIdempotencyKeyReused)
		servicetest.WantEqual(t, len(f.Audited()), 1)
	})

	t.Run("shows nothing to a credential that does not reach the project", func(t *testing.T) {
		f, _ := createOnce(t)

		got, err := f.ticketService().Create(t.Context(), limitedTo(reporter, "other"), request)

		servicetest.WantError(t, err, tracker.ErrProjectNotFound)
		servicetest.WantEqual(t, got, tracker.Ticket{})
	})
}
