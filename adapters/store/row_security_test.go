package store_test

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// tablesOfTheInstallation hold nothing that belongs to an org or a person. Nor do
// River's, beyond IDs.
var tablesOfTheInstallation = []string{"guildhall_migrations", "master_keys", "model_files", "model_pulls", "settings"}

// onPostgres runs test on the shared PostgreSQL database, through a pool of its own.
func onPostgres(t *testing.T, test func(t *testing.T, org storetest.Org)) {
	t.Helper()
	test(t, storetest.NewOrg(t, storetest.Open(t, storetest.SharedPostgres(t))))
}

func TestQueryThatOmitsTheOrgSeesOnlyItsOwn(t *testing.T) {
	onPostgres(t, func(t *testing.T, org storetest.Org) {
		neighbour := org.Neighbour()
		storetest.Must(t, org.Write(func(ctx context.Context) error { return addNote(ctx, org, "ours") }))
		storetest.Must(t, neighbour.Write(func(ctx context.Context) error { return addNote(ctx, neighbour, "theirs") }))
		everyNote := func(ctx context.Context) ([]string, error) {
			return column(ctx, org.DB, "SELECT idempotency_key FROM receipts")
		}

		seen, err := storetest.Read(org, everyNote)
		storetest.Must(t, err)
		storetest.WantEqual(t, seen, []string{"ours"})

		seen, err = everyNote(t.Context())
		storetest.Must(t, err)
		storetest.WantEqual(t, seen, nil)

		wantRefused(t, "a row for another org", org.Write(func(ctx context.Context) error { return addNote(ctx, neighbour, "planted") }))
		wantRefused(t, "moving a row to another org", org.Write(func(ctx context.Context) error {
			return exec(ctx, org.DB, "UPDATE receipts SET org_id = ?", neighbour.ID)
		}))
		storetest.Must(t, org.Write(func(ctx context.Context) error { return exec(ctx, org.DB, "DELETE FROM receipts") }))
		wantNotes(t, org)
		wantNotes(t, neighbour, "theirs")
	})
}

func TestEveryTableIsConfined(t *testing.T) {
	onPostgres(t, func(t *testing.T, org storetest.Org) {
		const tables = "SELECT relname FROM pg_class c WHERE relkind IN ('r', 'p') AND relnamespace = current_schema()::regnamespace AND "

		open, err := column(t.Context(), org.DB, tables+"NOT (relrowsecurity AND relforcerowsecurity) AND relname !~ '^river_' ORDER BY 1")
		storetest.Must(t, err)
		storetest.WantEqual(t, open, tablesOfTheInstallation)

		unconfined, err := column(t.Context(), org.DB, tables+`
			EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname = 'org_id') AND
			NOT (relforcerowsecurity AND EXISTS (SELECT FROM pg_policy WHERE polrelid = c.oid AND polname = 'own_org'))`)
		storetest.Must(t, err)
		for _, table := range unconfined {
			t.Errorf("%s has an org_id: add CALL confine_to_org('%[1]s') to its migration", table)
		}

		loose, err := column(t.Context(), org.DB, `SELECT policyname || ' on ' || tablename FROM pg_policies
			WHERE coalesce(qual, with_check) !~ 'current_(org|purpose)\(\)'`)
		storetest.Must(t, err)
		for _, policy := range loose {
			t.Errorf("the policy %s depends on neither the org nor a purpose", policy)
		}
	})
}

func TestPurposeEndsWithItsQuery(t *testing.T) {
	onPostgres(t, func(t *testing.T, org storetest.Org) {
		purpose := func(ctx context.Context) ([]string, error) {
			return column(ctx, org.DB, "SELECT coalesce(current_purpose(), 'none')")
		}
		var during []string

		after, err := storetest.Call(org, func(ctx context.Context) ([]string, error) {
			_, err := sqldb.Across(ctx, org.DB, "accounts", func(ctx context.Context) (_ struct{}, err error) {
				during, err = purpose(ctx)
				return struct{}{}, errors.Join(err, core.ErrNotOwner)
			})
			if !errors.Is(err, core.ErrNotOwner) {
				return nil, err
			}
			return purpose(ctx)
		})

		storetest.Must(t, err)
		storetest.WantEqual(t, append(during, after...), []string{"accounts", "none"})
	})
}

func TestNoOrgOrPurposeStaysOnAPooledConnection(t *testing.T) {
	onPostgres(t, func(t *testing.T, org storetest.Org) {
		connection := func(ctx context.Context) ([]string, error) { return column(ctx, org.DB, "SELECT pg_backend_pid()") }

		for name, use := range map[string]func() ([]string, error){
			"a read":    func() ([]string, error) { return storetest.Read(org, connection) },
			"a write":   func() ([]string, error) { return storetest.Call(org, connection) },
			"a purpose": func() ([]string, error) { return sqldb.Across(t.Context(), org.DB, "accounts", connection) },
		} {
			used, err := use()
			storetest.Must(t, err)
			left, err := column(t.Context(), org.DB, "SELECT concat(pg_backend_pid(), current_org(), current_purpose())")
			storetest.Must(t, err)
			if left[0] != used[0] {
				t.Errorf("after %s on connection %s, the next statement saw %s", name, used[0], left[0])
			}
		}
	})
}

func TestOpenWarnsOnlyWhenTheRoleBypassesRowSecurity(t *testing.T) {
	config := storetest.SharedPostgres(t)
	warnings := func() string {
		var log strings.Builder
		db, err := store.Open(t.Context(), config, slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn})))
		storetest.Must(t, err)
		storetest.Must(t, db.Close())
		return log.String()
	}
	storetest.WantEqual(t, warnings(), "")

	config.URL = asSuperuser(t, config.URL)
	if got := warnings(); !strings.Contains(got, "row-level security") {
		t.Errorf("a superuser was warned with %q", got)
	}
}

func asSuperuser(t *testing.T, database core.Secret) core.Secret {
	t.Helper()
	address, err := url.Parse(database.Reveal())
	storetest.Must(t, err)
	if !strings.HasPrefix(address.Query().Get("host"), "/tmp/guildhall-pg.") {
		t.Skip("only the throwaway cluster of make test has a superuser that tests may use")
	}
	address.User = url.User("postgres")
	return core.Secret(address.String())
}
