package trackerstore

import (
	"context"
	"database/sql"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type exports struct{ db *store.DB }

// NewExports returns what reads a project's tickets in bulk.
func NewExports(db *store.DB) tracker.ExportRepository { return exports{db: db} }

func (s exports) Tickets(ctx context.Context, project tracker.Project, after, limit int) ([]tracker.Ticket, error) {
	query := sqldb.Columns(sqldb.InOrg(ctx, s.db, project.OrgID), "tickets", ticketColumns).Where("project_key = ? AND number > ?", project.Key, after)
	found, err := sqldb.Scan(query.Order("number").Limit(limit), ticketScanner(project.OrgID))
	// The key may have passed to another project since this one was read.
	return slices.DeleteFunc(found, func(t tracker.Ticket) bool { return t.ProjectID != project.ID }), err
}

func (s exports) Comments(ctx context.Context, org core.OrgID, tickets []tracker.TicketID) ([]tracker.Comment, error) {
	return sqldb.All[commentRow](sqldb.InOrg(ctx, s.db, org).Where("ticket_id IN ?", tickets).Order("ticket_id, id"))
}

func (s exports) Keys(ctx context.Context, reach core.Reach, tickets []tracker.TicketID) (map[tracker.TicketID]tracker.TicketKey, error) {
	keys := map[tracker.TicketID]tracker.TicketKey{}
	query := sqldb.Columns(sqldb.InReach(ctx, s.db, reach, "project_id"), "tickets", "id, project_key, number").Where("id IN ?", tickets)
	_, err := sqldb.Scan(query, func(rows *sql.Rows) (id tracker.TicketID, err error) {
		var key tracker.TicketKey
		err = rows.Scan(&id, &key.Project, &key.Number)
		keys[id] = key
		return id, err
	})
	return keys, err
}
