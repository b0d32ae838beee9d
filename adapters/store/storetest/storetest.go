// Package storetest gives tests real databases of both kinds, and the checks
// that every repository must pass.
//
// Most tests need only an org of their own, which [EachOrg] gives in a database
// that the package shares. One that touches what spans orgs takes an empty
// database from [Each].
package storetest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
)

// postgresVariable holds the URL of a PostgreSQL server on which tests may make
// databases. Its role should not be a superuser, or row-level security would not bind it.
const postgresVariable = "GUILDHALL_TEST_POSTGRES"

// Each runs test in parallel on an empty SQLite database and an empty PostgreSQL
// one. The config's Dir is a temporary folder for both.
func Each(t *testing.T, test func(t *testing.T, config store.Config)) {
	t.Helper()
	onBoth(t, SQLite, Postgres, test)
}

func onBoth(t *testing.T, sqlite, postgres func(testing.TB) store.Config, test func(*testing.T, store.Config)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, sqlite(t))
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		test(t, postgres(t))
	})
}

// SQLite returns an empty SQLite database, which is removed after the test.
func SQLite(t testing.TB) store.Config {
	t.Helper()
	return store.Config{Dir: t.TempDir()}
}

// Postgres returns an empty PostgreSQL database, which is dropped after the test.
// Without a server it skips the test or, when the variable CI is set, fails it.
func Postgres(t testing.TB) store.Config {
	t.Helper()
	return PostgresOn(t, postgresServer(t))
}

// PostgresOn is [Postgres] on the server at a URL.
func PostgresOn(t testing.TB, server string) store.Config {
	t.Helper()
	address, drop, err := createPostgres(server)
	Must(t, err)
	t.Cleanup(func() { Must(t, drop()) })
	return store.Config{URL: address, Dir: t.TempDir()}
}

// Open opens and migrates a database, and closes it after the test.
func Open(t testing.TB, config store.Config) *store.DB {
	t.Helper()
	db, err := store.Open(t.Context(), config, slog.New(slog.NewTextHandler(t.Output(), nil)))
	if err != nil {
		t.Fatalf("open the database: %v", err)
	}
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Errorf("close the database: %v", err)
		}
	})
	return db
}

func postgresServer(t testing.TB) string {
	t.Helper()
	server := os.Getenv(postgresVariable)
	if server == "" && os.Getenv("CI") != "" {
		t.Fatal("CI needs PostgreSQL, but " + postgresVariable + " is not set")
	}
	if server == "" {
		t.Skip("no PostgreSQL: run make test, or set " + postgresVariable)
	}
	return server
}

func createPostgres(server string) (database core.Secret, drop func() error, err error) {
	address, err := url.Parse(server)
	if err != nil {
		return "", nil, errors.New(postgresVariable + " is not a URL")
	}
	name := "guildhall_test_" + strings.ToLower(rand.Text())
	address.Path = "/" + name
	drop = func() error {
		// FORCE is refused while a worker of the server's own is in the database. Without it, that worker is told to leave.
		if administer(server, "DROP DATABASE "+name+" WITH (FORCE)") == nil {
			return nil
		}
		return administer(server, "DROP DATABASE "+name)
	}
	return core.Secret(address.String()), drop, administer(server, "CREATE DATABASE "+name)
}

func administer(server, statement string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server)
	if err == nil {
		_, err = conn.Exec(ctx, statement)
		err = errors.Join(err, conn.Close(ctx))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", statement, err)
	}
	return nil
}
