package store_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/migrations"
)

var quiet = slog.New(slog.DiscardHandler)

func migrationNames(t *testing.T, dialect sqldb.Dialect) []string {
	t.Helper()
	names, err := fs.Glob(migrations.Files, string(dialect)+"/*")
	storetest.Must(t, err)
	for i, name := range names {
		names[i] = path.Base(name)
	}
	return names
}

func applied(t *testing.T, db *store.DB) []string {
	t.Helper()
	versions, err := column(t.Context(), db, "SELECT version_id FROM guildhall_migrations WHERE version_id > 0 ORDER BY id")
	storetest.Must(t, err)
	return versions
}

func TestMigrationsAreNumberedAlikeWithoutGaps(t *testing.T) {
	names := migrationNames(t, sqldb.SQLite)
	storetest.WantEqual(t, migrationNames(t, sqldb.Postgres), names)
	for i, name := range names {
		if prefix := fmt.Sprintf("%05d_", i+1); !strings.HasPrefix(name, prefix) {
			t.Errorf("%s should begin with %s", name, prefix)
		}
	}
}

// differsByDesign matches the tables of libraries, and what each database does in
// its own way: search, and freeing the children of a deleted ticket.
var differsByDesign = regexp.MustCompile(`^(guildhall_migrations|river_|ticket_search|tickets seq |tickets tickets$)`)

func TestBothDatabasesHaveTheSameSchema(t *testing.T) {
	sqlite, postgres := storetest.Open(t, storetest.SQLite(t)), storetest.Open(t, storetest.SharedPostgres(t))
	describe := func(t *testing.T, db *store.DB, query string) []string {
		t.Helper()
		lines, err := column(t.Context(), db, query)
		storetest.Must(t, err)
		if len(lines) == 0 {
			t.Fatalf("nothing found by %s", query)
		}
		return slices.Sorted(slices.Values(slices.DeleteFunc(lines, differsByDesign.MatchString)))
	}

	for name, queries := range map[string]struct{ sqlite, postgres string }{
		"columns": {
			`SELECT t.name || ' ' || c.name || ' ' || c.type || iif(c."notnull", ' NOT NULL', '')
			FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%'`,
			`SELECT table_name || ' ' || column_name || ' ' ||
				CASE WHEN data_type IN ('bigint', 'boolean') THEN 'INTEGER' WHEN data_type = 'bytea' THEN 'BLOB' ELSE upper(data_type) END ||
				CASE is_nullable WHEN 'NO' THEN ' NOT NULL' ELSE '' END
			FROM information_schema.columns WHERE table_schema = current_schema()`,
		},
		"unique keys": {
			`SELECT t.name || ' ' || (SELECT group_concat(name, ', ' ORDER BY seqno) FROM pragma_index_info(i.name))
			FROM sqlite_schema t, pragma_index_list(t.name) i WHERE t.type = 'table' AND i."unique"`,
			`SELECT tablename || ' ' || substring(indexdef FROM '\(([^)]*)\)')
			FROM pg_indexes WHERE schemaname = current_schema() AND indexdef LIKE 'CREATE UNIQUE%'`,
		},
		"foreign keys": {
			`SELECT t.name || ' ' || k."table" || iif(k.on_delete = 'CASCADE', ' CASCADE', '')
			FROM sqlite_schema t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table' AND k.seq = 0`,
			`SELECT conrelid::regclass || ' ' || confrelid::regclass || CASE confdeltype WHEN 'c' THEN ' CASCADE' ELSE '' END
			FROM pg_constraint WHERE contype = 'f'`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			storetest.WantEqual(t, describe(t, postgres, queries.postgres), describe(t, sqlite, queries.sqlite))
		})
	}
}

func TestParallelOpensMigrateOnce(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		storetest.Must(t, errors.Join(storetest.Race(6, func(int) error {
			db, err := store.Open(t.Context(), config, quiet)
			if err != nil {
				return err
			}
			return db.Close()
		})...))

		storetest.WantEqual(t, len(applied(t, storetest.Open(t, config))), len(migrationNames(t, sqldb.SQLite)))
	})
}

func TestNewerDatabaseIsRefusedUntouched(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		org := storetest.NewOrg(t, storetest.Open(t, config))
		storetest.Must(t, org.Write(func(ctx context.Context) error {
			return errors.Join(
				exec(ctx, org.DB, "UPDATE guildhall_migrations SET version_id = 99999 WHERE version_id = 3"),
				exec(ctx, org.DB, "DROP TABLE settings"),
			)
		}))
		before := applied(t, org.DB)

		_, err := store.Open(t.Context(), config, quiet)

		if err == nil || !strings.Contains(err.Error(), "99999") {
			t.Fatalf("error = %v, want one that names the version", err)
		}
		storetest.WantEqual(t, applied(t, org.DB), before)
		_, err = column(t.Context(), org.DB, "SELECT key FROM settings")
		wantRefused(t, "reading the table that only a migration would bring back", err)
	})
}

func TestOpenExistingMakesNothing(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		for range 2 {
			_, err := store.OpenExisting(t.Context(), config)
			storetest.WantError(t, err, store.ErrNoDatabase)
		}
		storetest.WantEqual(t, modesIn(t, config.Dir), nil)

		storetest.Open(t, config)
		db, err := store.OpenExisting(t.Context(), config)
		storetest.Must(t, err)
		version, err := sqldb.SchemaVersion(t.Context(), db)
		storetest.Must(t, errors.Join(err, db.Close()))
		storetest.WantEqual(t, int(version), len(migrationNames(t, sqldb.SQLite)))
	})
}
