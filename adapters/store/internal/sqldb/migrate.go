package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"

	"github.com/guildhall-hq/guildhall/migrations"
)

const migrationsTable = "guildhall_migrations"

// Migrate brings the schema up to date, under a lock that other processes
// respect. It refuses, untouched, a database that a later Guildhall has migrated.
func Migrate(ctx context.Context, db *DB) error {
	return db.engine.migrating(ctx, func(conns *sql.DB) error {
		provider, err := newMigrator(DialectOf(db), conns)
		if err != nil {
			return err
		}
		present, err := SchemaVersion(ctx, db)
		if err != nil {
			return err
		}
		sources := provider.ListSources()
		switch latest := sources[len(sources)-1].Version; {
		case present > latest:
			return fmt.Errorf("the database has schema version %d, but this Guildhall knows only up to %d; run a newer one", present, latest)
		case present == latest:
			return migrateRiver(ctx, db)
		}
		if err := requireRightToCreate(ctx, db); err != nil {
			return err
		}
		if _, err := provider.Up(ctx); err != nil {
			return fmt.Errorf("migrate the database: %w", err)
		}
		return migrateRiver(ctx, db)
	})
}

// SchemaVersion returns the number of the last migration applied, or 0. It
// changes nothing.
func SchemaVersion(ctx context.Context, db *DB) (version int64, err error) {
	exists := "SELECT count(*) > 0 FROM sqlite_schema WHERE name = ?"
	if DialectOf(db) == Postgres {
		exists = "SELECT to_regclass(?) IS NOT NULL"
	}
	var migrated bool
	if err = Query(ctx, db).Raw(exists, migrationsTable).Scan(&migrated).Error; err == nil && migrated {
		err = Query(ctx, db).Raw("SELECT coalesce(max(version_id), 0) FROM " + migrationsTable).Scan(&version).Error
	}
	if err != nil {
		return 0, fmt.Errorf("read the schema version: %w", err)
	}
	return version, nil
}

// requireRightToCreate explains the usual fault of a new PostgreSQL set-up.
func requireRightToCreate(ctx context.Context, db *DB) error {
	if DialectOf(db) != Postgres {
		return nil
	}
	var may bool
	if err := Query(ctx, db).Raw("SELECT coalesce(has_schema_privilege(current_schema(), 'CREATE'), false)").Scan(&may).Error; err != nil || may {
		return err
	}
	return errors.New("the PostgreSQL role may not create tables in this database; make it the database's owner")
}

func newMigrator(dialect Dialect, conns *sql.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrations.Files, string(dialect))
	if err != nil {
		return nil, err
	}
	gooseDialect := map[Dialect]goose.Dialect{SQLite: goose.DialectSQLite3, Postgres: goose.DialectPostgres}[dialect]
	return goose.NewProvider(gooseDialect, conns, files, goose.WithTableName(migrationsTable), goose.WithDisableGlobalRegistry(true))
}
