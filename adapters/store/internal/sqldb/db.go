// Package sqldb is the machinery under every store: connections and transactions
// for both databases, and the query shapes that repositories share.
package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/guildhall-hq/guildhall/core"
)

// Dialect names a kind of database, and its folder of migrations.
type Dialect string

// The databases.
const (
	SQLite   Dialect = "sqlite"
	Postgres Dialect = "postgres"
)

// Purpose is why a query may see beyond one org. On PostgreSQL each has its own
// row-level policies, which open only the tables that it needs.
type Purpose string

// engine is what differs between the databases.
type engine interface {
	dialect() Dialect
	dialector(pool gorm.ConnPool) gorm.Dialector
	// pool returns where a statement runs when ctx holds no transaction.
	pool() *sql.DB
	// statementContext returns the context under which one statement runs.
	statementContext(ctx context.Context) context.Context
	read(ctx context.Context, org core.OrgID, fn func(context.Context) error) error
	write(ctx context.Context, org core.OrgID, fn func(context.Context) error) error
	across(ctx context.Context, purpose Purpose, fn func(context.Context) error) error
	// migrating runs fn while no other process migrates.
	migrating(ctx context.Context, fn func(*sql.DB) error) error
	river() River
	close() error
}

// DB is an open database, and the [core.Transactor] for it.
type DB struct {
	engine engine
	orm    *gorm.DB
}

func newDB(engine engine) (*DB, error) {
	orm, err := gorm.Open(engine.dialector(router{engine}), &gorm.Config{
		SkipDefaultTransaction: true,
		DisableAutomaticPing:   true,
		Logger:                 logger.Discard,
	})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open the database: %w", err), engine.close())
	}
	return &DB{engine: engine, orm: orm}, nil
}

// Read implements [core.Transactor].
func (db *DB) Read(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	if tx, open := transactionIn(ctx); open {
		if tx.org != org {
			return errors.New("a read is nested in a transaction of another org")
		}
		return translate(fn(ctx))
	}
	return translate(db.engine.read(ctx, org, fn))
}

// Write implements [core.Transactor].
func (db *DB) Write(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	if _, open := transactionIn(ctx); open {
		return errors.New("a write cannot begin inside another transaction")
	}
	return translate(db.engine.write(ctx, org, fn))
}

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error {
	_, err := db.engine.pool().ExecContext(ctx, "SELECT 1")
	return translate(err)
}

// Close waits for the write in progress, and releases the database.
func (db *DB) Close() error { return db.engine.close() }

// DialectOf returns the kind of database that db is.
func DialectOf(db *DB) Dialect { return db.engine.dialect() }

// Query starts a statement, in the transaction that ctx holds if it holds one.
func Query(ctx context.Context, db *DB) *gorm.DB {
	// Model makes GORM hand out a fresh statement, which is much cheaper than a session.
	query := db.orm.Model(nil)
	query.Statement.Context = ctx
	return query
}

// Across runs fn with the policies of a purpose in force. It joins the
// transaction that ctx holds; without one it can only read.
func Across[T any](ctx context.Context, db *DB, purpose Purpose, fn func(context.Context) (T, error)) (result T, err error) {
	err = db.engine.across(ctx, purpose, func(ctx context.Context) (err error) {
		result, err = fn(ctx)
		return err
	})
	return result, translate(err)
}

// Exclusively runs fn while no other process migrates or does the same.
func Exclusively(ctx context.Context, db *DB, fn func() error) error {
	return db.engine.migrating(ctx, func(*sql.DB) error { return fn() })
}
