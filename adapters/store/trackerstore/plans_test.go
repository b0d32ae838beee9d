package trackerstore_test

import (
	"context"
	"database/sql"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type statement struct {
	text string
	args []any
}

// crowd copies a ticket, with its search terms and an audit entry, until a planner
// has reason to prefer an index. The oldest copies are done, as in a real project.
func (f *fixture) crowd(model tracker.Ticket) {
	f.t.Helper()
	copyTerms := `INSERT INTO ticket_search (rowid, terms) SELECT seq, (SELECT terms FROM ticket_search WHERE rowid = (SELECT seq FROM tickets WHERE id = @model))
		FROM tickets WHERE number > 100`
	statements := []string{`WITH RECURSIVE n (i) AS (SELECT 10001 UNION ALL SELECT i + 1 FROM n WHERE i < 15000)
		INSERT INTO tickets (org_id, id, project_id, project_key, number, status, priority, urgency, reporter_id, version, created_at, updated_at, labels, title, description)
		SELECT org_id, '0' || i, project_id, project_key, i, CASE WHEN i < 12000 THEN 'done' ELSE 'todo' END, priority, urgency, reporter_id, 1, 1, 1, labels, title, description
		FROM n, tickets WHERE id = @model`,
		`INSERT INTO audit_entries (org_id, id, actor_id, actor_kind, actor_name, action, entity_type, entity_id, changes, parent_id, created_at)
		SELECT org_id, id, reporter_id, 'person', '', 'create', 'comment', id, '[]', id, 1 FROM tickets WHERE id <> @model`,
	}
	if sqldb.DialectOf(f.org.DB) == sqldb.Postgres {
		// Only PostgreSQL gathers statistics by itself.
		statements = append(statements, `INSERT INTO ticket_search SELECT t.org_id, t.id, terms FROM tickets t, ticket_search WHERE ticket_id = @model AND number > 100`)
		defer func() {
			storetest.Must(f.t, sqldb.Query(f.t.Context(), f.org.DB).Exec("VACUUM ANALYZE tickets, ticket_search, audit_entries").Error)
		}()
	} else {
		statements = append(statements, copyTerms)
	}
	for _, text := range statements {
		storetest.Must(f.t, f.org.Write(func(ctx context.Context) error {
			return sqldb.Query(ctx, f.org.DB).Exec(text, sql.Named("model", model.ID)).Error
		}))
	}
}

// record adds each statement that a repository runs to a list.
func (f *fixture) record(into *[]statement) {
	note := func(query *gorm.DB) {
		*into = append(*into, statement{query.Statement.SQL.String(), query.Statement.Vars})
	}
	callbacks := sqldb.Query(f.t.Context(), f.org.DB).Callback()
	storetest.Must(f.t, errors.Join(callbacks.Query().Register("note", note), callbacks.Row().Register("note", note), callbacks.Raw().Register("note", note)))
}

// explain returns the plans of queries. Those that only change a setting are run instead.
func (f *fixture) explain(ctx context.Context, statements []statement) (plans string, err error) {
	prefix := map[sqldb.Dialect]string{sqldb.SQLite: "EXPLAIN QUERY PLAN ", sqldb.Postgres: "EXPLAIN "}[sqldb.DialectOf(f.org.DB)]
	for _, s := range statements {
		if !strings.Contains(s.text, "set_config") {
			s.text = prefix + s.text
		}
		query := sqldb.Query(ctx, f.org.DB)
		query.Statement.SQL.WriteString(s.text)
		query.Statement.Vars = s.args
		lines, err := sqldb.Scan(query, lastColumn)
		if err != nil {
			return "", err
		}
		plans += strings.Join(lines, "\n") + "\n"
	}
	return plans, nil
}

func lastColumn(rows *sql.Rows) (text string, err error) {
	names, err := rows.Columns()
	if err != nil {
		return "", err
	}
	err = rows.Scan(slices.Repeat([]any{&text}, len(names))...)
	return text, err
}

func TestBusyQueriesUseTheirIndexes(t *testing.T) {
	// An index that is entered by the org alone is a walk through all of the org's rows.
	walk := regexp.MustCompile(`(?m)Seq Scan on (tickets|ticket_search|audit_entries)\b|^SCAN (tickets|audit_entries)$|\(org_id=\?\)`)
	sorting := regexp.MustCompile(`Sort|TEMP B-TREE`)
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		app, all, window := f.addProject("APP"), f.org.Reach(), core.Window{Size: 51}
		rare := f.addTicket(app, titled("Zeppelin"), claimedUntil(now))
		f.crowd(f.addTicket(app, bare))
		var recorded []statement
		f.record(&recorded)
		searchIndex := map[sqldb.Dialect]string{sqldb.SQLite: "ticket_search VIRTUAL TABLE INDEX", sqldb.Postgres: "ticket_search_by_term"}[sqldb.DialectOf(f.org.DB)]

		list := func(filter tracker.TicketFilter, after core.ID) step {
			return func(ctx context.Context) error {
				return errOf(f.tickets.List(ctx, all, filter, earlier, core.Window{After: core.Position{ID: after}, Size: window.Size}))
			}
		}
		audit := func(filter core.AuditFilter) step {
			return func(ctx context.Context) error {
				return errOf(store.NewAuditLog(f.org.DB).List(ctx, all, filter, window))
			}
		}

		for name, tt := range map[string]struct {
			query   step
			purpose sqldb.Purpose
			indexes []string
			// paged queries must stop after a page, and so cannot sort.
			paged bool
			// everywhere is for a word that every ticket has, where reading the whole index is right.
			everywhere bool
		}{
			"a project's tickets":  {query: list(tracker.TicketFilter{ProjectID: app.ID}, ""), paged: true},
			"a deep page":          {query: list(tracker.TicketFilter{}, "011000"), paged: true},
			"a common status":      {query: list(tracker.TicketFilter{Statuses: []tracker.Status{"done"}}, ""), paged: true},
			"a rare status":        {query: list(tracker.TicketFilter{Statuses: []tracker.Status{"backlog"}}, ""), indexes: []string{"tickets_by_status"}},
			"an assignee":          {query: list(tracker.TicketFilter{AssigneeID: rare.AssigneeID}, ""), indexes: []string{"tickets_by_assignee"}},
			"a label":              {query: list(tracker.TicketFilter{Label: "bug"}, ""), indexes: []string{"ticket_labels"}},
			"a common word":        {query: list(tracker.TicketFilter{Search: "login"}, ""), everywhere: true},
			"a type's audit log":   {query: audit(core.AuditFilter{EntityType: "comment"}), paged: true},
			"an actor's audit log": {query: audit(core.AuditFilter{ActorID: rare.ReporterID}), indexes: []string{"audit_entries_by_actor"}},
			"a thing's audit log":  {query: audit(core.AuditFilter{EntityID: core.ID(rare.ID)}), indexes: []string{"audit_entries_by_entity"}},
			"claim-next": {
				query:   func(ctx context.Context) error { return errOf(f.leases.NextReady(ctx, all, app.ID, now)) },
				indexes: []string{"tickets_queue", "tickets_by_expiry"},
			},
			"the sweep": {
				query: func(ctx context.Context) error {
					return errOf(trackerstore.NewLapseFinder(f.org.DB).FindLapsed(ctx, now, 1000))
				},
				purpose: "claim_sweep", indexes: []string{"tickets_by_expiry"},
			},
			"activity":                 {query: audit(core.AuditFilter{About: core.ID(rare.ID)}), indexes: []string{"audit_entries_by_entity", "audit_entries_by_parent"}},
			"a rare word":              {query: list(tracker.TicketFilter{Search: "zeppelin"}, ""), indexes: []string{searchIndex}},
			"a rare word in a project": {query: list(tracker.TicketFilter{Search: "zeppelin", ProjectID: app.ID}, ""), indexes: []string{searchIndex}},
		} {
			recorded = nil
			storetest.Must(t, f.org.Write(tt.query))
			plans, err := storetest.Call(f.org, func(ctx context.Context) (string, error) {
				return sqldb.Across(ctx, f.org.DB, tt.purpose, func(ctx context.Context) (string, error) { return f.explain(ctx, recorded) })
			})
			storetest.Must(t, err)
			if tt.everywhere {
				plans = strings.ReplaceAll(plans, "Seq Scan on ticket_search", "")
			}
			if walk.MatchString(plans) || (tt.paged && sorting.MatchString(plans)) || slices.ContainsFunc(tt.indexes, func(index string) bool { return !strings.Contains(plans, index) }) {
				t.Errorf("%s should use %v and walk no table, but is planned as:\n%s", name, tt.indexes, plans)
			}
		}
	})
}

func TestRowSecurityDoesNotMisleadThePlanner(t *testing.T) {
	t.Parallel()
	f := newFixture(t, storetest.NewOrg(t, storetest.Open(t, storetest.Postgres(t))))
	app, neighbour := f.addProject("APP"), f.neighbour()
	f.crowd(f.addTicket(app))
	neighbour.crowd(neighbour.addTicket(neighbour.addProject("APP")))

	plan, err := storetest.Call(f.org, func(ctx context.Context) (string, error) {
		return f.explain(ctx, []statement{{"SELECT id FROM tickets WHERE org_id = $1 AND project_id = $2", []any{f.org.ID, app.ID}}})
	})

	storetest.Must(t, err)
	if !regexp.MustCompile(`^.* rows=(49|50)\d\d `).MatchString(plan) {
		t.Errorf("the project has 5,001 tickets, but the plan is:\n%s", plan)
	}
}
