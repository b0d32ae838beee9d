package trackerstore

import (
	"context"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var insertIntoSQLite = sqldb.NewStatement("INSERT INTO ticket_search (terms, rowid) VALUES (?, " + sqliteSeq + ")")

// searchRow is what the index holds for a new ticket.
type searchRow struct {
	OrgID    core.OrgID
	TicketID tracker.TicketID
	Terms    string
}

func (searchRow) TableName() string { return "ticket_search" }

func newSearchRow(ticket tracker.Ticket, comments ...string) searchRow {
	document := newDocument(ticket.OrgID)
	document.addText(ticket.Title, ticket.Description)
	document.addText(comments...)
	return searchRow{OrgID: ticket.OrgID, TicketID: ticket.ID, Terms: document.text.String()}
}

// add may be postponed, so whatever else uses the index, or deletes a ticket, must catch up first.
func (s searchIndex) add(ctx context.Context, rows ...searchRow) error {
	if sqldb.DialectOf(s.db) == sqldb.Postgres {
		for i, row := range rows {
			if row.Terms != "" {
				rows[i].Terms = "'" + strings.ReplaceAll(row.Terms, " ", "' '") + "'"
			}
		}
		return sqldb.Insert(ctx, s.db, rows...)
	}
	return sqldb.Postpone(ctx, func() error {
		for _, row := range rows {
			if err := insertIntoSQLite.Exec(ctx, s.db, row.Terms, string(row.OrgID), string(row.TicketID)); err != nil {
				return err
			}
		}
		return nil
	})
}
