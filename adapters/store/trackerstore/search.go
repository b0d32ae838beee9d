package trackerstore

import (
	"context"
	"database/sql"
	"math"
	"strings"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/terms"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// searchIndex holds, for each ticket, the distinct terms of its title, description
// and comments. Those who change it must hold the ticket's lock.
type searchIndex struct{ db *store.DB }

// searchStatements are one database's. Each ends by taking the org and the ticket.
type searchStatements struct{ update, read string }

const sqliteSeq = "(SELECT seq FROM tickets WHERE org_id = ? AND id = ?)"

var searchSQL = map[sqldb.Dialect]searchStatements{
	sqldb.SQLite: {
		update: "UPDATE ticket_search SET terms = ? WHERE rowid = " + sqliteSeq,
		read:   "SELECT terms FROM ticket_search WHERE rowid = " + sqliteSeq,
	},
	sqldb.Postgres: {
		update: "UPDATE ticket_search SET terms = array_to_tsvector(string_to_array(?, ' ')) WHERE org_id = ? AND ticket_id = ?",
		read:   "SELECT array_to_string(tsvector_to_array(terms), ' ') FROM ticket_search WHERE org_id = ? AND ticket_id = ?",
	},
}

func (s searchIndex) sql() searchStatements { return searchSQL[sqldb.DialectOf(s.db)] }

// extend adds the terms of new comments, without reading the other comments.
func (s searchIndex) extend(ctx context.Context, org core.OrgID, ticket tracker.TicketID, comments ...string) error {
	if err := sqldb.CatchUp(ctx); err != nil {
		return err
	}
	var indexed string
	if err := sqldb.Query(ctx, s.db).Raw(s.sql().read, org, ticket).Scan(&indexed).Error; err != nil {
		return err
	}
	document := newDocument(org)
	document.addIndexed(indexed)
	document.addText(comments...)
	return sqldb.Query(ctx, s.db).Exec(s.sql().update, document.text.String(), org, ticket).Error
}

// rebuild is for when text has gone, since some other text may hold the same terms.
// It takes the ticket's lock itself.
func (s searchIndex) rebuild(ctx context.Context, org core.OrgID, ticket tracker.TicketID) error {
	if err := sqldb.CatchUp(ctx); err != nil {
		return err
	}
	document := newDocument(org)
	for _, texts := range []*gorm.DB{
		sqldb.Columns(sqldb.Locked(sqldb.ByID(ctx, s.db, org, ticket)), "tickets", "title || ' ' || description"),
		sqldb.Columns(sqldb.InOrg(ctx, s.db, org), "comments", "body").Where("ticket_id = ?", ticket).Order("id"),
	} {
		_, err := sqldb.Scan(texts, func(rows *sql.Rows) (struct{}, error) {
			var text string
			err := rows.Scan(&text)
			document.addText(text)
			return struct{}{}, err
		})
		if err != nil {
			return err
		}
	}
	return sqldb.Query(ctx, s.db).Exec(s.sql().update, document.text.String(), org, ticket).Error
}

// search runs a query for tickets, narrowed to a window of those that have every word of text.
func (s searchIndex) search(ctx context.Context, query *gorm.DB, org core.OrgID, text string, window core.Window) ([]tracker.Ticket, error) {
	if err := sqldb.CatchUp(ctx); err != nil {
		return nil, err
	}
	wanted := terms.OfQuery(text)
	if len(wanted) == 0 {
		return nil, nil
	}
	tag := orgTag(org)
	if sqldb.DialectOf(s.db) == sqldb.SQLite {
		return sqldb.Scan(matchSQLite(query, org, `"`+tag+strings.Join(wanted, `" "`+tag)+`"`, window), ticketScanner(org))
	}
	match := "'" + tag + strings.Join(wanted, "' & '"+tag) + "'"
	// The policy needs the terms to use the index. The best plan depends on how common they are.
	const declare = "SELECT set_config('guildhall.search', ?, true), set_config('plan_cache_mode', ?, true)"
	if err := sqldb.Query(ctx, s.db).Exec(declare, match, "force_custom_plan").Error; err != nil {
		return nil, err
	}
	// With the matches in order, only a page of tickets is read, however common the word.
	query = query.Joins("JOIN (SELECT ticket_id AS found FROM ticket_search WHERE terms @@ CAST(? AS tsquery) ORDER BY 1 DESC) matches ON id = found", match)
	found, err := sqldb.Scan(sqldb.NewestFirst(query, "found", window), ticketScanner(org))
	if err != nil {
		return nil, err
	}
	return found, sqldb.Query(ctx, s.db).Exec(declare, "", "auto").Error
}

// matchSQLite lets the index lead, in the order that tickets were stored, so that
// a page of a common word stops early.
func matchSQLite(query *gorm.DB, org core.OrgID, match string, window core.Window) *gorm.DB {
	query.Statement.Table = "ticket_search"
	query = query.Joins("CROSS JOIN tickets ON seq = ticket_search.rowid").Where(sqldb.Expr("ticket_search MATCH ?", match))
	if window.After.ID != "" {
		// If the cursor's ticket has been deleted, the next newer one marks the place.
		query = query.Where("ticket_search.rowid < coalesce((SELECT seq FROM tickets WHERE org_id = ? AND id >= ? ORDER BY id LIMIT 1), ?)",
			org, window.After.ID, int64(math.MaxInt64))
	}
	return query.Order("ticket_search.rowid DESC").Limit(window.Size)
}
