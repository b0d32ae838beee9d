package trackerstore

import (
	"context"
	"errors"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Conditions on a row of tickets.
const (
	unclaimedTodo = "status = 'todo' AND lease_id IS NULL"
	// backToTodo is true of a ticket that its lapse will leave in todo. It takes the time.
	backToTodo     = "coalesce(lease_expires_at <= ?, false) AND status IN ('todo', 'in_progress')"
	hasOpenBlocker = `EXISTS (SELECT 1 FROM ticket_blockers b CROSS JOIN tickets blocker
		WHERE b.org_id = tickets.org_id AND b.ticket_id = tickets.id
		AND blocker.org_id = b.org_id AND blocker.id = b.blocker_id AND blocker.status NOT IN ('done', 'cancelled'))`
)

func (s tickets) List(ctx context.Context, reach core.Reach, filter tracker.TicketFilter, now time.Time, window core.Window) ([]tracker.Ticket, error) {
	org := reach.OrgID()
	query := s.within(ctx, reach)
	query = sqldb.Matching(query, "project_id", filter.ProjectID)
	query = sqldb.Matching(query, "assignee_id", filter.AssigneeID)
	query = s.naming(ctx, query, reach, "parent_id", filter.Parent)
	if filter.Blocking != "" {
		query = query.Where("id IN (SELECT blocker_id FROM ticket_blockers WHERE org_id = ? AND ticket_id = ?)", org, filter.Blocking)
	}
	query, err := s.byState(ctx, query, org, filter, now)
	if err != nil {
		return nil, err
	}
	if filter.Search != "" {
		return s.search(ctx, query, reach, filter, window)
	}
	order := "id"
	if filter.Label != "" {
		// Ordering by the label's own index lets a page stop early, rare label or common.
		query, order = query.Joins("JOIN ticket_labels USING (org_id)").Where("label = ? AND ticket_id = id", filter.Label), "ticket_id"
	}
	return sqldb.Scan(sqldb.NewestFirst(query, order, window), ticketScanner(org))
}

func (s tickets) search(ctx context.Context, query *gorm.DB, reach core.Reach, filter tracker.TicketFilter, window core.Window) ([]tracker.Ticket, error) {
	org := reach.OrgID()
	if filter.Label != "" {
		query = query.Where("EXISTS (SELECT 1 FROM ticket_labels WHERE org_id = ? AND label = ? AND ticket_id = tickets.id)", org, filter.Label)
	}
	// What only looks like a key, as UTF-8 does, is searched for as words.
	ref := tracker.TicketRef(filter.Search)
	if _, isKey := ref.Key(); isKey {
		switch named, err := s.Get(ctx, reach, ref); {
		case err == nil:
			return sqldb.Scan(sqldb.NewestFirst(query.Where("id = ?", named.ID), "id", window), ticketScanner(org))
		case !errors.Is(err, tracker.ErrTicketNotFound):
			return nil, err
		}
	}
	return searchIndex(s).search(ctx, query, org, filter.Search, window)
}

// byState narrows a query by status and readiness. Allowing for lapsed claims
// defeats the indexes, so it does that only in the moments when the org has one.
func (s tickets) byState(ctx context.Context, query *gorm.DB, org core.OrgID, filter tracker.TicketFilter, now time.Time) (*gorm.DB, error) {
	if len(filter.Statuses) == 0 && !filter.Ready.IsSet {
		return query, nil
	}
	lapsed, err := s.anyLapsed(ctx, org, now)
	status, available := clause.Expr{SQL: "status"}, clause.Expr{SQL: unclaimedTodo}
	if lapsed {
		status = sqldb.Expr("CASE WHEN "+backToTodo+" THEN 'todo' ELSE status END", sqldb.At(now))
		available = sqldb.Expr("(("+unclaimedTodo+") OR ("+backToTodo+"))", sqldb.At(now))
	}
	if len(filter.Statuses) > 0 {
		query = query.Where("? IN ?", status, filter.Statuses)
	}
	switch {
	case filter.Ready.Value:
		query = query.Where("? AND NOT "+hasOpenBlocker, available)
	case filter.Ready.IsSet:
		query = query.Where("NOT (? AND NOT "+hasOpenBlocker+")", available)
	}
	return query, err
}

func (s tickets) anyLapsed(ctx context.Context, org core.OrgID, now time.Time) (bool, error) {
	return sqldb.Exists(ctx, s.db, "SELECT 1 FROM tickets WHERE org_id = ? AND lease_expires_at <= ?", org, sqldb.At(now))
}
