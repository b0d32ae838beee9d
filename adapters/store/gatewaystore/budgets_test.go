package gatewaystore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func newBudget(org storetest.Org, user core.UserID) gateway.Budget {
	return gateway.Budget{
		ID: storetest.NewID[gateway.BudgetID](), OrgID: org.ID, UserID: user, Period: gateway.PeriodDay, Max: gateway.Limit{Tokens: new(int64(1e15))},
		Extra: gateway.Amount{Tokens: 1, CostMicros: 2}, ExtraUntil: storetest.Time(9),
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func TestBudgets(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo, first := gatewaystore.NewBudgets(org.DB), newBudget(org, "user")
		checkLife(t, org, repo, first.ID, first, gateway.Budget{
			ID: first.ID, OrgID: org.ID, UserID: "user", Period: gateway.PeriodMonth, Max: gateway.Limit{CostMicros: new(int64(0))},
			Version: 2, CreatedAt: first.CreatedAt, UpdatedAt: storetest.Time(3),
		}, gateway.ErrBudgetNotFound)

		all := []gateway.Budget{newBudget(org, "user"), newBudget(org, ""), newBudget(org, "other")}
		for _, budget := range all {
			storetest.Must(t, storetest.Save(org, repo.Create, budget))
		}
		for user, want := range map[core.UserID][]gateway.Budget{"": all, "user": all[:2]} {
			storetest.CheckList(t, org, want, func(ctx context.Context, w core.Window) ([]gateway.Budget, error) {
				return repo.List(ctx, org.ID, user, w)
			})
		}
		lock := func(ctx context.Context) ([]gateway.Budget, error) { return repo.LockBinding(ctx, org.ID, "other") }
		binding, err := storetest.Call(org, lock)
		storetest.Must(t, err)
		storetest.WantEqual(t, binding, all[1:])
		storetest.CheckLock(t, org, lock)
	})
}

func TestCaps(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo := gatewaystore.NewCaps(org.DB)
		full := gateway.Cap{OrgID: org.ID, CredentialID: "key", TicketID: "ticket", Max: gateway.Limit{Tokens: new(int64(1)), CostMicros: new(int64(0))}, Refused: true}
		storetest.WantComplete(t, full)
		for _, limit := range []gateway.Cap{full, {OrgID: org.ID, CredentialID: "key"}} {
			storetest.Must(t, storetest.Save(org, repo.Put, limit))
			storetest.CheckFound(t, org, repo.Get, org.ID, "key", limit)
		}
		storetest.CheckFound(t, org, repo.Get, org.Neighbour().ID, "key", gateway.Cap{})
		storetest.CheckLock(t, org, func(ctx context.Context) (gateway.Cap, error) { return repo.GetForUpdate(ctx, org.ID, "key") })
	})
}
