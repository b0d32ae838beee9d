package trackerstore

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var errParentGone = core.BlameField("parent_id", tracker.ErrTicketNotFound)

var (
	ticketByID  = sqldb.NewStatement("SELECT " + ticketColumns + " FROM tickets WHERE org_id = ? AND id = ?")
	ticketByKey = sqldb.NewStatement("SELECT " + ticketColumns + " FROM tickets WHERE org_id = ? AND project_key = ? AND number = ?")
)

type tickets struct{ db *store.DB }

// NewTickets returns the repository of tickets.
func NewTickets(db *store.DB) tracker.TicketRepository { return tickets{db: db} }

func (s tickets) Create(ctx context.Context, ticket tracker.Ticket) error {
	if err := sqldb.Insert(ctx, s.db, newTicketRow(ticket)); err != nil {
		return sqldb.OnMissingParent(err, errParentGone)
	}
	if err := searchIndex(s).add(ctx, newSearchRow(ticket)); err != nil {
		return err
	}
	return sqldb.Insert(ctx, s.db, labelRowsOf(ticket)...)
}

func (s tickets) Get(ctx context.Context, reach core.Reach, ref tracker.TicketRef) (tracker.Ticket, error) {
	query := ticketByID.With(ctx, s.db, string(reach.OrgID()), string(ref))
	if key, isKey := ref.Key(); isKey {
		query = ticketByKey.With(ctx, s.db, string(reach.OrgID()), string(key.Project), key.Number)
	}
	ticket, err := sqldb.ScanOne(query, tracker.ErrTicketNotFound, ticketScanner(reach.OrgID()))
	if err == nil && !reach.Projects().Contains(ticket.ProjectID) {
		return tracker.Ticket{}, tracker.ErrTicketNotFound
	}
	return ticket, err
}

func (s tickets) GetForUpdate(ctx context.Context, reach core.Reach, ref tracker.TicketRef) (tracker.Ticket, error) {
	return sqldb.ScanOne(sqldb.Locked(s.find(ctx, reach, ref)), tracker.ErrTicketNotFound, ticketScanner(reach.OrgID()))
}

func (s tickets) Update(ctx context.Context, before, after tracker.Ticket) error {
	// Naming only what changed spares the indexes on all the rest.
	if columns := changedColumns(before, after); len(columns) > 0 {
		if err := sqldb.Update(sqldb.ByID(ctx, s.db, after.OrgID, after.ID), newTicketRow(after), columns...); err != nil {
			return sqldb.OnMissingParent(err, errParentGone)
		}
	}
	if !slices.Equal(before.Labels, after.Labels) {
		if err := sqldb.InOrg(ctx, s.db, after.OrgID).Where("ticket_id = ?", after.ID).Delete(&labelRow{}).Error; err != nil {
			return err
		}
		if err := sqldb.Insert(ctx, s.db, labelRowsOf(after)...); err != nil {
			return err
		}
	}
	if before.Title != after.Title || before.Description != after.Description {
		return searchIndex(s).rebuild(ctx, after.OrgID, after.ID)
	}
	return nil
}

func (s tickets) Delete(ctx context.Context, ticket tracker.Ticket) error {
	if err := sqldb.CatchUp(ctx); err != nil {
		return err
	}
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

// naming narrows a query to the rows whose column holds a ticket's ID, unless ref is empty.
func (s tickets) naming(ctx context.Context, query *gorm.DB, reach core.Reach, column string, ref tracker.TicketRef) *gorm.DB {
	if _, isKey := ref.Key(); isKey {
		return query.Where(column+" = (?)", sqldb.Columns(s.find(ctx, reach, ref), "tickets", "id"))
	}
	return sqldb.Matching(query, column, ref)
}

func labelRowsOf(ticket tracker.Ticket) []labelRow {
	rows := make([]labelRow, len(ticket.Labels))
	for i, label := range ticket.Labels {
		rows[i] = labelRow{OrgID: ticket.OrgID, Label: core.Fold(label), TicketID: ticket.ID}
	}
	return rows
}

type labelRow struct {
	OrgID    core.OrgID
	Label    tracker.Label
	TicketID tracker.TicketID
}

func (labelRow) TableName() string { return "ticket_labels" }
