package console

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const weekDays = 7

var timeScreens = []screen{
	{path: "/time", view: showTimesheet, forms: map[string]handler{
		"": logTime, "/submit": submitWeek, "/:entry": editTime, "/:entry/submit": submitTime, "/:entry/delete": deleteTime,
	}},
	{path: "/time/approvals", view: showApprovals, forms: map[string]handler{"/:entry/approve": approveTime, "/:entry/reject": rejectTime}},
}

// timesheet is one member's week.
type timesheet struct {
	member  core.UserID
	monday  core.Date
	entries []tracker.TimeEntry
}

func (r *request) today() core.Date { return core.DateOf(r.Clock.Now()) }

func daysAfter(date core.Date, days int) core.Date {
	return core.DateOf(midnight(date).AddDate(0, 0, days))
}

func (r *request) timesheet() timesheet {
	sheet := timesheet{member: cmp.Or(core.UserID(r.query("member")), r.Actor.UserID)}
	if date := r.check.Date("week", cmp.Or(core.Date(r.query("week")), r.today())); r.ok() {
		sheet.monday, _ = date.Week()
	}
	sheet.entries = all(r, where(r.Tracker.Time.List, tracker.TimeFilter{UserID: sheet.member, From: sheet.monday, To: daysAfter(sheet.monday, weekDays-1)}))
	slices.SortFunc(sheet.entries, func(a, b tracker.TimeEntry) int { return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.ID, b.ID)) })
	return sheet
}

// total adds up the entries of a date or, with none, of the week.
func (s timesheet) total(date core.Date) (minutes int) {
	for _, entry := range s.entries {
		if date == "" || entry.Date == date {
			minutes += entry.Minutes
		}
	}
	return minutes
}

func isUnsent(entry tracker.TimeEntry) bool {
	return entry.Status == tracker.TimeDraft || entry.Status == tracker.TimeRejected
}

func isDraft(entry tracker.TimeEntry) bool { return entry.Status == tracker.TimeDraft }

func showTimesheet(r *request) page {
	return page{title: "Timesheet", section: "/time", body: r.timesheetPage(r.timesheet())}
}

func timeFields(entry tracker.TimeEntry, first ...field) []field {
	return append(first,
		input(kindDate, "date", "Date").is(entry.Date).needed().half(),
		input(kindNumber, "minutes", "Minutes").is(either(entry.Minutes == 0, "", strconv.Itoa(entry.Minutes))).needed().half(),
		area("description", "What was done").is(entry.Description))
}

func (r *request) createTimeEntry(ticket tracker.TicketRef) tracker.TimeEntry {
	return ask(r, r.Tracker.Time.Create, tracker.CreateTimeEntry{
		Ticket: ticket, ProjectID: value[core.ProjectID](r, "project_id"),
		Date: value[core.Date](r, "date"), Minutes: r.number("minutes"), Description: r.text("description"),
	})
}

func logTime(r *request) string {
	return "/time?week=" + string(r.createTimeEntry(value[tracker.TicketRef](r, "ticket_id")).Date)
}

func (r *request) entryID() tracker.TimeEntryID { return tracker.TimeEntryID(r.param("entry")) }

func editTime(r *request) string {
	ask(r, r.Tracker.Time.Update, tracker.UpdateTimeEntry{
		ID: r.entryID(), Version: r.version(),
		Date: change[core.Date](r, "date"), Minutes: core.Set(r.number("minutes")), Description: change[string](r, "description"),
	})
	return r.keepQuery("/time")
}

func submitTime(r *request) string {
	ask(r, r.Tracker.Time.Submit, r.entryID())
	return r.keepQuery("/time")
}

func submitWeek(r *request) string {
	for _, entry := range r.timesheet().entries {
		if isDraft(entry) {
			ask(r, r.Tracker.Time.Submit, entry.ID)
		}
	}
	return r.keepQuery("/time")
}

func deleteTime(r *request) string {
	tell(r, r.Tracker.Time.Delete, r.entryID())
	return r.keepQuery("/time")
}

func showApprovals(r *request) page {
	waiting := onePage(r, where(r.Tracker.Time.List, tracker.TimeFilter{Statuses: []tracker.TimeStatus{tracker.TimeSubmitted}}))
	return page{title: "Approvals", section: "/time", body: r.approvalsPage(waiting)}
}

// mayApprove is false for the visitor's own time while there is another admin to ask.
func (r *request) mayApprove(entry tracker.TimeEntry) bool {
	for _, member := range r.everyone() {
		if entry.UserID == r.Actor.UserID && member.UserID != r.Actor.UserID && member.Role.AtLeast(core.RoleAdmin) {
			return false
		}
	}
	return true
}

func approveTime(r *request) string {
	ask(r, r.Tracker.Time.Approve, tracker.ApproveTimeEntry{ID: r.entryID(), Version: r.version()})
	r.notify("Approved.")
	return "/time/approvals"
}

func rejectTime(r *request) string {
	ask(r, r.Tracker.Time.Reject, tracker.RejectTimeEntry{ID: r.entryID(), Version: r.version(), Reason: r.text("reason")})
	r.notify("Sent back.")
	return "/time/approvals"
}
