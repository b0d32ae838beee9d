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
	statements, err := simplelru.NewLRU(cachedStatementsPerConn, func(_ string, stmt *cachedStmt) {
		if stmt.cached = false; !stmt.busy {
			_ = stmt.Close() // It could only repeat the error of its last run.
		}
	})
	return &cachingConn{sqliteConn: conn, statements: statements}, err
}

// cachingConn needs no lock: database/sql gives a connection one caller at a time.
type cachingConn struct {
	sqliteConn
	statements *simplelru.LRU[string, *cachedStmt]
}

type cachedStmt struct {
	sqliteStmt
	// busy is set while its rows are open, so that a nested use gets a statement of its own.
	busy, cached bool
}

func (s *cachedStmt) release() error {
	if s.busy = false; s.cached {
		return nil
	}
	return s.Close()
}

func (c *cachingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	stmt, err := c.take(ctx, query, args)
	if err != nil {
		return nil, err
	}
	result, err := stmt.ExecContext(ctx, args)
	if err != nil {
		c.discard(query, stmt)
		return nil, err
	}
	return result, stmt.release()
}

func (c *cachingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	stmt, err := c.take(ctx, query, args)
	if err != nil {
		return nil, err
	}
	rows, err := stmt.QueryContext(ctx, args)
	if err != nil {
		c.discard(query, stmt)
		return nil, err
	}
	return &cachedRows{Rows: rows, stmt: stmt}, nil
}

func (c *cachingConn) Close() error {
	c.statements.Purge()
	return c.sqliteConn.Close()
}

func (c *cachingConn) take(ctx context.Context, query string, args []driver.NamedValue) (*cachedStmt, error) {
	// SQLite would take text that PostgreSQL refuses.
	for _, arg := range args {
		if text, ok := arg.Value.(string); ok && !core.IsText(text) {
			return nil, errNotText
		}
	}
	cached, known := c.statements.Get(query)
	if known && !cached.busy {
		cached.busy = true
		return cached, nil
	}
	prepared, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	fresh, ok := prepared.(sqliteStmt)
	if !ok {
		return nil, errors.Join(fmt.Errorf("unexpected SQLite statement %T", prepared), prepared.Close())
	}
	stmt := &cachedStmt{sqliteStmt: fresh, busy: true, cached: !known}
	if stmt.cached {
		c.statements.Add(query, stmt)
	}
	return stmt, nil
}

// discard closes a statement that has failed, and so may not have been reset.
func (c *cachingConn) discard(query string, stmt *cachedStmt) {
	if stmt.cached {
		c.statements.Remove(query)
	}
	_ = stmt.release() // It repeats the statement's own error, which is reported already.
}

// cachedRows gives its statement back when it is closed.
type cachedRows struct {
	driver.Rows
	stmt *cachedStmt
}

func (r *cachedRows) Close() error { return errors.Join(r.Rows.Close(), r.stmt.release()) }

// sqliteCode returns the extended result code of an SQLite error.
func sqliteCode(err error) (code int, ok bool) {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code(), true
	}
	return 0, false
}
