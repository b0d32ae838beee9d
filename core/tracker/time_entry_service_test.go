package tracker_test

import (
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// draft is the agent's time on the ticket.
var draft = tracker.TimeEntry{
	ID: firstID, OrgID: mocks.OrgID, ProjectID: project.ID, TicketID: ticket.ID, TicketKey: "APP-12",
	UserID: agent.UserID, UserKind: core.ActorAgent, UserName: agent.Name, Date: "2030-01-14", Minutes: 30,
	Status: tracker.TimeDraft, Version: 1, CreatedAt: now, UpdatedAt: now,
}

func (f *fixture) lockEntry(stored tracker.TimeEntry) *gomock.Call {
	return f.entries.EXPECT().GetForUpdate(anyCtx, agent.Reach(), draft.ID).Return(stored, nil)
}

// findPlaces lets the ticket and its project be found, with a ticket in another project, and nothing else.
func (f *fixture) findPlaces() {
	f.findTicket(agent).AnyTimes()
	f.findOther().Return(tracker.Ticket{ID: otherID, ProjectID: "web", Key: tracker.TicketKey{Project: "WEB", Number: 7}}, nil).AnyTimes()
	f.tickets.EXPECT().Get(anyCtx, agent.Reach(), gomock.Any()).Return(tracker.Ticket{}, tracker.ErrTicketNotFound).AnyTimes()
	f.projects.EXPECT().Get(anyCtx, agent.Reach(), project.ID).Return(project, nil).AnyTimes()
	f.projects.EXPECT().Get(anyCtx, agent.Reach(), gomock.Any()).Return(tracker.Project{}, tracker.ErrProjectNotFound).AnyTimes()
}

func timeAudit(by core.ActorContext, action core.Action, changes ...core.Change) core.AuditEntry {
	return servicetest.Entry(by, action, "time_entry", draft.ID, changes...).InProject(project.ID).Under("ticket", core.ID(ticket.ID))
}

func wholeDraft(change func(field, value string) core.Change) []core.Change {
	return []core.Change{
		change("project_id", quoted(project.ID)), change("ticket_id", quoted(ticket.ID)),
		change("date", `"2030-01-14"`), change("minutes", "30"), change("status", `"draft"`),
	}
}

func TestTimeIsLoggedAsADraftAndDeleted(t *testing.T) {
	f := newFixture(t)
	f.findPlaces()
	f.entries.EXPECT().Create(anyCtx, draft)
	f.lockEntry(draft)
	f.entries.EXPECT().Delete(anyCtx, draft)

	got, err := f.timeService().Create(t.Context(), agent, tracker.CreateTimeEntry{Ticket: ticketRef, Date: " 2030-01-14", Minutes: 30})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, draft)
	servicetest.WantSuccess(t, f.timeService().Delete(t.Context(), admin, draft.ID))

	f.WantAudit(timeAudit(agent, core.ActionCreate, wholeDraft(servicetest.Added)...), timeAudit(admin, core.ActionDelete, wholeDraft(servicetest.Removed)...))
}

func TestBadTimeIsRefused(t *testing.T) {
	type input = tracker.CreateTimeEntry
	for name, tt := range map[string]struct {
		edit  func(*input)
		want  error
		field string
	}{
		"no place":                 {func(in *input) { in.ProjectID = "" }, core.ErrInvalidInput, "ticket_id"},
		"an unknown project":       {func(in *input) { in.ProjectID = "gone" }, tracker.ErrProjectNotFound, "project_id"},
		"an unknown ticket":        {func(in *input) { in.Ticket = "APP-99" }, tracker.ErrTicketNotFound, "ticket_id"},
		"another project's ticket": {func(in *input) { in.Ticket = otherRef }, core.ErrInvalidInput, "project_id"},
		"no date":                  {func(in *input) { in.Date = "" }, core.ErrInvalidInput, "date"},
		"no such date":             {func(in *input) { in.Date = "2030-02-29" }, core.ErrInvalidInput, "date"},
		"no minutes":               {func(in *input) { in.Minutes = 0 }, core.ErrInvalidInput, "minutes"},
		"more than a day":          {func(in *input) { in.Minutes = 1441 }, core.ErrInvalidInput, "minutes"},
		"a long description":       {func(in *input) { in.Description = strings.Repeat("x", 2001) }, core.ErrInvalidContent, "description"},
	} {
		t.Run(name, func(t *testing.T) {
			f, in := newFixture(t), input{ProjectID: project.ID, Date: draft.Date, Minutes: 1440}
			f.findPlaces()
			tt.edit(&in)

			f.WantFailure(errOf(f.timeService().Create(t.Context(), agent, in)), tt.want, tt.field)
		})
	}
}

func TestUpdateTimeEntry(t *testing.T) {
	for name, tt := range map[string]struct {
		in   tracker.UpdateTimeEntry
		edit func(*tracker.TimeEntry)
	}{
		"changes its own fields": {
			tracker.UpdateTimeEntry{Date: core.Set[core.Date]("2030-01-13"), Minutes: core.Set(45), Description: core.Set("Review")},
			func(e *tracker.TimeEntry) { e.Date, e.Minutes, e.Description = "2030-01-13", 45, "Review" },
		},
		"follows a ticket to its project": {
			tracker.UpdateTimeEntry{Ticket: core.Set(otherRef)}, func(e *tracker.TimeEntry) { e.ProjectID, e.TicketID, e.TicketKey = "web", otherID, "WEB-7" },
		},
		"stays in the project without its ticket": {
			tracker.UpdateTimeEntry{Ticket: core.Set[tracker.TicketRef]("")}, func(e *tracker.TimeEntry) { e.TicketID, e.TicketKey = "", "" },
		},
	} {
		t.Run(name, func(t *testing.T) {
			f, want := newFixture(t), draft
			want.Version, want.UpdatedAt, tt.in.ID = 2, now.Add(time.Hour), draft.ID
			tt.edit(&want)
			f.Clock.Advance(time.Hour)
			f.findPlaces()
			f.lockEntry(draft)
			f.entries.EXPECT().Update(anyCtx, want)

			servicetest.WantSuccess(t, errOf(f.timeService().Update(t.Context(), agent, tt.in)))
		})
	}

	t.Run("leaves no trace when stale, or when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockEntry(draft).Times(2)

		_, err := f.timeService().Update(t.Context(), agent, tracker.UpdateTimeEntry{ID: draft.ID, Version: core.Set[core.Version](7)})
		f.WantFailure(err, core.ErrVersionConflict, "version")
		got, err := f.timeService().Update(t.Context(), agent, tracker.UpdateTimeEntry{ID: draft.ID, Minutes: core.Set(30)})
		f.WantFailure(err, nil)
		servicetest.WantEqual(t, got, draft)
	})
}

func TestGetAndListTime(t *testing.T) {
	f, filter := newFixture(t), tracker.TimeFilter{UserID: agent.UserID}
	f.entries.EXPECT().Get(anyCtx, viewer.Reach(), draft.ID).Return(draft, nil)
	got, err := f.timeService().Get(t.Context(), viewer, draft.ID)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, draft)

	servicetest.WantPaging(f.Fixture, draft, tracker.TimeEntry{ID: "next"}, firstID,
		func(window core.Window, rows []tracker.TimeEntry) {
			f.entries.EXPECT().List(anyCtx, viewer.Reach(), filter, window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[tracker.TimeEntry], error) {
			return f.timeService().List(t.Context(), viewer, filter, page)
		})
}
