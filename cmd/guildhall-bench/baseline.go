package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"modernc.org/sqlite"

	"github.com/guildhall-hq/guildhall/cmd/internal/pacing"
)

const baselineSchema = `
CREATE TABLE projects (id TEXT PRIMARY KEY, last_number INTEGER NOT NULL);
CREATE TABLE tickets (
	seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, project_id TEXT NOT NULL, number INTEGER NOT NULL, title TEXT NOT NULL, description TEXT NOT NULL,
	status TEXT NOT NULL, priority TEXT NOT NULL, reporter_id TEXT NOT NULL, assignee_id TEXT, due_date TEXT,
	version INTEGER NOT NULL, created_at INTEGER NOT NULL, updated_at INTEGER NOT NULL,
	claimed_by TEXT, lease_id TEXT, lease_expires_at INTEGER, UNIQUE (project_id, number)
);
CREATE INDEX queue ON tickets (project_id, number) WHERE status = 'todo';
CREATE VIRTUAL TABLE search USING fts5 (text, content = '', detail = none, columnsize = 0);
CREATE TABLE audit (id TEXT NOT NULL, actor_id TEXT NOT NULL, entity_id TEXT NOT NULL, changes TEXT NOT NULL, created_at INTEGER NOT NULL);
INSERT INTO projects VALUES ('` + baselineID + `', 0);`

const (
	// baselineID stands for the one project and the one user: the baseline has no authentication.
	baselineID      = "01J00000000000000000000000"
	baselineReaders = 4
	ticketColumns   = `id, project_id, number, title, description, status, priority, reporter_id,
		assignee_id, due_date, claimed_by, lease_id, lease_expires_at, version, created_at, updated_at`
	selectTickets = "SELECT " + ticketColumns + " FROM tickets "
)

// baselineTicket has the fields of Guildhall's reply, so that both send as much.
type baselineTicket struct {
	ID             string    `json:"id"`
	ProjectID      string    `json:"project_id"`
	Number         int64     `json:"number"`
	Key            string    `json:"key"`
	Title          string    `json:"title"`
	Description    string    `json:"description"`
	Status         string    `json:"status"`
	Priority       string    `json:"priority"`
	ReporterID     string    `json:"reporter_id"`
	AssigneeID     *string   `json:"assignee_id"`
	Labels         [0]string `json:"labels"`
	DueDate        *string   `json:"due_date"`
	ParentID       *string   `json:"parent_id"`
	BlockerIDs     [0]string `json:"blocker_ids"`
	ClaimedBy      *string   `json:"claimed_by"`
	LeaseID        *string   `json:"lease_id"`
	LeaseExpiresAt *int64    `json:"lease_expires_at"`
	Version        int64     `json:"version"`
	CreatedAt      time.Time `json:"created_at"`
	UpdatedAt      time.Time `json:"updated_at"`
}

type baselinePage struct {
	Items []baselineTicket `json:"items"`
}

// serveBaseline does the benchmark's work in the fastest plain way: no
// authentication, no ORM, no validation and no layers. It gets the server's tuning of
// the collector and of SQLite.
func serveBaseline(ctx context.Context, dir string) error {
	pacing.Start()
	dsn := "file:" + filepath.ToSlash(filepath.Join(dir, "baseline.db")) + "?_pragma=busy_timeout(5000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"
	writer, err := startBaselineWriter(ctx, dsn)
	if err != nil {
		return err
	}
	readers, err := openPool(dsn, baselineReaders)
	if err != nil {
		return err
	}
	reads, err := prepareAll(ctx, readers,
		selectTickets+"WHERE id = ?",
		selectTickets+"WHERE project_id = ? ORDER BY number DESC LIMIT 50",
		"SELECT "+ticketColumns+" FROM search CROSS JOIN tickets ON seq = search.rowid WHERE search MATCH ? ORDER BY search.rowid DESC LIMIT 50")
	if err != nil {
		return err
	}

	router := echo.New()
	router.GET("/healthz", func(c echo.Context) error { return c.NoContent(http.StatusOK) })
	router.POST("/api/v1/projects", func(c echo.Context) error { return c.JSON(http.StatusCreated, created{ID: baselineID}) })
	router.POST("/api/v1/projects/:id/tickets", writer.create)
	router.POST("/api/v1/projects/:id/claim-next", writer.claimNext)
	router.GET("/api/v1/tickets/:id", func(c echo.Context) error {
		tickets, err := queryTickets(reads[0], c.Param("id"))
		if err != nil || len(tickets) == 0 {
			return cmp.Or(err, error(echo.ErrNotFound))
		}
		return c.JSON(http.StatusOK, &tickets[0])
	})
	router.GET("/api/v1/tickets", func(c echo.Context) error {
		statement, argument := reads[1], c.QueryParam("project_id")
		if words := c.QueryParam("q"); words != "" {
			statement, argument = reads[2], words
		}
		tickets, err := queryTickets(statement, argument)
		if err != nil {
			return err
		}
		return c.JSON(http.StatusOK, baselinePage{Items: tickets})
	})
	return listenAndServe(ctx, router)
}

func listenAndServe(ctx context.Context, handler http.Handler) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Printf("listening on http://%s\n", listener.Addr())
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Close()
	}
}

func openPool(dsn string, size int) (*sql.DB, error) {
	connector, err := sqlite.NewConnector(dsn)
	if err != nil {
		return nil, err
	}
	pool := sql.OpenDB(connector)
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool, nil
}

func prepareAll(ctx context.Context, pool *sql.DB, queries ...string) (statements []*sql.Stmt, err error) {
	statements = make([]*sql.Stmt, len(queries))
	for i, query := range queries {
		if statements[i], err = pool.PrepareContext(ctx, query); err != nil {
			return nil, err
		}
	}
	return statements, nil
}

// queryTickets cannot be cancelled, which spares the driver a goroutine.
func queryTickets(statement *sql.Stmt, args ...any) (tickets []baselineTicket, err error) {
	rows, err := statement.QueryContext(context.Background(), args...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	var t baselineTicket
	var createdAt, updatedAt int64
	for rows.Next() {
		if err := rows.Scan(&t.ID, &t.ProjectID, &t.Number, &t.Title, &t.Description, &t.Status, &t.Priority,
			&t.ReporterID, &t.AssigneeID, &t.DueDate, &t.ClaimedBy, &t.LeaseID, &t.LeaseExpiresAt, &t.Version, &createdAt, &updatedAt); err != nil {
			return nil, err
		}
		t.Key = "APP-" + strconv.FormatInt(t.Number, 10)
		t.CreatedAt, t.UpdatedAt = time.UnixMilli(createdAt).UTC(), time.UnixMilli(updatedAt).UTC()
		tickets = append(tickets, t)
	}
	return tickets, rows.Err()
}
