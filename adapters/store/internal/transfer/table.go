package transfer

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
)

// table says how to fill one of PostgreSQL's tables.
type table struct {
	name    string
	columns []string
	// values and from are the parts of SQLite's query for those columns.
	values, from string
	// replaced tables get rows when a server merely starts, which do not count as data.
	replaced bool
}

// exceptions are the tables that cannot be copied column for column into an empty twin.
var exceptions = map[string]table{
	// A term has no quote in it, so quoting each one spells a tsvector.
	"ticket_search": {
		columns: []string{"org_id", "ticket_id", "terms"},
		values:  `org_id, id, iif(terms = '', '', '''' || replace(terms, ' ', ''' ''') || '''')`,
		from:    "tickets JOIN ticket_search ON ticket_search.rowid = seq",
	},
	// Only jobs still to be done matter. No worker runs, so a running one is a crash's, and is due again.
	"river_job": {
		columns:  []string{"kind", "args", "queue", "priority", "attempt", "max_attempts", "scheduled_at", "state"},
		values:   "kind, json(args), queue, priority, attempt, max_attempts, strftime('%Y-%m-%dT%H:%M:%fZ', scheduled_at), iif(state = 'running', 'available', state)",
		from:     "river_job WHERE finalized_at IS NULL",
		replaced: true,
	},
	"master_keys": {replaced: true},
}

// tableNames leaves out what each database keeps for itself: its migrations, the
// workings of its search index, and the job queue's state other than the jobs.
func tableNames(ctx context.Context, source *sqldb.DB) (names []string, err error) {
	err = sqldb.Query(ctx, source).Raw(`SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ('table', 'virtual')
		AND name NOT GLOB 'sqlite_*' AND name <> 'guildhall_migrations' AND (name NOT GLOB 'river_*' OR name = 'river_job') ORDER BY 1`).Scan(&names).Error
	return names, err
}

func describe(ctx context.Context, tx pgx.Tx, name string) (table, error) {
	t := exceptions[name]
	if t.name = name; t.columns != nil {
		return t, nil
	}
	const columns = "SELECT array_agg(attname::text) FROM pg_attribute WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''"
	err := tx.QueryRow(ctx, columns, quote(name)).Scan(&t.columns)
	// SQLite would take an unknown name for text, unless it is qualified.
	t.values, t.from = quoteAll("t.", t.columns), quote(name)+" AS t"
	return t, err
}

func (t table) requireEmpty(ctx context.Context, tx pgx.Tx) error {
	if t.replaced {
		_, err := tx.Exec(ctx, "DELETE FROM "+quote(t.name))
		return err
	}
	count, err := t.countIn(ctx, tx)
	if err == nil && count > 0 {
		err = fmt.Errorf("the PostgreSQL database is not empty: its table %s has rows", t.name)
	}
	return err
}

// copy returns the count of rows, which it has asked of both databases.
func (t table) copy(ctx context.Context, source *sqldb.DB, tx pgx.Tx) (int64, error) {
	if err := t.stream(ctx, source, tx); err != nil {
		return 0, err
	}
	var want int64
	if err := sqldb.Query(ctx, source).Raw("SELECT count(*) FROM " + t.from).Scan(&want).Error; err != nil {
		return 0, err
	}
	got, err := t.countIn(ctx, tx)
	if err != nil {
		return 0, err
	}
	if got != want {
		return 0, fmt.Errorf("it has %d rows in SQLite, but %d arrived", want, got)
	}
	_, err = tx.Exec(ctx, "ANALYZE "+quote(t.name))
	return got, err
}

func (t table) countIn(ctx context.Context, tx pgx.Tx) (count int64, err error) {
	err = tx.QueryRow(ctx, "SELECT count(*) FROM "+quote(t.name)).Scan(&count)
	return count, err
}
