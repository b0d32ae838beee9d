package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"

	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"
)

// River is the job queue's driver for a database.
type River = riverdriver.Driver[*sql.Tx]

// RiverDriver returns the job queue's driver for db.
func RiverDriver(db *DB) River { return db.engine.river() }

// Transaction returns the write transaction that ctx holds, with the context
// under which to use it, for a library that runs its own statements.
func Transaction(ctx context.Context, db *DB) (context.Context, *sql.Tx, error) {
	tx, _ := transactionIn(ctx)
	if tx.Tx == nil {
		return nil, nil, errors.New("the context holds no transaction")
	}
	return db.engine.statementContext(ctx), tx.Tx, nil
}

// River shares the one writer, so its statements queue with all the others.
func (e *sqliteEngine) river() River { return riversqlite.New(e.writer) }

func (e postgresEngine) river() River {
	return riverdatabasesql.NewWithPgxListener(e.conns, e.listeners)
}

// migrateRiver makes or updates the queue's own tables, whose versions it keeps itself.
func migrateRiver(ctx context.Context, db *DB) error {
	migrator, err := rivermigrate.New(RiverDriver(db), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	if err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	return nil
}
