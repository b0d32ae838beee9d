package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// The wait is only ever for another process, such as a command run beside the server.
	sqlitePatient = "_pragma=busy_timeout(30000)&"
	sqliteCommon  = "_pragma=foreign_keys(ON)&_time_format=sqlite&_timezone=UTC"
	sqliteDurable = sqliteCommon + "&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=temp_store(MEMORY)&_txlock=immediate"

	// A longer log between checkpoints writes each busy page to the database less often.
	sqliteWriter = sqlitePatient + sqliteDurable + "&_pragma=cache_size(-4000)&_pragma=wal_autocheckpoint(4000)&_pragma=journal_size_limit(33554432)"
	sqliteReader = sqlitePatient + sqliteCommon + "&_pragma=query_only(ON)"
	// Every connection to a database in WAL mode keeps this one out, and it them.
	sqliteSole = "_pragma=locking_mode(EXCLUSIVE)&_pragma=busy_timeout(1000)&" + sqliteDurable

	minSQLiteReaders = 4
	lockPollInterval = 10 * time.Millisecond
)

// sqliteEngine has one writing connection, so writers queue in this process and
// never meet "database is locked", and a pool of readers that WAL never blocks.
type sqliteEngine struct {
	path    string
	writer  *sql.DB
	readers *sql.DB
	commits *committer
}

// OpenSQLite opens the file, and makes it and its folder, for their owner alone,
// if they do not exist.
func OpenSQLite(ctx context.Context, path string) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivately(path); err != nil {
		return nil, err
	}
	e := &sqliteEngine{
		path:    path,
		writer:  sqlitePool(path, sqliteWriter, 1),
		readers: sqlitePool(path, sqliteReader, max(minSQLiteReaders, runtime.GOMAXPROCS(0))),
	}
	e.commits = startCommitter(e.writer)
	// Switching to WAL does not wait for other connections, so it too needs the lock.
	if err := e.migrating(ctx, func(writer *sql.DB) error { return writer.PingContext(ctx) }); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), e.close())
	}
	return newDB(e)
}

// OpenSQLiteAlone opens a database that no other process has open, and keeps them
// all out until it is closed. It has one connection, so statements must not overlap.
func OpenSQLiteAlone(ctx context.Context, path string) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	conn := sqlitePool(path, sqliteSole, 1)
	if _, err := conn.ExecContext(ctx, "BEGIN EXCLUSIVE; COMMIT"); err != nil {
		if code, _ := sqliteCode(err); code&0xff == sqliteBusy {
			err = errors.New("another process is using it; stop the server first")
		}
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), conn.Close())
	}
	return newDB(&sqliteEngine{path: path, writer: conn, readers: conn, commits: startCommitter(conn)})
}

// Snapshot writes an SQLite database, as it is at one moment, to a new file. Other
// processes go on writing meanwhile.
func Snapshot(ctx context.Context, db *DB, path string) error {
	e, local := db.engine.(*sqliteEngine)
	if !local {
		return errors.New("only an SQLite database can be copied to a file")
	}
	// SQLite would read a relative path that begins with file: as a URI.
	path, err := filepath.Abs(path)
	if err == nil {
		_, err = e.writer.ExecContext(ctx, "VACUUM INTO ?", path)
	}
	return err
}

func createPrivately(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	// Closing any descriptor of a file drops the process's locks on it, so an
	// existing database must not be opened here.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // The operator chose the path.
	if errors.Is(err, os.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

func sqlitePool(path, options string, size int) *sql.DB {
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options}
	pool := sql.OpenDB(cachingConnector{dsn: uri.String()})
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool
}

func (e *sqliteEngine) dialect() Dialect { return SQLite }
func (e *sqliteEngine) pool() *sql.DB    { return e.readers }

func (e *sqliteEngine) dialector(pool gorm.ConnPool) gorm.Dialector {
	return sqlite.New(sqlite.Config{Conn: pool})
}

// statementContext drops cancellation. Interrupting a statement would roll back
// its whole transaction, which holds other callers' writes too.
func (e *sqliteEngine) statementContext(ctx context.Context) context.Context {
	return context.WithoutCancel(ctx)
}

// read opens no transaction: as under PostgreSQL's default isolation, each
// statement sees what was committed when it began.
func (e *sqliteEngine) read(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return fn(withTransaction(ctx, transaction{org: org}))
}

func (e *sqliteEngine) write(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	return e.commits.submit(ctx, func(tx transaction) error {
		tx.org = org
		return fn(withTransaction(ctx, tx))
	})
}

func (e *sqliteEngine) across(ctx context.Context, _ Purpose, fn func(context.Context) error) error {
	return fn(ctx)
}

func (e *sqliteEngine) migrating(ctx context.Context, fn func(*sql.DB) error) error {
	lock := flock.New(e.path + ".lock")
	if _, err := lock.TryLockContext(ctx, lockPollInterval); err != nil {
		return fmt.Errorf("lock %s: %w", lock.Path(), err)
	}
	return errors.Join(fn(e.writer), lock.Unlock())
}

func (e *sqliteEngine) close() error {
	e.commits.stop()
	// The writer goes last, so that it can fold the log into the database file.
	return errors.Join(e.readers.Close(), e.writer.Close())
}
