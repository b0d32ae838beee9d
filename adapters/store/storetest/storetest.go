// Package storetest gives tests real, empty databases of both kinds.
package storetest

import (
	"context"
	"crypto/rand"
	"errors"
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
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, SQLite(t))
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		test(t, Postgres(t))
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
	server := os.Getenv(postgresVariable)
	if server == "" && os.Getenv("CI") != "" {
		t.Fatal("CI needs PostgreSQL, but " + postgresVariable + " is not set")
	}
	if server == "" {
		t.Skip("no PostgreSQL: run make test, or set " + postgresVariable)
	}
	address, err := url.Parse(server)
	if err != nil {
		t.Fatal(postgresVariable + " is not a URL")
	}
	name := "guildhall_test_" + strings.ToLower(rand.Text())
	administer(t, server, "CREATE DATABASE "+name)
	t.Cleanup(func() { administer(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })
	address.Path = "/" + name
	return store.Config{URL: core.Secret(address.String()), Dir: t.TempDir()}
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

func administer(t testing.TB, server, statement string) {
	t.Helper()
	ctx := context.WithoutCancel(t.Context())
	conn, err := pgx.Connect(ctx, server)
	if err == nil {
		_, err = conn.Exec(ctx, statement)
		err = errors.Join(err, conn.Close(ctx))
	}
	if err != nil {
		t.Fatalf("%s: %v", statement, err)
	}
}
