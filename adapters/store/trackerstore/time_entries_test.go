package trackerstore_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) addEntry(ticket tracker.Ticket, edits ...func(*tracker.TimeEntry)) tracker.TimeEntry {
	f.t.Helper()
	entry := tracker.TimeEntry{
		ID: storetest.NewID[tracker.TimeEntryID](), OrgID: f.org.ID, ProjectID: ticket.ProjectID, TicketID: ticket.ID, TicketKey: ticket.Key.String(),
		UserID: storetest.NewID[core.UserID](), UserKind: core.ActorPerson, UserName: "A member",
		Date: "2030-01-15", Minutes: 30, Description: storetest.Prose,
		Status: tracker.TimeRejected, ReviewerID: storetest.NewID[core.UserID](), RejectionReason: storetest.Prose,
		Version: 1, CreatedAt: earlier, UpdatedAt: now,
	}
	for _, edit := range edits {
		edit(&entry)
	}
	storetest.Must(f.t, storetest.Save(f.org, f.entries.Create, entry))
	return entry
}

func (f *fixture) checkEntries(reach core.Reach, filter tracker.TimeFilter, want ...tracker.TimeEntry) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]tracker.TimeEntry, error) {
		return f.entries.List(ctx, reach, filter, window)
	})
}

func (f *fixture) checkTotals(reach core.Reach, filter tracker.TimeFilter, by tracker.TimeGrouping, want ...tracker.TimeTotal) {
	f.t.Helper()
	got, err := storetest.Read(f.org, func(ctx context.Context) ([]tracker.TimeTotal, error) { return f.entries.Sum(ctx, reach, filter, by) })
	storetest.Must(f.t, err)
	slices.SortFunc(got, func(a, b tracker.TimeTotal) int { return strings.Compare(a.Key, b.Key) })
	storetest.WantEqual(f.t, got, want)
}

func TestTimeEntryRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, web, all := f.addProject("APP"), f.addProject("WEB"), f.org.Reach()
		ticket := f.addTicket(app)
		entry, bystander := f.addEntry(ticket), f.addEntry(ticket)
		storetest.WantComplete(t, entry)
		storetest.CheckFound(t, f.org, f.entries.Get, all, entry.ID, entry)
		storetest.CheckReach(t, f.org, app.ID, entry.ID, tracker.ErrTimeEntryNotFound, f.entries.Get, f.entries.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (tracker.TimeEntry, error) {
			return f.entries.GetForUpdate(ctx, all, entry.ID)
		})

		entry.ProjectID, entry.TicketID, entry.TicketKey, entry.Date, entry.Minutes, entry.Description = web.ID, "", "", "2030-01-16", 1440, ""
		entry.Status, entry.ReviewerID, entry.RejectionReason, entry.Version, entry.UpdatedAt = tracker.TimeSubmitted, "", "", 2, later
		storetest.Must(t, storetest.Save(f.org, f.entries.Update, entry))
		f.checkEntries(all, tracker.TimeFilter{}, bystander, entry)

		storetest.Must(t, storetest.Save(f.org, f.entries.Delete, entry))
		f.checkEntries(all, tracker.TimeFilter{}, bystander)
	})
}

func TestTimeOutlivesItsTicketButNotItsProject(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		ticket := f.addTicket(app)
		entry := f.addEntry(ticket)

		storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, ticket))
		f.checkEntries(f.org.Reach(), tracker.TimeFilter{Ticket: ticket.ID.Ref()}, entry)

		storetest.Must(t, storetest.Save(f.org, f.projects.Delete, app))
		f.checkEntries(f.org.Reach(), tracker.TimeFilter{})
		storetest.WantError(t, storetest.Save(f.org, f.entries.Create, entry), tracker.ErrProjectNotFound)
	})
}

func TestTimeIsFilteredAndTotalled(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		app, web, all := f.addProject("APP"), f.addProject("WEB"), f.org.Reach()
		ticket := f.addTicket(app)
		first := f.addEntry(ticket, func(e *tracker.TimeEntry) { e.UserName = "The old name" })
		byAgent := f.addEntry(ticket, func(e *tracker.TimeEntry) { e.UserKind, e.Minutes, e.Date = core.ActorAgent, 5, "2030-01-16" })
		last := f.addEntry(tracker.Ticket{ProjectID: web.ID}, func(e *tracker.TimeEntry) {
			e.TicketKey, e.UserID, e.Status, e.Minutes, e.Date = "", first.UserID, tracker.TimeDraft, 100, "2030-01-16"
		})
		type (
			filter = tracker.TimeFilter
			total  = tracker.TimeTotal
		)

		f.checkEntries(all, filter{ProjectID: web.ID}, last)
		f.checkEntries(all, filter{Ticket: " app-1"}, byAgent, first)
		f.checkEntries(all, filter{UserID: first.UserID}, last, first)
		f.checkEntries(all, filter{From: "2030-01-16", Statuses: []tracker.TimeStatus{"rejected", "approved"}}, byAgent)
		f.checkEntries(all, filter{To: "2030-01-15"}, first)

		f.checkTotals(all, filter{}, "project", total{Key: string(app.ID), Name: app.Name, PeopleMinutes: 30, AgentMinutes: 5}, total{Key: string(web.ID), Name: web.Name, PeopleMinutes: 100})
		f.checkTotals(all, filter{}, "ticket", total{PeopleMinutes: 100}, total{Key: string(ticket.ID), Name: "APP-1", PeopleMinutes: 30, AgentMinutes: 5})
		f.checkTotals(all, filter{}, "week", total{Key: "2030-01-15", PeopleMinutes: 30}, total{Key: "2030-01-16", PeopleMinutes: 100, AgentMinutes: 5})
		f.checkTotals(all, filter{UserID: first.UserID}, "member", total{Key: string(first.UserID), Name: last.UserName, PeopleMinutes: 130})
		for _, reach := range storetest.BeyondReach(f.org, app.ID) {
			f.checkEntries(reach, filter{})
			f.checkTotals(reach, filter{}, "project")
		}
	})
}
