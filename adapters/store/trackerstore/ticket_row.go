package trackerstore

import (
	"database/sql"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type ticketRow struct {
	OrgID       core.OrgID
	ID          tracker.TicketID
	ProjectID   core.ProjectID
	ProjectKey  tracker.ProjectKey
	Number      int
	Title       string
	Description string
	Status      tracker.Status
	Priority    tracker.Priority
	ReporterID  core.UserID
	AssigneeID  *core.UserID
	DueDate     *core.Date
	Labels      sqldb.List[tracker.Label]
	Version     core.Version
	CreatedAt   sqldb.Millis
	UpdatedAt   sqldb.Millis
}

func (ticketRow) TableName() string { return "tickets" }

func newTicketRow(t tracker.Ticket) ticketRow {
	return ticketRow{
		OrgID:       t.OrgID,
		ID:          t.ID,
		ProjectID:   t.ProjectID,
		ProjectKey:  t.Key.Project,
		Number:      t.Key.Number,
		Title:       t.Title,
		Description: t.Description,
		Status:      t.Status,
		Priority:    t.Priority,
		ReporterID:  t.ReporterID,
		AssigneeID:  sqldb.NullIfZero(t.AssigneeID),
		DueDate:     sqldb.NullIfZero(t.DueDate),
		Labels:      t.Labels,
		Version:     t.Version,
		CreatedAt:   sqldb.At(t.CreatedAt),
		UpdatedAt:   sqldb.At(t.UpdatedAt),
	}
}

// ticketColumns are what ticketScanner reads.
const ticketColumns = `id, project_id, project_key, number, title, description, status, priority,
	reporter_id, coalesce(assignee_id, ''), coalesce(due_date, ''), labels, version, created_at, updated_at`

// ticketScanner reads tickets by hand, because they are read more than all else.
func ticketScanner(org core.OrgID) func(*sql.Rows) (tracker.Ticket, error) {
	var (
		t                                 = tracker.Ticket{OrgID: org}
		number, version, created, updated int64
	)
	// database/sql fills plain strings and int64s without reflection.
	targets := []any{
		(*string)(&t.ID), (*string)(&t.ProjectID), (*string)(&t.Key.Project), &number,
		&t.Title, &t.Description, (*string)(&t.Status), (*string)(&t.Priority),
		(*string)(&t.ReporterID), (*string)(&t.AssigneeID), (*string)(&t.DueDate),
		(*sqldb.List[tracker.Label])(&t.Labels), &version, &created, &updated,
	}
	return func(rows *sql.Rows) (tracker.Ticket, error) {
		err := rows.Scan(targets...)
		t.Key.Number, t.Version = int(number), core.Version(version)
		t.CreatedAt, t.UpdatedAt = sqldb.Millis(created).Time(), sqldb.Millis(updated).Time()
		return t, err
	}
}
