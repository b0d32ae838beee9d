package main

import (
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

// baselineWriter commits the creations that are waiting together, as Guildhall does.
type baselineWriter struct {
	pool       *sql.DB
	statements []*sql.Stmt
	queue      chan baselineWrite
}

type baselineWrite struct {
	ticket *baselineTicket
	done   chan error
}

// The writer's statements, in the order in which they are prepared.
const (
	nextNumber = iota
	insertTicket
	insertAudit
)

func startBaselineWriter(ctx context.Context, dsn string) (*baselineWriter, error) {
	pool, err := openPool(dsn+"&_txlock=immediate", 1)
	if err != nil {
		return nil, err
	}
	if _, err := pool.ExecContext(ctx, baselineSchema); err != nil {
		return nil, err
	}
	statements, err := prepareAll(ctx, pool,
		"UPDATE projects SET last_number = last_number + 1 WHERE id = ? RETURNING last_number",
		"INSERT INTO tickets VALUES (?1, ?2, ?3, ?4, ?5, 'todo', 'none', ?6, NULL, NULL, 1, ?7, ?7)",
		"INSERT INTO audit VALUES (?, ?, ?, ?, ?)")
	if err != nil {
		return nil, err
	}
	w := &baselineWriter{pool: pool, statements: statements, queue: make(chan baselineWrite, connections)}
	go w.run(context.WithoutCancel(ctx))
	return w, nil
}

func (w *baselineWriter) create(c echo.Context) error {
	var ticket baselineTicket
	if err := json.NewDecoder(c.Request().Body).Decode(&ticket); err != nil {
		return err
	}
	now := time.Now().UTC().Truncate(time.Millisecond)
	ticket.ID, ticket.ProjectID, ticket.ReporterID = ulid.Make().String(), c.Param("id"), baselineID
	ticket.Status, ticket.Priority, ticket.Version, ticket.CreatedAt, ticket.UpdatedAt = "todo", "none", 1, now, now
	write := baselineWrite{ticket: &ticket, done: make(chan error, 1)}
	w.queue <- write
	if err := <-write.done; err != nil {
		return err
	}
	ticket.Key = "APP-" + strconv.FormatInt(ticket.Number, 10)
	return c.JSON(http.StatusCreated, &ticket)
}

func (w *baselineWriter) run(ctx context.Context) {
	for first := range w.queue {
		batch := []baselineWrite{first}
		tx, err := w.pool.BeginTx(ctx, nil)
		if err != nil {
			first.done <- err
			continue
		}
		for err = w.insert(ctx, tx, first.ticket); err == nil && len(w.queue) > 0; {
			batch = append(batch, <-w.queue)
			err = w.insert(ctx, tx, batch[len(batch)-1].ticket)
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

func (w *baselineWriter) insert(ctx context.Context, tx *sql.Tx, t *baselineTicket) error {
	statement := func(which int) *sql.Stmt { return tx.StmtContext(ctx, w.statements[which]) }
	if err := statement(nextNumber).QueryRowContext(ctx, t.ProjectID).Scan(&t.Number); err != nil {
		return err
	}
	now := t.CreatedAt.UnixMilli()
	if _, err := statement(insertTicket).ExecContext(ctx, t.ID, t.ProjectID, t.Number, t.Title, t.Description, t.ReporterID, now); err != nil {
		return err
	}
	changes, err := json.Marshal([]string{t.Title, t.Description, t.Status, t.Priority})
	if err != nil {
		return err
	}
	_, err = statement(insertAudit).ExecContext(ctx, ulid.Make().String(), t.ReporterID, t.ID, string(changes), now)
	return err
}
