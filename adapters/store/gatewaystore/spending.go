package gatewaystore

import (
	"cmp"
	"context"
	"database/sql"
	"maps"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const addSpending = `INSERT INTO model_spending (org_id, spender_id, day, tokens, cost_micros) VALUES (?, ?, ?, ?, ?)
	ON CONFLICT (org_id, spender_id, day) DO UPDATE
	SET tokens = model_spending.tokens + excluded.tokens, cost_micros = model_spending.cost_micros + excluded.cost_micros`

// spenderDay is the key of a row of running totals.
type spenderDay struct{ org, spender, day string }

// spending is changes to the running totals.
type spending map[spenderDay]gateway.Amount

func (s spending) add(u gateway.Usage, change gateway.Amount) {
	for _, spender := range []string{string(u.OrgID), string(u.UserID), string(u.CredentialID)} {
		if key := (spenderDay{string(u.OrgID), spender, string(u.Day)}); spender != "" {
			s[key] = plus(s[key], change)
		}
	}
}

// store takes its rows in one order, so that two writers cannot deadlock on them.
func (s spending) store(ctx context.Context, db *store.DB) error {
	for _, key := range slices.SortedFunc(maps.Keys(s), func(a, b spenderDay) int {
		return cmp.Or(cmp.Compare(a.spender, b.spender), cmp.Compare(a.day, b.day))
	}) {
		if err := sqldb.Query(ctx, db).Exec(addSpending, key.org, key.spender, key.day, s[key].Tokens, s[key].CostMicros).Error; err != nil {
			return err
		}
	}
	return nil
}

func (s usage) Spent(ctx context.Context, org core.OrgID, tallies []gateway.Tally) (map[gateway.Tally]gateway.Amount, error) {
	spent := make(map[gateway.Tally]gateway.Amount, len(tallies))
	var spenders []core.ID
	var from core.Date
	for i, tally := range tallies {
		if spent[tally], spenders = (gateway.Amount{}), append(spenders, tally.Spender); i == 0 || tally.From < from {
			from = tally.From
		}
	}
	const days = "SELECT spender_id, day, tokens, cost_micros FROM model_spending WHERE org_id = ? AND spender_id IN ? AND day >= ?"
	rows, err := sqldb.Scan(sqldb.Query(ctx, s.db).Raw(days, org, spenders, from), func(rows *sql.Rows) (r spendingRow, err error) {
		err = rows.Scan(&r.spender, &r.day, &r.amount.Tokens, &r.amount.CostMicros)
		return r, err
	})
	for tally := range spent {
		for _, row := range rows {
			if row.spender == tally.Spender && row.day >= tally.From {
				spent[tally] = plus(spent[tally], row.amount)
			}
		}
	}
	return spent, err
}

type spendingRow struct {
	spender core.ID
	day     core.Date
	amount  gateway.Amount
}

func plus(a, b gateway.Amount) gateway.Amount {
	return gateway.Amount{Tokens: a.Tokens + b.Tokens, CostMicros: a.CostMicros + b.CostMicros}
}
