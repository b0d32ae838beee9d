package tracker

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityTimeEntry is a time entry's type in the audit log.
const EntityTimeEntry core.EntityType = "time_entry"

const (
	maxEntryMinutes    = 24 * 60
	maxEntryTextLength = 2000
)

// TimeEntryID identifies a time entry.
type TimeEntryID core.ID

// TimeStatus is how far a time entry is on its way to approval.
type TimeStatus string

// The statuses of a time entry.
const (
	TimeDraft     TimeStatus = "draft"
	TimeSubmitted TimeStatus = "submitted"
	TimeApproved  TimeStatus = "approved"
	TimeRejected  TimeStatus = "rejected"
)

// TimeStatuses returns every status of a time entry.
func TimeStatuses() []TimeStatus {
	return []TimeStatus{TimeDraft, TimeSubmitted, TimeApproved, TimeRejected}
}

// TimeEntry is time that one member spent on one day.
type TimeEntry struct {
	ID        TimeEntryID
	OrgID     core.OrgID
	ProjectID core.ProjectID
	// TicketID and TicketKey are empty for time on the project as a whole. They
	// stay when the ticket is deleted, as UserName does when the member leaves.
	TicketID    TicketID
	TicketKey   string
	UserID      core.UserID
	UserKind    core.ActorKind
	UserName    string
	Date        core.Date
	Minutes     int
	Description string
	Status      TimeStatus
	// ReviewerID is who approved or rejected it, and RejectionReason why they did the latter.
	ReviewerID      core.UserID
	RejectionReason string
	Version         core.Version
	CreatedAt       time.Time
	UpdatedAt       time.Time
}

// CreateTimeEntry is the input of [TimeEntryService.Create]. It needs a ticket
// or a project.
type CreateTimeEntry struct {
	Ticket      TicketRef
	ProjectID   core.ProjectID
	Date        core.Date
	Minutes     int
	Description string
}

// UpdateTimeEntry is the input of [TimeEntryService.Update]. A new ticket brings
// its project with it.
type UpdateTimeEntry struct {
	ID          TimeEntryID
	Version     core.Optional[core.Version]
	Ticket      core.Optional[TicketRef]
	ProjectID   core.Optional[core.ProjectID]
	Date        core.Optional[core.Date]
	Minutes     core.Optional[int]
	Description core.Optional[string]
}

// ApproveTimeEntry is the input of [TimeEntryService.Approve].
type ApproveTimeEntry struct {
	ID      TimeEntryID
	Version core.Optional[core.Version]
}

// RejectTimeEntry is the input of [TimeEntryService.Reject].
type RejectTimeEntry struct {
	ID      TimeEntryID
	Version core.Optional[core.Version]
	Reason  string
}

// Position returns the entry's place in a list.
func (e TimeEntry) Position() core.Position { return core.Position{ID: core.ID(e.ID)} }

// newTimeEntry returns a draft that is not yet checked, nor placed on a project.
func newTimeEntry(actor core.ActorContext, in CreateTimeEntry, id core.ID, now time.Time) TimeEntry {
	name, kind := actor.Member()
	return TimeEntry{
		ID:          TimeEntryID(id),
		OrgID:       actor.OrgID,
		UserID:      actor.UserID,
		UserKind:    kind,
		UserName:    name,
		Date:        in.Date,
		Minutes:     in.Minutes,
		Description: in.Description,
		Status:      TimeDraft,
		Version:     1,
		CreatedAt:   now,
		UpdatedAt:   now,
	}
}

func (e TimeEntry) updated(in UpdateTimeEntry) (TimeEntry, error) {
	if err := cmp.Or(e.requireEditable(), e.Version.Require(in.Version)); err != nil {
		return TimeEntry{}, err
	}
	e.Date = in.Date.Or(e.Date)
	e.Minutes = in.Minutes.Or(e.Minutes)
	e.Description = in.Description.Or(e.Description)
	return e.checked()
}

func (e TimeEntry) submitted() (TimeEntry, error) {
	err := e.requireEditable()
	e.Status, e.ReviewerID, e.RejectionReason = TimeSubmitted, "", ""
	return e, err
}

func (e TimeEntry) reviewed(reviewer core.UserID, verdict TimeStatus, expected core.Optional[core.Version]) (TimeEntry, error) {
	switch {
	case e.Status == TimeApproved:
		return TimeEntry{}, ErrTimeEntryApproved
	case e.Status != TimeSubmitted:
		return TimeEntry{}, ErrTimeEntryNotSubmitted
	}
	e.Status, e.ReviewerID = verdict, reviewer
	return e, e.Version.Require(expected)
}

// requireEditable refuses a submitted entry too, so that what is approved is what was read.
func (e TimeEntry) requireEditable() error {
	switch e.Status {
	case TimeApproved:
		return ErrTimeEntryApproved
	case TimeSubmitted:
		return ErrTimeEntrySubmitted
	default:
		return nil
	}
}

func (e TimeEntry) checked() (TimeEntry, error) {
	var check core.Check
	e.Date = check.Date("date", e.Date)
	check.That(e.Date != "", "date", "must not be blank")
	e.Minutes = check.Between("minutes", e.Minutes, 1, maxEntryMinutes)
	e.Description = check.Text("description", e.Description, 0, maxEntryTextLength)
	return e, check.Err()
}

func (e TimeEntry) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("project_id", e.ProjectID),
		core.Field("ticket_id", e.TicketID),
		core.Field("date", e.Date),
		core.Field("minutes", e.Minutes),
		core.Field("description", e.Description),
		core.Field("status", e.Status),
		core.Field("rejection_reason", e.RejectionReason),
	}
}

func (e TimeEntry) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	entry := core.RecordAudit(actor, EntityTimeEntry, e.ID, action, changes).InProject(e.ProjectID)
	if e.TicketID == "" {
		return entry
	}
	return entry.Under(EntityTicket, core.ID(e.TicketID))
}
