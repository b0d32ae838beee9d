package gatewaystore

import (
	"context"
	"database/sql"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const forReservationSweep sqldb.Purpose = "reservation_sweep"

const addUsage = `INSERT INTO model_usage
	(org_id, id, user_id, credential_id, ticket_id, model, day, input_tokens, output_tokens, cost_micros, estimated, held_until)
	VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`

var groupColumns = map[gateway.UsageGrouping]string{
	gateway.GroupByMember: "user_id", gateway.GroupByModel: "model", gateway.GroupByTicket: "ticket_id", gateway.GroupByDay: "day",
}

type usage struct{ db *store.DB }

// NewUsage returns the repository of usage.
func NewUsage(db *store.DB) gateway.UsageRepository { return usage{db: db} }

// NewAbandonedFinder returns the search of every org for abandoned reservations.
func NewAbandonedFinder(db *store.DB) gateway.AbandonedFinder { return usage{db: db} }

func (s usage) Add(ctx context.Context, batch []gateway.Usage) error {
	changes := spending{}
	for _, u := range batch {
		added, err := sqldb.Count(sqldb.Query(ctx, s.db).Exec(addUsage,
			string(u.OrgID), string(u.ID), string(u.UserID), string(u.CredentialID), string(u.TicketID), string(u.Model), string(u.Day),
			u.InputTokens, u.OutputTokens, u.CostMicros, u.Estimated, heldUntil(u.HeldUntil)))
		if err != nil {
			return err
		}
		if added > 0 {
			changes.add(u, u.Amount())
		}
	}
	return changes.store(ctx, s.db)
}

func (s usage) Settle(ctx context.Context, u gateway.Usage) error {
	query := sqldb.Columns(sqldb.Locked(sqldb.ByID(ctx, s.db, u.OrgID, u.ID)), "model_usage", "input_tokens + output_tokens, cost_micros")
	charged, err := sqldb.Scan(query, func(rows *sql.Rows) (a gateway.Amount, err error) {
		err = rows.Scan(&a.Tokens, &a.CostMicros)
		return a, err
	})
	if err != nil || len(charged) == 0 {
		return err
	}
	const settle = `UPDATE model_usage SET input_tokens = ?, output_tokens = ?, cost_micros = ?, estimated = ?, held_until = NULL
		WHERE org_id = ? AND id = ?`
	if err := sqldb.Query(ctx, s.db).Exec(settle, u.InputTokens, u.OutputTokens, u.CostMicros, u.Estimated, u.OrgID, u.ID).Error; err != nil {
		return err
	}
	changes := spending{}
	changes.add(u, gateway.Amount{Tokens: u.Amount().Tokens - charged[0].Tokens, CostMicros: u.CostMicros - charged[0].CostMicros})
	return changes.store(ctx, s.db)
}

func (s usage) Hold(ctx context.Context, org core.OrgID, ids []gateway.UsageID, until time.Time) error {
	const hold = "UPDATE model_usage SET held_until = ? WHERE org_id = ? AND id IN ? AND held_until IS NOT NULL"
	return sqldb.Query(ctx, s.db).Exec(hold, heldUntil(until), org, ids).Error
}

func (s usage) Sum(ctx context.Context, org core.OrgID, filter gateway.UsageFilter, by gateway.UsageGrouping) ([]gateway.UsageTotal, error) {
	query := sqldb.InOrg(ctx, s.db, org).Where("held_until IS NULL")
	query = sqldb.Matching(sqldb.Matching(query, "user_id", filter.UserID), "model", filter.Model)
	if filter.TicketID != "" {
		query = query.Where(sqldb.Expr("ticket_id <> '' AND ticket_id = ?", filter.TicketID))
	}
	if filter.From != "" {
		query = query.Where(sqldb.Expr("day >= ?", filter.From))
	}
	if filter.To != "" {
		query = query.Where(sqldb.Expr("day <= ?", filter.To))
	}
	key := groupColumns[by]
	const sums = ", count(*), count(*) FILTER (WHERE estimated), sum(input_tokens), sum(output_tokens), sum(cost_micros)"
	return sqldb.Scan(sqldb.Columns(query, "model_usage", key+sums).Group(key).Order(key), func(rows *sql.Rows) (t gateway.UsageTotal, err error) {
		err = rows.Scan(&t.Key, &t.Calls, &t.EstimatedCalls, &t.InputTokens, &t.OutputTokens, &t.CostMicros)
		return t, err
	})
}

func (s usage) FindAbandoned(ctx context.Context, now time.Time, limit int) (map[core.OrgID][]gateway.UsageID, error) {
	return sqldb.Across(ctx, s.db, forReservationSweep, func(ctx context.Context) (map[core.OrgID][]gateway.UsageID, error) {
		var rows []struct {
			OrgID core.OrgID
			ID    gateway.UsageID
		}
		const find = "SELECT org_id, id FROM model_usage WHERE held_until <= ? ORDER BY held_until LIMIT ?"
		err := sqldb.Query(ctx, s.db).Raw(find, sqldb.At(now), limit).Scan(&rows).Error
		abandoned := map[core.OrgID][]gateway.UsageID{}
		for _, row := range rows {
			abandoned[row.OrgID] = append(abandoned[row.OrgID], row.ID)
		}
		return abandoned, err
	})
}

func heldUntil(at time.Time) *int64 { return sqldb.NullIfZero(int64(sqldb.At(at))) }
