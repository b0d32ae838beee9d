package trackerstore

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const forClaimSweep sqldb.Purpose = "claim_sweep"

type leases struct{ db *store.DB }

// NewLeases returns the repository of leases.
func NewLeases(db *store.DB) tracker.LeaseRepository { return leases{db: db} }

// NewLapseFinder returns the search of every org for lapsed claims.
func NewLapseFinder(db *store.DB) tracker.LapseFinder { return leases{db: db} }

func (s leases) Create(ctx context.Context, lease tracker.Lease) error {
	return sqldb.Insert(ctx, s.db, newLeaseRow(lease))
}

func (s leases) Get(ctx context.Context, reach core.Reach, id tracker.LeaseID) (tracker.Lease, error) {
	return sqldb.One[leaseRow](sqldb.InReach(ctx, s.db, reach, "project_id").Where("id = ?", id), tracker.ErrLeaseNotFound)
}

// NextReady waits for a locked ticket rather than skip it, since the lock may be
// a commenter's. If it was a claimer's, PostgreSQL goes on to the next ticket.
func (s leases) NextReady(ctx context.Context, reach core.Reach, project core.ProjectID, now time.Time) (tracker.Ticket, error) {
	for {
		ticket, err := s.lockFirst(ctx, reach, project, now)
		if err != nil || sqldb.DialectOf(s.db) == sqldb.SQLite {
			return ticket, err
		}
		// After a wait PostgreSQL reads the ticket's row again, but not its blockers.
		if blocked, err := s.HasOpenBlocker(ctx, ticket); err != nil || !blocked {
			return ticket, err
		}
	}
}

func (s leases) lockFirst(ctx context.Context, reach core.Reach, project core.ProjectID, now time.Time) (tracker.Ticket, error) {
	org, at := reach.OrgID(), sqldb.At(now)
	// One query for each way of being ready, so that each has its index. The lapsed go
	// first, or a ticket that is swept between the two queries would be in neither.
	ways := []clause.Expr{{SQL: unclaimedTodo}}
	switch lapsed, err := tickets(s).anyLapsed(ctx, org, now); {
	case err != nil:
		return tracker.Ticket{}, err
	case lapsed:
		ways = slices.Insert(ways, 0, gorm.Expr("id IN (SELECT id FROM tickets WHERE org_id = ? AND lease_expires_at <= ?) AND "+backToTodo, org, at, at))
	}
	var firsts []tracker.Ticket
	for _, way := range ways {
		query := tickets(s).within(ctx, reach).Where(sqldb.Expr("project_id = ?", project)).Where(way).Where(clause.Expr{SQL: "NOT " + hasOpenBlocker})
		first, err := sqldb.Scan(sqldb.Locked(query.Order("urgency DESC, id").Limit(1)), ticketScanner(org))
		if err != nil {
			return tracker.Ticket{}, err
		}
		firsts = append(firsts, first...)
	}
	if len(firsts) == 0 {
		return tracker.Ticket{}, tracker.ErrTicketNotFound
	}
	return slices.MinFunc(firsts, tracker.QueueOrder), nil
}

func (s leases) HasOpenBlocker(ctx context.Context, ticket tracker.Ticket) (bool, error) {
	return sqldb.Exists(ctx, s.db, "SELECT 1 FROM tickets WHERE org_id = ? AND id = ? AND "+hasOpenBlocker, ticket.OrgID, ticket.ID)
}

func (s leases) FindLapsed(ctx context.Context, now time.Time, limit int) ([]tracker.LapsedClaim, error) {
	return sqldb.Across(ctx, s.db, forClaimSweep, func(ctx context.Context) (lapsed []tracker.LapsedClaim, err error) {
		const find = "SELECT org_id, id AS ticket_id FROM tickets WHERE lease_expires_at <= ? ORDER BY org_id, lease_expires_at LIMIT ?"
		err = sqldb.Query(ctx, s.db).Raw(find, sqldb.At(now), limit).Scan(&lapsed).Error
		return lapsed, err
	})
}

type leaseRow struct {
	OrgID      core.OrgID
	ID         tracker.LeaseID
	ProjectID  core.ProjectID
	TicketID   tracker.TicketID
	HolderID   core.UserID
	TTLSeconds int64
}

func (leaseRow) TableName() string { return "leases" }

func newLeaseRow(l tracker.Lease) leaseRow {
	return leaseRow{
		OrgID:      l.OrgID,
		ID:         l.ID,
		ProjectID:  l.ProjectID,
		TicketID:   l.TicketID,
		HolderID:   l.HolderID,
		TTLSeconds: int64(l.TTL.Seconds()),
	}
}

func (r leaseRow) Entity() tracker.Lease {
	return tracker.Lease{
		OrgID:     r.OrgID,
		ID:        r.ID,
		ProjectID: r.ProjectID,
		TicketID:  r.TicketID,
		HolderID:  r.HolderID,
		TTL:       time.Duration(r.TTLSeconds) * time.Second,
	}
}
