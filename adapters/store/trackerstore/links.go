package trackerstore

import (
	"context"
	"database/sql"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Each walks from one ticket, and finds another. UNION visits a ticket once, and
// CROSS JOIN tells SQLite to follow the links rather than read them all.
const (
	findAncestor = `WITH RECURSIVE above (id) AS (
		SELECT parent_id FROM tickets WHERE org_id = @org AND id = @from
		UNION SELECT t.parent_id FROM above CROSS JOIN tickets t WHERE t.org_id = @org AND t.id = above.id
	) SELECT 1 FROM above WHERE id = @to`
	findBlocker = `WITH RECURSIVE ahead (id) AS (
		SELECT blocker_id FROM ticket_blockers WHERE org_id = @org AND ticket_id = @from
		UNION SELECT b.blocker_id FROM ahead CROSS JOIN ticket_blockers b WHERE b.org_id = @org AND b.ticket_id = ahead.id
	) SELECT 1 FROM ahead WHERE id = @to`
)

type links struct{ db *store.DB }

// NewGraph returns what answers for the links between tickets.
func NewGraph(db *store.DB) tracker.TicketGraph { return links{db: db} }

// NewBlockers returns the repository of blockers.
func NewBlockers(db *store.DB) tracker.BlockerRepository { return links{db: db} }

func (s links) Lock(ctx context.Context, org core.OrgID) error {
	return sqldb.LockName(ctx, s.db, "ticket graph "+string(org))
}

func (s links) HasAncestor(ctx context.Context, org core.OrgID, ticket, ancestor tracker.TicketID) (bool, error) {
	return s.leadsTo(ctx, findAncestor, org, ticket, ancestor)
}

func (s links) WaitsOn(ctx context.Context, org core.OrgID, ticket, blocker tracker.TicketID) (bool, error) {
	return s.leadsTo(ctx, findBlocker, org, ticket, blocker)
}

func (s links) Add(ctx context.Context, ticket tracker.Ticket, blocker tracker.TicketID) error {
	err := sqldb.Query(ctx, s.db).Create(&blockerRow{OrgID: ticket.OrgID, TicketID: ticket.ID, BlockerID: blocker}).Error
	return sqldb.OnMissingParent(err, tracker.ErrTicketNotFound)
}

func (s links) Remove(ctx context.Context, ticket tracker.Ticket, blocker tracker.TicketID) error {
	return sqldb.InOrg(ctx, s.db, ticket.OrgID).Where("ticket_id = ? AND blocker_id = ?", ticket.ID, blocker).Delete(&blockerRow{}).Error
}

func (s links) leadsTo(ctx context.Context, walk string, org core.OrgID, from, to tracker.TicketID) (bool, error) {
	return sqldb.Exists(ctx, s.db, walk, sql.Named("org", org), sql.Named("from", from), sql.Named("to", to))
}

type blockerRow struct {
	OrgID     core.OrgID
	TicketID  tracker.TicketID
	BlockerID tracker.TicketID
}

func (blockerRow) TableName() string { return "ticket_blockers" }
