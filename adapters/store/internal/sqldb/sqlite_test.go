package sqldb_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// notebook is an SQLite database with one table.
type notebook struct {
	*sqldb.DB
	t *testing.T
}

func openNotebook(t *testing.T) notebook {
	t.Helper()
	db, err := sqldb.OpenSQLite(t.Context(), filepath.Join(t.TempDir(), "notebook.db"))
	storetest.Must(t, err)
	t.Cleanup(func() { storetest.Must(t, db.Close()) })
	n := notebook{DB: db, t: t}
	storetest.Must(t, n.write(func(ctx context.Context) error { return n.exec(ctx, "CREATE TABLE notes (text TEXT UNIQUE)") }))
	return n
}

func (n notebook) write(fn func(context.Context) error) error { return n.Write(n.t.Context(), "", fn) }

func (n notebook) exec(ctx context.Context, statement string, args ...any) error {
	return sqldb.Query(ctx, n.DB).Exec(statement, args...).Error
}

func (n notebook) add(ctx context.Context, text string) error {
	return n.exec(ctx, "INSERT INTO notes VALUES (?)", text)
}

func (n notebook) column(ctx context.Context, query string) (values []string, err error) {
	err = sqldb.Query(ctx, n.DB).Raw(query).Scan(&values).Error
	return values, err
}

func (n notebook) wantNotes(want ...string) {
	n.t.Helper()
	got, err := n.column(n.t.Context(), "SELECT text FROM notes ORDER BY rowid")
	storetest.Must(n.t, err)
	storetest.WantEqual(n.t, got, want)
}

func TestWriterIsDurable(t *testing.T) {
	n := openNotebook(t)
	const synchronousFull = "2"

	for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": synchronousFull, "foreign_keys": "1"} {
		var got []string
		storetest.Must(t, n.write(func(ctx context.Context) (err error) {
			got, err = n.column(ctx, "PRAGMA "+pragma)
			return err
		}))
		storetest.WantEqual(t, got, []string{want})
	}
}

func TestFullDiskIsAnOutageThatPasses(t *testing.T) {
	n := openNotebook(t)
	storetest.Must(t, n.write(func(ctx context.Context) error { return n.exec(ctx, "PRAGMA max_page_count = 20") }))

	err := n.write(func(ctx context.Context) error {
		return n.exec(ctx, "INSERT INTO notes VALUES (hex(zeroblob(100000)))")
	})

	storetest.WantError(t, err, core.ErrDatabaseUnavailable)
	storetest.Must(t, n.write(func(ctx context.Context) error { return n.add(ctx, "small") }))
	n.wantNotes("small")
}

func TestStatementWorksAfterItsFailureAndItsEviction(t *testing.T) {
	n := openNotebook(t)

	storetest.Must(t, n.write(func(ctx context.Context) error {
		err := errors.Join(n.add(ctx, "first"), sqldb.OnDuplicate(n.add(ctx, "first"), nil), n.add(ctx, "second"))
		for i := range 300 {
			err = errors.Join(err, n.exec(ctx, fmt.Sprint("SELECT ", i)))
		}
		return errors.Join(err, n.add(ctx, "third"))
	}))

	n.wantNotes("first", "second", "third")
}

func TestQueryCanRunWhileItsOwnRowsAreOpen(t *testing.T) {
	n := openNotebook(t)
	const query = "SELECT 'a' UNION ALL SELECT 'b'"
	var pairs []string

	storetest.Must(t, n.write(func(ctx context.Context) (err error) {
		pairs, err = sqldb.Scan(sqldb.Query(ctx, n.DB).Raw(query), func(rows *sql.Rows) (outer string, _ error) {
			inner, err := n.column(ctx, query)
			err = errors.Join(err, rows.Scan(&outer))
			return fmt.Sprint(outer, inner), err
		})
		return err
	}))

	storetest.WantEqual(t, pairs, []string{"a[a b]", "b[a b]"})
}
