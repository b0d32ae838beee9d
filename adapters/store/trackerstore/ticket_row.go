package trackerstore

import (
	"database/sql"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type ticketRow struct {
	OrgID          core.OrgID
	ID             tracker.TicketID
	ProjectID      core.ProjectID
	ProjectKey     tracker.ProjectKey
	Number         int
	Title          string
	Description    string
	Status         tracker.Status
	Priority       tracker.Priority
	Urgency        int
	ReporterID     core.UserID
	AssigneeID     *core.UserID
	DueDate        *core.Date
	Labels         sqldb.List[tracker.Label]
	ParentID       *tracker.TicketID
	LeaseID        *tracker.LeaseID
	LeaseHolderID  *core.UserID
	LeaseExpiresAt *sqldb.Millis
	Version        core.Version
	CreatedAt      sqldb.Millis
	UpdatedAt      sqldb.Millis

	ImportedReporter *string
	ImportedAssignee *string
	Origin           *tracker.Origin
	OriginDigest     *string
	OriginVersion    *core.Version
}

func (ticketRow) TableName() string { return "tickets" }

func newTicketRow(t tracker.Ticket) ticketRow {
	return ticketRow{
		OrgID:          t.OrgID,
		ID:             t.ID,
		ProjectID:      t.ProjectID,
		ProjectKey:     t.Key.Project,
		Number:         t.Key.Number,
		Title:          t.Title,
		Description:    t.Description,
		Status:         t.Status,
		Priority:       t.Priority,
		Urgency:        urgency(t),
		ReporterID:     t.ReporterID,
		AssigneeID:     sqldb.NullIfZero(t.AssigneeID),
		DueDate:        sqldb.NullIfZero(t.DueDate),
		Labels:         t.Labels,
		ParentID:       sqldb.NullIfZero(t.ParentID),
		LeaseID:        sqldb.NullIfZero(t.Claim.LeaseID),
		LeaseHolderID:  sqldb.NullIfZero(t.Claim.HolderID),
		LeaseExpiresAt: sqldb.NullIfZero(sqldb.At(t.Claim.ExpiresAt)),
		Version:        t.Version,
		CreatedAt:      sqldb.At(t.CreatedAt),
		UpdatedAt:      sqldb.At(t.UpdatedAt),

		ImportedReporter: sqldb.NullIfZero(t.ImportedReporter),
		ImportedAssignee: sqldb.NullIfZero(t.ImportedAssignee),
	}
}

func urgency(t tracker.Ticket) int { return slices.Index(tracker.Priorities(), t.Priority) }

func changedColumns(before, after tracker.Ticket) []string {
	var columns []string
	add := func(changed bool, names ...string) {
		if changed {
			columns = append(columns, names...)
		}
	}
	add(before.Title != after.Title, "title")
	add(before.Description != after.Description, "description")
	add(before.Status != after.Status, "status")
	add(before.Priority != after.Priority, "priority", "urgency")
	add(before.AssigneeID != after.AssigneeID, "assignee_id")
	add(before.ImportedAssignee != after.ImportedAssignee, "imported_assignee")
	add(before.DueDate != after.DueDate, "due_date")
	add(!slices.Equal(before.Labels, after.Labels), "labels")
	add(before.ParentID != after.ParentID, "parent_id")
	add(before.Claim != after.Claim, "lease_id", "lease_holder_id", "lease_expires_at")
	add(before.Version != after.Version, "version", "updated_at")
	return columns
}

// ticketColumns are what ticketScanner reads.
const ticketColumns = `id, project_id, project_key, number, title, description, status, priority, reporter_id,
	assignee_id, due_date, parent_id, lease_id, lease_holder_id, coalesce(lease_expires_at, 0),
	(SELECT string_agg(blocker_id, ' ') FROM ticket_blockers b WHERE b.org_id = tickets.org_id AND b.ticket_id = tickets.id),
	labels, version, created_at, updated_at, imported_reporter, imported_assignee`

// ticketScanner reads tickets by hand, because they are read more than all else.
func ticketScanner(org core.OrgID) func(*sql.Rows) (tracker.Ticket, error) {
	var (
		t                                          = tracker.Ticket{OrgID: org}
		number, expires, version, created, updated int64
		blockers                                   sqldb.Text
	)
	// database/sql fills plain strings and int64s without reflection.
	targets := []any{
		(*string)(&t.ID), (*string)(&t.ProjectID), (*string)(&t.Key.Project), &number,
		&t.Title, &t.Description, (*string)(&t.Status), (*string)(&t.Priority), (*string)(&t.ReporterID),
		(*sqldb.Text)(&t.AssigneeID), (*sqldb.Text)(&t.DueDate), (*sqldb.Text)(&t.ParentID),
		(*sqldb.Text)(&t.Claim.LeaseID), (*sqldb.Text)(&t.Claim.HolderID), &expires,
		&blockers, (*sqldb.List[tracker.Label])(&t.Labels), &version, &created, &updated,
		(*sqldb.Text)(&t.ImportedReporter), (*sqldb.Text)(&t.ImportedAssignee),
	}
	return func(rows *sql.Rows) (tracker.Ticket, error) {
		err := rows.Scan(targets...)
		t.Key.Number, t.Version, t.Claim.ExpiresAt = int(number), core.Version(version), sqldb.Millis(expires).Time()
		t.CreatedAt, t.UpdatedAt = sqldb.Millis(created).Time(), sqldb.Millis(updated).Time()
		t.BlockerIDs = nil
		for id := range strings.FieldsSeq(string(blockers)) {
			t.BlockerIDs = append(t.BlockerIDs, tracker.TicketID(id))
		}
		slices.Sort(t.BlockerIDs)
		return t, err
	}
}
