package sqldb

import (
	"context"
	"database/sql"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/core"
)

type transactionKey struct{}

// transaction travels in the context, so that ports need not mention it. A read
// on SQLite has one without a Tx, so that both databases refuse the same nesting.
type transaction struct {
	*sql.Tx
	org core.OrgID
	// backlog is nil where nothing is postponed.
	backlog *backlog
}

func withTransaction(ctx context.Context, tx transaction) context.Context {
	return context.WithValue(ctx, transactionKey{}, tx)
}

func transactionIn(ctx context.Context) (transaction, bool) {
	tx, open := ctx.Value(transactionKey{}).(transaction)
	return tx, open
}

// router is GORM's connection pool. It sends each statement to the transaction
// in its context, or else to the engine's pool.
type router struct{ engine engine }

func (r router) target(ctx context.Context) gorm.ConnPool {
	if tx, _ := transactionIn(ctx); tx.Tx != nil {
		return tx.Tx
	}
	return r.engine.pool()
}

func (r router) PrepareContext(ctx context.Context, query string) (*sql.Stmt, error) {
	return r.target(ctx).PrepareContext(r.engine.statementContext(ctx), query)
}

func (r router) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	return r.target(ctx).ExecContext(r.engine.statementContext(ctx), query, args...)
}

func (r router) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	return r.target(ctx).QueryContext(r.engine.statementContext(ctx), query, args...)
}

func (r router) QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row {
	return r.target(ctx).QueryRowContext(r.engine.statementContext(ctx), query, args...)
}
