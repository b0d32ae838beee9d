package main

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/oklog/ulid/v2"
)

// baselineWriter commits the writes that are waiting together, as Guildhall does.
type baselineWriter struct {
	pool       *sql.DB
	statements []*sql.Stmt
	queue      chan baselineWrite
}

// statementIn returns one of the writer's statements, within the open transaction.
type statementIn func(which int) *sql.Stmt

type baselineWrite struct {
	run  func(context.Context, statementIn) error
	done chan error
}

// The writer's statements, in the order in which they are prepared.
const (
	nextNumber = iota
	insertTicket
	insertSearchEntry
	claimOldest
	insertAudit
)

func startBaselineWriter(ctx context.Context, dsn string) (*baselineWriter, error) {
	pool, err := openPool(dsn+"&_txlock=immediate&_pragma=temp_store(MEMORY)&_pragma=cache_size(-4000)&_pragma=wal_autocheckpoint(4000)", 1)
	if err != nil {
		return nil, err
	}
	if _, err := pool.ExecContext(ctx, baselineSchema); err != nil {
		return nil, err
	}
	statements, err := prepareAll(ctx, pool,
		"UPDATE projects SET last_number = last_number + 1 WHERE id = ? RETURNING last_number",
		"INSERT INTO tickets VALUES (NULL, ?1, ?2, ?3, ?4, ?5, 'todo', 'none', ?6, NULL, NULL, 1, ?7, ?7, NULL, NULL, NULL)",
		"INSERT INTO search (rowid, text) VALUES (last_insert_rowid(), ?)",
		`UPDATE tickets SET status = 'in_progress', version = version + 1, claimed_by = ?, lease_id = ?, lease_expires_at = ?
			WHERE seq = (SELECT seq FROM tickets WHERE project_id = ? AND status = 'todo' ORDER BY number LIMIT 1) RETURNING `+ticketColumns,
		"INSERT INTO audit VALUES (?, ?, ?, ?, ?)")
	if err != nil {
		return nil, err
	}
	w := &baselineWriter{pool: pool, statements: statements, queue: make(chan baselineWrite, connections)}
	go w.run(context.WithoutCancel(ctx))
	return w, nil
}

func (w *baselineWriter) create(c echo.Context) error {
	var t baselineTicket
	if err := json.NewDecoder(c.Request().Body).Decode(&t); err != nil {
		return err
	}
	now := time.Now().UTC().Truncate(time.Millisecond)
	t.ID, t.ProjectID, t.ReporterID = ulid.Make().String(), c.Param("id"), baselineID
	t.Status, t.Priority, t.Version, t.CreatedAt, t.UpdatedAt = "todo", "none", 1, now, now
	err := w.submit(func(ctx context.Context, statement statementIn) error {
		if err := statement(nextNumber).QueryRowContext(ctx, t.ProjectID).Scan(&t.Number); err != nil {
			return err
		}
		if _, err := statement(insertTicket).ExecContext(ctx, t.ID, t.ProjectID, t.Number, t.Title, t.Description, t.ReporterID, now.UnixMilli()); err != nil {
			return err
		}
		if _, err := statement(insertSearchEntry).ExecContext(ctx, t.Title+" "+t.Description); err != nil {
			return err
		}
		return audit(ctx, statement, t.ID, t.Title, t.Description, t.Status, t.Priority)
	})
	if err != nil {
		return err
	}
	t.Key = "APP-" + strconv.FormatInt(t.Number, 10)
	return c.JSON(http.StatusCreated, &t)
}

func (w *baselineWriter) claimNext(c echo.Context) error {
	var claimed []baselineTicket
	err := w.submit(func(ctx context.Context, statement statementIn) (err error) {
		expires := time.Now().Add(time.Hour).UnixMilli()
		if claimed, err = queryTickets(statement(claimOldest), baselineID, ulid.Make().String(), expires, c.Param("id")); len(claimed) == 0 {
			return err
		}
		return audit(ctx, statement, claimed[0].ID, claimed[0].Status, baselineID)
	})
	if err != nil || len(claimed) == 0 {
		return cmp.Or(err, error(echo.ErrNotFound))
	}
	return c.JSON(http.StatusOK, &claimed[0])
}

func audit(ctx context.Context, statement statementIn, ticket string, values ...string) error {
	changes, err := json.Marshal(values)
	if err == nil {
		_, err = statement(insertAudit).ExecContext(ctx, ulid.Make().String(), baselineID, ticket, string(changes), time.Now().UnixMilli())
	}
	return err
}

func (w *baselineWriter) submit(run func(context.Context, statementIn) error) error {
	write := baselineWrite{run: run, done: make(chan error, 1)}
	w.queue <- write
	return <-write.done
}

func (w *baselineWriter) run(ctx context.Context) {
	for first := range w.queue {
		tx, err := w.pool.BeginTx(ctx, nil)
		if err != nil {
			first.done <- err
			continue
		}
		batch := []baselineWrite{first}
		statement := func(which int) *sql.Stmt { return tx.StmtContext(ctx, w.statements[which]) }
		for err = first.run(ctx, statement); err == nil && len(w.queue) > 0; {
			batch = append(batch, <-w.queue)
			err = batch[len(batch)-1].run(ctx, statement)
		}
		if err == nil {
			err = tx.Commit()
		} else {
			err = errors.Join(err, tx.Rollback())
		}
		for _, write := range batch {
			write.done <- err
		}
	}
}
