package store

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
)

// Snapshot writes an SQLite database, as it is at one moment, to a folder that has
// none. Servers may run meanwhile. Then it calls alongside, before any rotation can
// change the master key.
func Snapshot(ctx context.Context, db *DB, dir string, alongside func() error) error {
	return sqldb.Exclusively(ctx, db, func() error {
		if err := sqldb.Snapshot(ctx, db, Config{Dir: dir}.sqlitePath()); err != nil {
			return err
		}
		return alongside()
	})
}

// NeededKeys returns the fingerprints of the master keys that the database's secrets
// need: one, or two in the middle of a rotation.
func NeededKeys(ctx context.Context, db *DB) ([]secrets.KeyID, error) {
	return vault.NeededKeys(ctx, db)
}
