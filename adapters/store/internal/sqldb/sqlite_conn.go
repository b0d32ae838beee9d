package sqldb

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"modernc.org/sqlite"

	"github.com/guildhall-hq/guildhall/core"
)

const cachedStatementsPerConn = 256

// sqliteConn is what the SQLite driver's connections offer.
type sqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

// sqliteStmt is what its prepared statements offer.
type sqliteStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// cachingConnector opens connections that keep their prepared statements, as
// PostgreSQL's driver does. Parsing costs SQLite more than a point read does, and
// GORM's own cache deadlocks on a pool of one connection.
type cachingConnector struct{ dsn string }

func (cachingConnector) Driver() driver.Driver { return &sqlite.Driver{} }

func (c cachingConnector) Connect(context.Context) (driver.Conn, error) {
	opened, err := c.Driver().Open(c.dsn)
	if err != nil {
		return nil, err
	}
	conn, ok := opened.(sqliteConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("unexpected SQLite connection %T", opened), opened.Close())
	}
	idle, err := simplelru.NewLRU[string, sqliteStmt](cachedStatementsPerConn+1, nil)
	return &cachingConn{sqliteConn: conn, idle: idle}, err
}

// cachingConn needs no lock: database/sql gives a connection one caller at a time.
type cachingConn struct {
	sqliteConn
	// idle lacks a statement while its rows are open, so a nested use gets its own.
	idle *simplelru.LRU[string, sqliteStmt]
}

func (c *cachingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	stmt, err := c.take(ctx, query, args)
	if err != nil {
		return nil, err
	}
	result, err := stmt.ExecContext(ctx, args)
	if err != nil {
		// Closing repeats the statement's own error, which is reported already.
		_ = stmt.Close()
		return nil, err
	}
	return result, c.keep(query, stmt)
}

func (c *cachingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	stmt, err := c.take(ctx, query, args)
	if err != nil {
		return nil, err
	}
	rows, err := stmt.QueryContext(ctx, args)
	if err != nil {
		_ = stmt.Close()
		return nil, err
	}
	return &cachedRows{Rows: rows, conn: c, query: query, stmt: stmt}, nil
}

func (c *cachingConn) Close() error {
	var errs []error
	for _, stmt := range c.idle.Values() {
		errs = append(errs, stmt.Close())
	}
	return errors.Join(append(errs, c.sqliteConn.Close())...)
}

func (c *cachingConn) take(ctx context.Context, query string, args []driver.NamedValue) (sqliteStmt, error) {
	// SQLite would take text that PostgreSQL refuses.
	for _, arg := range args {
		if text, ok := arg.Value.(string); ok && !core.IsText(text) {
			return nil, errNotText
		}
	}
	if stmt, cached := c.idle.Peek(query); cached {
		c.idle.Remove(query)
		return stmt, nil
	}
	prepared, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	stmt, ok := prepared.(sqliteStmt)
	if !ok {
		return nil, errors.Join(fmt.Errorf("unexpected SQLite statement %T", prepared), prepared.Close())
	}
	return stmt, nil
}

func (c *cachingConn) keep(query string, stmt sqliteStmt) error {
	if c.idle.Contains(query) {
		return stmt.Close()
	}
	c.idle.Add(query, stmt)
	if c.idle.Len() > cachedStatementsPerConn {
		_, oldest, _ := c.idle.RemoveOldest()
		return oldest.Close()
	}
	return nil
}

// cachedRows gives its statement back when it is closed.
type cachedRows struct {
	driver.Rows
	conn  *cachingConn
	query string
	stmt  sqliteStmt
}

func (r *cachedRows) Close() error {
	return errors.Join(r.Rows.Close(), r.conn.keep(r.query, r.stmt))
}

// sqliteCode returns the extended result code of an SQLite error.
func sqliteCode(err error) (code int, ok bool) {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code(), true
	}
	return 0, false
}
