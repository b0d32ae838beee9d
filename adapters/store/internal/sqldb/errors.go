package sqldb

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/guildhall-hq/guildhall/core"
)

// SQLite's result codes. The low byte of an extended code is its primary code.
const (
	sqliteBusy       = 5
	sqliteIOError    = 10
	sqliteFull       = 13
	sqliteCantOpen   = 14
	sqliteForeignKey = 787
	sqlitePrimaryKey = 1555
	sqliteUnique     = 2067
)

// PostgreSQL's error codes.
const (
	postgresBadEncoding = "22021"
	postgresForeignKey  = "23503"
	postgresUnique      = "23505"
	postgresDeadlock    = "40P01"
)

// postgresOutages are its classes for a lost connection, a lack of resources and a shutdown.
var postgresOutages = []string{"08", "53", "57P"}

var errNotText = core.ErrInvalidContent.WithMessage("text must be valid UTF-8 without NUL")

// OnDuplicate returns instead when err is the breach of a unique constraint, and
// otherwise err.
func OnDuplicate(err, instead error) error {
	if code, _ := sqliteCode(err); code == sqlitePrimaryKey || code == sqliteUnique || postgresCode(err) == postgresUnique {
		return instead
	}
	return err
}

// OnMissingParent returns instead when err is the breach of a foreign key, and
// otherwise err.
func OnMissingParent(err, instead error) error {
	if code, _ := sqliteCode(err); code == sqliteForeignKey || postgresCode(err) == postgresForeignKey {
		return instead
	}
	return err
}

// translate gives a code to the failures that mean the same for every repository.
func translate(err error) error {
	if _, coded := errors.AsType[*core.ServiceError](err); coded || err == nil {
		return err
	}
	switch {
	case postgresCode(err) == postgresBadEncoding:
		return errNotText
	case isOutage(err):
		return core.ErrDatabaseUnavailable.WithCause(err)
	case errors.Is(err, sql.ErrTxDone):
		// database/sql ends a transaction by itself when its context is cancelled.
		return core.ErrInterrupted.WithCause(err)
	}
	return err
}

func isOutage(err error) bool {
	if code, ok := sqliteCode(err); ok {
		return slices.Contains([]int{sqliteBusy, sqliteIOError, sqliteFull, sqliteCantOpen}, code&0xff)
	}
	if _, failed := errors.AsType[*pgconn.ConnectError](err); failed {
		return !errors.Is(err, context.Canceled)
	}
	if code := postgresCode(err); code != "" {
		return slices.ContainsFunc(postgresOutages, func(class string) bool { return strings.HasPrefix(code, class) })
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed) || errors.Is(err, io.ErrUnexpectedEOF)
}

func isDeadlock(err error) bool {
	// A nested write has wrapped the driver's error, which stays in the chain as its cause.
	return postgresCode(err) == postgresDeadlock
}

func postgresCode(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}
