// Package store opens Guildhall's database, SQLite or PostgreSQL, and keeps what
// the core itself stores. Each module's repositories are in a subpackage.
//
// A repository works inside a [core.Read] or [core.Write], from which it takes
// its transaction and, on PostgreSQL, the org for row-level security.
package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/riverqueue/river/riverdriver"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
)

// DB is an open database. It is a [core.Transactor], and has Ping and Close.
type DB = sqldb.DB

// ErrNoDatabase is how [OpenExisting] says that nothing has been stored yet.
var ErrNoDatabase = errors.New("there is no database yet")

// Config says which database to open.
type Config struct {
	// URL is a postgres:// URL, or empty for SQLite.
	URL core.Secret
	// Dir is the folder of the SQLite file.
	Dir string
}

// SQLiteFile is the name of an SQLite database in its folder.
const SQLiteFile = "guildhall.db"

func (c Config) sqlitePath() string { return filepath.Join(c.Dir, SQLiteFile) }

func (c Config) lacksFile() bool {
	_, err := os.Stat(c.sqlitePath())
	return c.URL == "" && errors.Is(err, os.ErrNotExist)
}

// Open opens the database and brings its schema up to date. It refuses one that a
// later Guildhall has migrated, and warns when row-level security does not hold.
func Open(ctx context.Context, config Config, logger *slog.Logger) (*DB, error) {
	db, err := connect(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := sqldb.Migrate(ctx, db); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	bypasses, err := sqldb.BypassesRowSecurity(ctx, db)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	if bypasses {
		logger.WarnContext(ctx, "row-level security does not hold: the PostgreSQL role is a superuser or has BYPASSRLS; connect as an ordinary role")
	}
	return db, nil
}

// OpenExisting opens a database to look at it, without making or migrating one.
// It fails with [ErrNoDatabase].
func OpenExisting(ctx context.Context, config Config) (*DB, error) {
	if config.lacksFile() {
		return nil, ErrNoDatabase
	}
	db, err := connect(ctx, config)
	if err != nil {
		return nil, err
	}
	version, err := sqldb.SchemaVersion(ctx, db)
	if err == nil && version == 0 {
		err = ErrNoDatabase
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// JobDriver returns River's driver for the database, for package jobs.
func JobDriver(db *DB) riverdriver.Driver[*sql.Tx] { return sqldb.RiverDriver(db) }

// Transaction returns the write transaction that ctx holds, and the context under
// which to use it, so that package jobs can enqueue in it.
func Transaction(ctx context.Context, db *DB) (context.Context, *sql.Tx, error) {
	return sqldb.Transaction(ctx, db)
}

func connect(ctx context.Context, config Config) (*DB, error) {
	if config.URL != "" {
		return sqldb.OpenPostgres(ctx, config.URL)
	}
	return sqldb.OpenSQLite(ctx, config.sqlitePath())
}

// NewLocker returns a lock by key: in this process for SQLite, and across nodes for PostgreSQL.
func NewLocker(db *DB) core.Locker { return sqldb.NewLocker(db) }
