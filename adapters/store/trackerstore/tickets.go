package trackerstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type tickets struct{ db *store.DB }

// NewTickets returns the repository of tickets.
func NewTickets(db *store.DB) tracker.TicketRepository { return tickets{db: db} }

func (s tickets) Create(ctx context.Context, ticket tracker.Ticket) error {
	if err := sqldb.Query(ctx, s.db).Create(new(newTicketRow(ticket))).Error; err != nil {
		return err
	}
	return s.indexLabels(ctx, ticket)
}

func (s tickets) Get(ctx context.Context, reach core.Reach, ref tracker.TicketRef) (tracker.Ticket, error) {
	return sqldb.ScanOne(s.find(ctx, reach, ref), tracker.ErrTicketNotFound, ticketScanner(reach.OrgID()))
}

func (s tickets) GetForUpdate(ctx context.Context, reach core.Reach, ref tracker.TicketRef) (tracker.Ticket, error) {
	return sqldb.ScanOne(sqldb.Locked(s.find(ctx, reach, ref)), tracker.ErrTicketNotFound, ticketScanner(reach.OrgID()))
}

func (s tickets) List(ctx context.Context, reach core.Reach, filter tracker.TicketFilter, window core.Window) ([]tracker.Ticket, error) {
	query, order := s.within(ctx, reach), "id"
	query = sqldb.Matching(query, "project_id", filter.ProjectID)
	query = sqldb.Matching(query, "assignee_id", filter.AssigneeID)
	if len(filter.Statuses) > 0 {
		query = query.Where("status IN ?", filter.Statuses)
	}
	if filter.Label != "" {
		// Ordering by the label's own index lets a page stop early, rare label or common.
		query, order = query.Joins("JOIN ticket_labels USING (org_id)").Where("label = ? AND ticket_id = id", filter.Label), "ticket_id"
	}
	return sqldb.Scan(sqldb.NewestFirst(query, order, window), ticketScanner(reach.OrgID()))
}

func (s tickets) Update(ctx context.Context, ticket tracker.Ticket) error {
	err := sqldb.Update(sqldb.ByID(ctx, s.db, ticket.OrgID, ticket.ID), newTicketRow(ticket),
		"title", "description", "status", "priority", "assignee_id", "due_date", "labels", "version", "updated_at")
	if err != nil {
		return err
	}
	if err := sqldb.InOrg(ctx, s.db, ticket.OrgID).Where("ticket_id = ?", ticket.ID).Delete(&labelRow{}).Error; err != nil {
		return err
	}
	return s.indexLabels(ctx, ticket)
}

func (s tickets) Delete(ctx context.Context, ticket tracker.Ticket) error {
	return sqldb.ByID(ctx, s.db, ticket.OrgID, ticket.ID).Delete(&ticketRow{}).Error
}

func (s tickets) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.Columns(sqldb.InReach(ctx, s.db, reach, "project_id"), "tickets", ticketColumns)
}

func (s tickets) find(ctx context.Context, reach core.Reach, ref tracker.TicketRef) *gorm.DB {
	if key, ok := ref.Key(); ok {
		return s.within(ctx, reach).Where("project_key = ? AND number = ?", key.Project, key.Number)
	}
	return s.within(ctx, reach).Where(sqldb.Expr("id = ?", ref))
}

func (s tickets) indexLabels(ctx context.Context, ticket tracker.Ticket) error {
	if len(ticket.Labels) == 0 {
		return nil
	}
	rows := make([]labelRow, len(ticket.Labels))
	for i, label := range ticket.Labels {
		rows[i] = labelRow{OrgID: ticket.OrgID, Label: core.Fold(label), TicketID: ticket.ID}
	}
	return sqldb.Query(ctx, s.db).Create(&rows).Error
}

type labelRow struct {
	OrgID    core.OrgID
	Label    tracker.Label
	TicketID tracker.TicketID
}

func (labelRow) TableName() string { return "ticket_labels" }
