package store_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// move is a source and a target that have a table which the product does not know.
type move struct {
	t      *testing.T
	from   store.Config
	to     store.Config
	source storetest.Org
	target *store.DB
}

func newMove(t *testing.T) move {
	t.Parallel()
	m := move{t: t, from: storetest.SQLite(t), to: storetest.Postgres(t)}
	m.source, m.target = storetest.NewOrg(t, storetest.Open(t, m.from)), storetest.Open(t, m.to)
	storetest.Must(t, exec(t.Context(), m.target, `
		CREATE TABLE widgets (org_id row_id, id BIGINT PRIMARY KEY, parent BIGINT REFERENCES widgets, flag BOOLEAN, raw BYTEA, note TEXT);
		CALL confine_to_org('widgets')`))
	storetest.Must(t, m.source.Write(func(ctx context.Context) error {
		return errors.Join(
			addNote(ctx, m.source, "a note"),
			exec(ctx, m.source.DB, "CREATE TABLE widgets (org_id TEXT, id INTEGER, parent INTEGER, flag INTEGER, raw BLOB, note TEXT)"),
			exec(ctx, m.source.DB, "INSERT INTO widgets VALUES (?, 1, 9007199254740993, 1, x'005cff', ?), (?, 9007199254740993, NULL, 0, NULL, '')",
				m.source.ID, storetest.Prose, m.source.ID),
		)
	}))
	return m
}

func (m move) run() (map[string]int64, error) {
	storetest.Must(m.t, m.source.DB.Close())
	return store.MoveToPostgres(m.t.Context(), m.from.Dir, m.to.URL, quiet)
}

func (m move) ask(query string) []string {
	m.t.Helper()
	org := m.source
	org.DB = m.target
	found, err := storetest.Read(org, func(ctx context.Context) ([]string, error) { return column(ctx, m.target, query) })
	storetest.Must(m.t, err)
	return found
}

const guards = `SELECT concat(conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint WHERE contype = 'f'
	UNION ALL SELECT relname FROM pg_class WHERE relrowsecurity AND relforcerowsecurity ORDER BY 1`

func TestAMoveFindsNewTablesAndLeavesEveryGuardInPlace(t *testing.T) {
	m := newMove(t)
	before := m.ask(guards)

	counts, err := m.run()

	storetest.Must(t, err)
	storetest.WantEqual(t, []int64{counts["widgets"], counts["receipts"]}, []int64{2, 1})
	storetest.WantEqual(t, m.ask("SELECT concat_ws('|', id, parent, flag, raw, note) FROM widgets ORDER BY id"),
		[]string{`1|9007199254740993|t|\x005cff|` + storetest.Prose, "9007199254740993|f|"})
	storetest.WantEqual(t, m.ask(guards), before)
	outside, err := column(t.Context(), m.target, "SELECT note FROM widgets")
	storetest.Must(t, err)
	storetest.WantEqual(t, outside, nil)
}

func TestAFailedMoveLeavesNothing(t *testing.T) {
	for complaint, sabotage := range map[string]string{
		"but 0 arrived": `CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
			CREATE TRIGGER swallow BEFORE INSERT ON widgets FOR EACH ROW EXECUTE FUNCTION swallow()`,
		"no such column":  "ALTER TABLE widgets ADD COLUMN extra TEXT",
		"widgets_id_fkey": "CREATE TABLE kinds (id BIGINT PRIMARY KEY); ALTER TABLE widgets ADD FOREIGN KEY (id) REFERENCES kinds",
		"another version": "DELETE FROM guildhall_migrations WHERE version_id > 13",
	} {
		t.Run(complaint, func(t *testing.T) {
			m := newMove(t)
			storetest.Must(t, exec(t.Context(), m.target, sabotage))
			before := m.ask(guards)

			if _, err := m.run(); err == nil || !strings.Contains(err.Error(), complaint) {
				t.Fatalf("error = %v", err)
			}
			storetest.WantEqual(t, m.ask("SELECT idempotency_key FROM receipts"), nil)
			storetest.WantEqual(t, m.ask(guards), before)
		})
	}
}
