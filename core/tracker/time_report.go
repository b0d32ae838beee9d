package tracker

import (
	"cmp"
	"maps"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// TimeFilter narrows time entries to those that meet all of its fields. A zero
// field narrows nothing.
type TimeFilter struct {
	ProjectID core.ProjectID
	// Ticket matches the time of a deleted ticket only by its ID.
	Ticket TicketRef
	UserID core.UserID
	// Statuses matches an entry that has any of them.
	Statuses []TimeStatus
	// From and To are both inclusive.
	From core.Date
	To   core.Date
}

// TimeGrouping is what a report has a row for each of.
type TimeGrouping string

// The groupings of a report.
const (
	GroupByProject TimeGrouping = "project"
	GroupByMember  TimeGrouping = "member"
	GroupByTicket  TimeGrouping = "ticket"
	GroupByWeek    TimeGrouping = "week"
)

// TimeGroupings returns every grouping.
func TimeGroupings() []TimeGrouping {
	return []TimeGrouping{GroupByProject, GroupByMember, GroupByTicket, GroupByWeek}
}

// ReportTime is the input of [TimeEntryService.Report]. GroupBy defaults to project.
type ReportTime struct {
	Filter  TimeFilter
	GroupBy TimeGrouping
}

// TimeTotal is the time of one group, split by who spent it.
type TimeTotal struct {
	// Key is the group's ID or, for a week, the date of its Monday. It is empty
	// for the time that is on no ticket.
	Key string
	// Name is what people call the group, such as APP-12 or 2030-W03.
	Name          string
	PeopleMinutes int64
	AgentMinutes  int64
}

// Minutes returns the time of people and agents together.
func (t TimeTotal) Minutes() int64 { return t.PeopleMinutes + t.AgentMinutes }

// TimeReport is time by group: weeks in their order, and otherwise the most first.
type TimeReport struct {
	GroupBy TimeGrouping
	Rows    []TimeTotal
	Total   TimeTotal
}

func (f TimeFilter) checked(check *core.Check) TimeFilter {
	f.Statuses = core.AnyOf(check, "status", f.Statuses, TimeStatuses())
	f.From, f.To = check.Date("from", f.From), check.Date("to", f.To)
	check.That(f.To == "" || f.From <= f.To, "to", "must not be before from")
	return f
}

func (in ReportTime) checked() (ReportTime, error) {
	var check core.Check
	in.Filter = in.Filter.checked(&check)
	in.GroupBy = core.OneOf(&check, "group_by", cmp.Or(core.Fold(in.GroupBy), GroupByProject), TimeGroupings())
	if len(in.Filter.Statuses) == 0 {
		in.Filter.Statuses = []TimeStatus{TimeApproved, TimeDraft, TimeSubmitted}
	}
	return in, check.Err()
}

func (t TimeTotal) plus(other TimeTotal) TimeTotal {
	t.PeopleMinutes += other.PeopleMinutes
	t.AgentMinutes += other.AgentMinutes
	return t
}

func newTimeReport(by TimeGrouping, totals []TimeTotal) TimeReport {
	report := TimeReport{GroupBy: by}
	if by == GroupByWeek {
		report.Rows = weekly(totals)
	} else {
		report.Rows = slices.SortedFunc(slices.Values(totals), func(a, b TimeTotal) int {
			return cmp.Or(cmp.Compare(b.Minutes(), a.Minutes()), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Key, b.Key))
		})
	}
	for _, row := range report.Rows {
		report.Total = report.Total.plus(row)
	}
	return report
}

// weekly folds the totals of days into those of ISO weeks.
func weekly(days []TimeTotal) []TimeTotal {
	weeks := map[string]TimeTotal{}
	for _, day := range days {
		monday, name := core.Date(day.Key).Week()
		weeks[name] = TimeTotal{Key: string(monday), Name: name}.plus(weeks[name]).plus(day)
	}
	return slices.SortedFunc(maps.Values(weeks), func(a, b TimeTotal) int { return cmp.Compare(a.Key, b.Key) })
}
