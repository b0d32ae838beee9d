package sqldb

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	postgresPoolSize       = 20
	postgresConnectTimeout = 3 * time.Second
	postgresIdleTime       = 5 * time.Minute
	deadlockAttempts       = 3

	// The settings that the row-level policies read.
	orgSetting     = "guildhall.org_id"
	purposeSetting = "guildhall.purpose"
)

type postgresEngine struct {
	conns *sql.DB
	// listeners gives the job queue its own connection, on which it hears of new jobs.
	listeners *pgxpool.Pool
}

// OpenPostgres connects, and fails at once if the server cannot be reached.
func OpenPostgres(ctx context.Context, url core.Secret) (*DB, error) {
	listenerConfig, err := pgxpool.ParseConfig(url.Reveal())
	if err != nil {
		// The parser's error quotes the URL, and does not always manage to hide its password.
		return nil, errors.New("the PostgreSQL URL or one of its parameters is not valid")
	}
	config := listenerConfig.ConnConfig
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = postgresConnectTimeout
	}
	conns := stdlib.OpenDB(*config)
	conns.SetMaxOpenConns(postgresPoolSize)
	conns.SetMaxIdleConns(postgresPoolSize)
	conns.SetConnMaxIdleTime(postgresIdleTime)
	if err := conns.PingContext(ctx); err != nil {
		// The driver tries with TLS and without, and gives each failure a line although they are mostly the same.
		reasons := strings.Join(slices.Compact(strings.Split(err.Error(), "\n\t")), " ")
		return nil, errors.Join(errors.New("cannot reach the PostgreSQL database: "+reasons), conns.Close())
	}
	listeners, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), listenerConfig)
	if err != nil {
		return nil, errors.Join(err, conns.Close())
	}
	return newDB(postgresEngine{conns: conns, listeners: listeners})
}

// InNativeTransaction runs fn in a transaction of PostgreSQL's own driver, which can COPY.
func InNativeTransaction(ctx context.Context, db *DB, fn func(pgx.Tx) error) error {
	e, shared := db.engine.(postgresEngine)
	if !shared {
		return errors.New("the database is not PostgreSQL")
	}
	return pgx.BeginFunc(ctx, e.listeners, fn)
}

// BypassesRowSecurity reports whether the role that db connects as is exempt from
// PostgreSQL's row-level security. It is false for SQLite, which has none.
func BypassesRowSecurity(ctx context.Context, db *DB) (bypasses bool, err error) {
	if DialectOf(db) == Postgres {
		err = Query(ctx, db).Raw("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user").Scan(&bypasses).Error
	}
	return bypasses, err
}

func (e postgresEngine) dialect() Dialect { return Postgres }
func (e postgresEngine) pool() *sql.DB    { return e.conns }

func (e postgresEngine) close() error {
	e.listeners.Close()
	return e.conns.Close()
}

func (e postgresEngine) dialector(pool gorm.ConnPool) gorm.Dialector {
	return postgres.New(postgres.Config{Conn: pool})
}

func (e postgresEngine) statementContext(ctx context.Context) context.Context { return ctx }

func (e postgresEngine) read(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	return e.transact(ctx, true, org, "", fn)
}

func (e postgresEngine) write(ctx context.Context, org core.OrgID, fn func(context.Context) error) (err error) {
	for range deadlockAttempts {
		if err = e.transact(ctx, false, org, "", fn); !isDeadlock(err) {
			break
		}
	}
	return err
}

func (e postgresEngine) across(ctx context.Context, purpose Purpose, fn func(context.Context) error) error {
	tx, open := transactionIn(ctx)
	if !open {
		return e.transact(ctx, true, "", purpose, fn)
	}
	const set = "SELECT set_config('" + purposeSetting + "', $1, true)"
	if _, err := tx.ExecContext(ctx, set, string(purpose)); err != nil {
		return err
	}
	// The purpose ends even when fn fails, since a caller may go on after "not found".
	failure := fn(ctx)
	if _, err := tx.ExecContext(ctx, set, ""); failure == nil {
		return err
	}
	return failure
}

// transact sets the org and purpose for one transaction only, so that neither
// stays on a pooled connection.
func (e postgresEngine) transact(ctx context.Context, readOnly bool, org core.OrgID, purpose Purpose, fn func(context.Context) error) error {
	// The level is stated because the locks that stores take are reasoned for it.
	tx, err := e.conns.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted, ReadOnly: readOnly})
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // After a commit it does nothing; otherwise a cause is on its way.
	const set = "SELECT set_config('" + orgSetting + "', $1, true), set_config('" + purposeSetting + "', $2, true)"
	if _, err := tx.ExecContext(ctx, set, string(org), string(purpose)); err != nil {
		return err
	}
	if err := fn(withTransaction(ctx, transaction{Tx: tx, org: org})); err != nil {
		return err
	}
	return tx.Commit()
}

func (e postgresEngine) migrating(ctx context.Context, fn func(*sql.DB) error) error {
	return e.withLock(ctx, "guildhall migrations", func() error { return fn(e.conns) })
}

// withLock holds a connection for the lock, which therefore ends if this process dies.
func (e postgresEngine) withLock(ctx context.Context, name string, fn func() error) error {
	conn, err := e.conns.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() {
		// A cancelled wait may have been granted all the same, so this runs whatever happened.
		if _, failure := conn.ExecContext(context.WithoutCancel(ctx), "SELECT pg_advisory_unlock_all()"); failure != nil {
			_ = conn.Raw(func(any) error { return driver.ErrBadConn }) // Dropping the connection ends the lock too.
		}
		_ = conn.Close() // It fails only for a connection that has been dropped.
	}()
	if _, err := conn.ExecContext(ctx, "SELECT pg_advisory_lock(hashtextextended($1, 0))", name); err != nil {
		return err
	}
	return fn()
}
