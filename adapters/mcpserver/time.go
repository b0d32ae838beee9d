package mcpserver

import (
	"cmp"
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// TimeEntries is the service behind the tools for logged time.
type TimeEntries interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateTimeEntry) (tracker.TimeEntry, error)
	Submit(ctx context.Context, actor core.ActorContext, id tracker.TimeEntryID) (tracker.TimeEntry, error)
}

type logTime struct {
	Ticket      tracker.TicketRef `json:"ticket,omitempty" jsonschema:"The ticket's key. Give this or project."`
	Project     string            `json:"project,omitempty" jsonschema:"A project's key, for time on no one ticket."`
	Minutes     int               `json:"minutes" jsonschema:"From 1 to 1440."`
	Date        core.Date         `json:"date,omitempty" jsonschema:"YYYY-MM-DD. The default is today in UTC."`
	Description string            `json:"description,omitempty"`
}

type submitTime struct {
	ID tracker.TimeEntryID `json:"id" jsonschema:"What log_time returned."`
}

type timeEntry struct {
	ID      tracker.TimeEntryID `json:"id"`
	Date    core.Date           `json:"date"`
	Minutes int                 `json:"minutes"`
	Status  tracker.TimeStatus  `json:"status"`
}

func showTimeEntry(e tracker.TimeEntry) timeEntry {
	return timeEntry{ID: e.ID, Date: e.Date, Minutes: e.Minutes, Status: e.Status}
}

func timeTools(deps Deps) []tool {
	return []tool{
		define("log_time", tracker.OpCreateTimeEntry, adds, "Log time that you spent, as a draft.", deps.logTime),
		define("submit_time", tracker.OpSubmitTimeEntry, changes, "Hand a draft of your time in for an admin's approval.", deps.submitTime),
	}
}

func (d Deps) logTime(ctx context.Context, actor core.ActorContext, in logTime) (timeEntry, error) {
	project, err := d.projectID(ctx, actor, in.Project)
	if err != nil {
		return timeEntry{}, err
	}
	// A model often does not know the date.
	date := cmp.Or(in.Date, core.DateOf(d.Clock.Now()))
	logged, err := d.Time.Create(ctx, actor, tracker.CreateTimeEntry{
		Ticket: in.Ticket, ProjectID: project, Date: date, Minutes: in.Minutes, Description: in.Description,
	})
	return showTimeEntry(logged), err
}

func (d Deps) submitTime(ctx context.Context, actor core.ActorContext, in submitTime) (timeEntry, error) {
	submitted, err := d.Time.Submit(ctx, actor, in.ID)
	return showTimeEntry(submitted), err
}
