package trackerstore

import (
	"context"
	"database/sql"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var (
	seqOfTicket = sqldb.NewStatement("SELECT " + sqliteSeq)
	insertAtSeq = sqldb.NewStatement("INSERT INTO ticket_search (terms, rowid) VALUES (?, ?)")
)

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

// add may be postponed, so whatever else uses the index must catch up first.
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
			seq, err := sqldb.ScanOne(seqOfTicket.With(ctx, s.db, string(row.OrgID), string(row.TicketID)), nil, sqldb.Value[sql.NullInt64])
			// A ticket that has been deleted since has none.
			if seq.Valid {
				err = insertAtSeq.Exec(ctx, s.db, row.Terms, seq.Int64)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
