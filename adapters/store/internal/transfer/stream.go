package transfer

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
)

var escapes = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)

// stream uses COPY's text format, in which PostgreSQL itself turns each value into
// its column's type, such as 1 into true.
func (t table) stream(ctx context.Context, source *sqldb.DB, tx pgx.Tx) error {
	rows, err := sqldb.Query(ctx, source).Raw("SELECT " + t.values + " FROM " + t.from).Rows() //nolint:rowserrcheck // The goroutine does.
	if err != nil {
		return err
	}
	reader, writer := io.Pipe()
	written := make(chan struct{})
	go func() {
		defer close(written)
		// Its failure aborts the COPY, which reports it.
		writer.CloseWithError(errors.Join(writeRows(writer, rows, len(t.columns)), rows.Err(), rows.Close()))
	}()
	_, err = tx.Conn().PgConn().CopyFrom(ctx, reader, fmt.Sprintf("COPY %s (%s) FROM STDIN", quote(t.name), quoteAll("", t.columns)))
	_ = reader.CloseWithError(err) // It never fails, and frees a writer that still has rows.
	<-written
	return err
}

func writeRows(to io.Writer, rows *sql.Rows, width int) error {
	out, values, targets, fields := bufio.NewWriterSize(to, 64<<10), make([]any, width), make([]any, width), make([]string, width)
	for i := range targets {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			fields[i] = field(value)
		}
		if _, err := out.WriteString(strings.Join(fields, "\t") + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

func field(value any) string {
	switch value := value.(type) {
	case nil:
		return `\N`
	case string:
		return escapes.Replace(value)
	case []byte:
		return fmt.Sprintf(`\\x%x`, value)
	}
	return fmt.Sprint(value)
}
