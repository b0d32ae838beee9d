package trackerstore

import (
	"context"
	"database/sql"
	"fmt"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// groupings holds, for each grouping, the column and how to name one of its groups.
var groupings = map[tracker.TimeGrouping]struct{ column, name string }{
	tracker.GroupByProject: {"project_id", "(SELECT p.name FROM projects p WHERE p.org_id = time_entries.org_id AND p.id = project_id)"},
	tracker.GroupByTicket:  {"ticket_id", "coalesce(max(ticket_key), '')"},
	tracker.GroupByWeek:    {"date", "''"},
	// An ID has 26 characters and sorts by time, so this is the name on the newest entry.
	tracker.GroupByMember: {"user_id", "substr(max(id || user_name), 27)"},
}

type timeEntries struct{ db *store.DB }

// NewTimeEntries returns the repository of time entries.
func NewTimeEntries(db *store.DB) tracker.TimeEntryRepository { return timeEntries{db: db} }

func (s timeEntries) Create(ctx context.Context, entry tracker.TimeEntry) error {
	return sqldb.OnMissingParent(sqldb.Query(ctx, s.db).Create(new(newTimeEntryRow(entry))).Error, tracker.ErrProjectNotFound)
}

func (s timeEntries) Get(ctx context.Context, reach core.Reach, id tracker.TimeEntryID) (tracker.TimeEntry, error) {
	return sqldb.One[timeEntryRow](s.within(ctx, reach).Where("id = ?", id), tracker.ErrTimeEntryNotFound)
}

func (s timeEntries) GetForUpdate(ctx context.Context, reach core.Reach, id tracker.TimeEntryID) (tracker.TimeEntry, error) {
	return sqldb.One[timeEntryRow](sqldb.Locked(s.within(ctx, reach).Where("id = ?", id)), tracker.ErrTimeEntryNotFound)
}

func (s timeEntries) List(ctx context.Context, reach core.Reach, filter tracker.TimeFilter, window core.Window) ([]tracker.TimeEntry, error) {
	return sqldb.All[timeEntryRow](sqldb.NewestFirst(s.matching(ctx, reach, filter), "id", window))
}

func (s timeEntries) Update(ctx context.Context, entry tracker.TimeEntry) error {
	err := sqldb.Update(sqldb.ByID(ctx, s.db, entry.OrgID, entry.ID), newTimeEntryRow(entry),
		"project_id", "ticket_id", "ticket_key", "date", "minutes", "description",
		"status", "reviewer_id", "rejection_reason", "version", "updated_at")
	return sqldb.OnMissingParent(err, tracker.ErrProjectNotFound)
}

func (s timeEntries) Delete(ctx context.Context, entry tracker.TimeEntry) error {
	return sqldb.ByID(ctx, s.db, entry.OrgID, entry.ID).Delete(&timeEntryRow{}).Error
}

func (s timeEntries) Sum(ctx context.Context, reach core.Reach, filter tracker.TimeFilter, by tracker.TimeGrouping) ([]tracker.TimeTotal, error) {
	group, known := groupings[by]
	if !known {
		return nil, fmt.Errorf("no grouping is named %q", by)
	}
	query := sqldb.Columns(s.matching(ctx, reach, filter), "time_entries", group.column+", "+group.name+`,
		sum(CASE WHEN user_kind = 'agent' THEN 0 ELSE minutes END), sum(CASE WHEN user_kind = 'agent' THEN minutes ELSE 0 END)`)
	return sqldb.Scan(query.Group("org_id, "+group.column), func(rows *sql.Rows) (total tracker.TimeTotal, err error) {
		err = rows.Scan((*sqldb.Text)(&total.Key), &total.Name, &total.PeopleMinutes, &total.AgentMinutes)
		return total, err
	})
}

func (s timeEntries) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "project_id")
}

func (s timeEntries) matching(ctx context.Context, reach core.Reach, filter tracker.TimeFilter) *gorm.DB {
	query := sqldb.Matching(s.within(ctx, reach), "project_id", filter.ProjectID)
	query = tickets(s).naming(ctx, query, reach, "ticket_id", filter.Ticket)
	query = sqldb.Matching(query, "user_id", filter.UserID)
	if len(filter.Statuses) > 0 {
		query = query.Where("status IN ?", filter.Statuses)
	}
	if filter.From != "" {
		query = query.Where("date >= ?", filter.From)
	}
	if filter.To != "" {
		query = query.Where("date <= ?", filter.To)
	}
	return query
}

type timeEntryRow struct {
	OrgID           core.OrgID
	ID              tracker.TimeEntryID
	ProjectID       core.ProjectID
	TicketID        *tracker.TicketID
	TicketKey       *string
	UserID          core.UserID
	UserKind        core.ActorKind
	UserName        string
	Date            core.Date
	Minutes         int
	Description     string
	Status          tracker.TimeStatus
	ReviewerID      *core.UserID
	RejectionReason string
	Version         core.Version
	CreatedAt       sqldb.Millis
	UpdatedAt       sqldb.Millis
	Origin          *tracker.Origin
}

func (timeEntryRow) TableName() string { return "time_entries" }

func newTimeEntryRow(e tracker.TimeEntry) timeEntryRow {
	return timeEntryRow{
		OrgID:           e.OrgID,
		ID:              e.ID,
		ProjectID:       e.ProjectID,
		TicketID:        sqldb.NullIfZero(e.TicketID),
		TicketKey:       sqldb.NullIfZero(e.TicketKey),
		UserID:          e.UserID,
		UserKind:        e.UserKind,
		UserName:        e.UserName,
		Date:            e.Date,
		Minutes:         e.Minutes,
		Description:     e.Description,
		Status:          e.Status,
		ReviewerID:      sqldb.NullIfZero(e.ReviewerID),
		RejectionReason: e.RejectionReason,
		Version:         e.Version,
		CreatedAt:       sqldb.At(e.CreatedAt),
		UpdatedAt:       sqldb.At(e.UpdatedAt),
	}
}

func (r timeEntryRow) Entity() tracker.TimeEntry {
	return tracker.TimeEntry{
		OrgID:           r.OrgID,
		ID:              r.ID,
		ProjectID:       r.ProjectID,
		TicketID:        sqldb.OrZero(r.TicketID),
		TicketKey:       sqldb.OrZero(r.TicketKey),
		UserID:          r.UserID,
		UserKind:        r.UserKind,
		UserName:        r.UserName,
		Date:            r.Date,
		Minutes:         r.Minutes,
		Description:     r.Description,
		Status:          r.Status,
		ReviewerID:      sqldb.OrZero(r.ReviewerID),
		RejectionReason: r.RejectionReason,
		Version:         r.Version,
		CreatedAt:       r.CreatedAt.Time(),
		UpdatedAt:       r.UpdatedAt.Time(),
	}
}
