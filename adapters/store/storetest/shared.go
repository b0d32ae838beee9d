package storetest

import (
	"context"
	"errors"
	"log"
	"log/slog"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
)

// shared holds the databases that outlive a test. Making one on PostgreSQL takes
// far longer than most tests do.
var shared struct {
	sync.Mutex
	configs  map[sqldb.Dialect]store.Config
	opened   map[store.Config]*store.DB
	cleanups []func() error
}

// Main is the TestMain of a package that uses [EachShared] or [EachOrg].
func Main(m *testing.M) {
	release := Share()
	m.Run()
	if err := release(); err != nil {
		log.Fatal(err)
	}
}

// Share is [Main] for a TestMain that has more to do. Call release after the tests.
func Share() (release func() error) {
	shared.configs, shared.opened = map[sqldb.Dialect]store.Config{}, map[store.Config]*store.DB{}
	return func() error {
		var failures error
		for _, cleanup := range slices.Backward(shared.cleanups) {
			failures = errors.Join(failures, cleanup())
		}
		return failures
	}
}

// EachShared is [Each] on two databases that all of the package's tests share.
func EachShared(t *testing.T, test func(t *testing.T, config store.Config)) {
	t.Helper()
	onBoth(t, SharedSQLite, SharedPostgres, test)
}

// SharedSQLite returns the SQLite database that all of the package's tests share.
func SharedSQLite(t testing.TB) store.Config {
	t.Helper()
	return sharedConfig(t, sqldb.SQLite)
}

// SharedPostgres is [SharedSQLite] for PostgreSQL. It skips as [Postgres] does.
func SharedPostgres(t testing.TB) store.Config {
	t.Helper()
	return sharedConfig(t, sqldb.Postgres)
}

// LastingPostgres returns a new database, with no folder, that lasts as the shared ones do.
func LastingPostgres(t testing.TB) store.Config {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	return lastingPostgres(t)
}

func lastingPostgres(t testing.TB) store.Config {
	t.Helper()
	address, drop, err := createPostgres(postgresServer(t))
	Must(t, err)
	shared.cleanups = append(shared.cleanups, drop)
	return store.Config{URL: address}
}

func sharedConfig(t testing.TB, dialect sqldb.Dialect) store.Config {
	t.Helper()
	if shared.configs == nil {
		t.Fatal("the package's TestMain must call storetest.Main")
	}
	shared.Lock()
	defer shared.Unlock()
	if config, made := shared.configs[dialect]; made {
		return config
	}
	var config store.Config
	if dialect == sqldb.Postgres {
		config = lastingPostgres(t)
	}
	dir, err := os.MkdirTemp("", "guildhall-test-") //nolint:usetesting // It outlives the test.
	Must(t, err)
	config.Dir, shared.cleanups = dir, append(shared.cleanups, func() error { return os.RemoveAll(dir) })
	shared.configs[dialect] = config
	return config
}

func openShared(t testing.TB, config store.Config) *store.DB {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.opened[config] == nil {
		db, err := store.Open(context.WithoutCancel(t.Context()), config, slog.Default())
		Must(t, err)
		shared.opened[config], shared.cleanups = db, append(shared.cleanups, db.Close)
	}
	return shared.opened[config]
}
