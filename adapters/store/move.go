package store

import (
	"context"
	"errors"
	"log/slog"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/transfer"
	"github.com/guildhall-hq/guildhall/core"
)

// MoveToPostgres copies the SQLite database in dir, which no other process may have
// open, to an empty PostgreSQL one: all of it or nothing. It returns each table's
// count of rows, which it has found to be the same on both sides.
func MoveToPostgres(ctx context.Context, dir string, url core.Secret, logger *slog.Logger) (rows map[string]int64, err error) {
	local, remote := Config{Dir: dir}, Config{URL: url}
	if local.lacksFile() {
		return nil, ErrNoDatabase
	}
	source, err := sqldb.OpenSQLiteAlone(ctx, local.sqlitePath())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	if err := sqldb.Migrate(ctx, source); err != nil {
		return nil, err
	}
	if err := requireSameSchemaOrNone(ctx, source, remote); err != nil {
		return nil, err
	}
	target, err := Open(ctx, remote, logger)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, target.Close()) }()
	return transfer.Copy(ctx, source, target)
}

// requireSameSchemaOrNone keeps a mistaken URL from migrating an older installation's database.
func requireSameSchemaOrNone(ctx context.Context, source *DB, remote Config) error {
	target, err := OpenExisting(ctx, remote)
	if errors.Is(err, ErrNoDatabase) {
		return nil
	}
	if err != nil {
		return err
	}
	ours, failure := sqldb.SchemaVersion(ctx, source)
	theirs, err := sqldb.SchemaVersion(ctx, target)
	if err := errors.Join(failure, err, target.Close()); err != nil || ours == theirs {
		return err
	}
	return errors.New("another version of Guildhall has used the PostgreSQL database; give an empty one")
}
