package gatewaystore_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func newUsage(org storetest.Org, user core.UserID, day core.Date) gateway.Usage {
	return gateway.Usage{
		ID: storetest.NewID[gateway.UsageID](), Payer: gateway.Payer{OrgID: org.ID, UserID: user, CredentialID: core.CredentialID(user + "'s key")},
		Model: "small", Day: day, InputTokens: 10, OutputTokens: 5, CostMicros: 100,
	}
}

func wantSpent(t *testing.T, org storetest.Org, want map[gateway.Tally]gateway.Amount) {
	t.Helper()
	storetest.CheckFound(t, org, gatewaystore.NewUsage(org.DB).Spent, org.ID, slices.Collect(maps.Keys(want)), want)
}

func wantSum(t *testing.T, org storetest.Org, filter gateway.UsageFilter, by gateway.UsageGrouping, want ...gateway.UsageTotal) {
	t.Helper()
	got, err := storetest.Read(org, func(ctx context.Context) ([]gateway.UsageTotal, error) {
		return gatewaystore.NewUsage(org.DB).Sum(ctx, org.ID, filter, by)
	})
	storetest.Must(t, err)
	storetest.WantEqual(t, got, want)
}

func TestUsageIsCountedOnceAndSummed(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo, neighbour := gatewaystore.NewUsage(org.DB), org.Neighbour()
		batch := []gateway.Usage{newUsage(org, "a", "2030-01-01"), newUsage(org, "a", "2030-01-02"), newUsage(org, "b", "2030-01-02")}
		batch[2].Model, batch[2].TicketID = "Z", "ticket"
		storetest.Must(t, errors.Join(storetest.Race(4, func(int) error { return storetest.Save(org, repo.Add, batch) })...))
		storetest.Must(t, storetest.Save(neighbour, repo.Add, []gateway.Usage{newUsage(neighbour, "a", "2030-01-02")}))
		calls := func(n int64) gateway.Amount { return gateway.Amount{Tokens: 15 * n, CostMicros: 100 * n} }
		total := func(key string, n int64) gateway.UsageTotal {
			return gateway.UsageTotal{Key: key, Calls: n, InputTokens: 10 * n, OutputTokens: 5 * n, CostMicros: 100 * n}
		}

		wantSpent(t, org, map[gateway.Tally]gateway.Amount{
			{Spender: core.ID(org.ID), From: "2030-01-01"}: calls(3), {Spender: "a", From: "2030-01-02"}: calls(1),
			{Spender: "a's key"}: calls(2), {Spender: "nobody"}: {},
		})
		wantSum(t, org, gateway.UsageFilter{}, gateway.GroupByMember, total("a", 2), total("b", 1))
		wantSum(t, org, gateway.UsageFilter{}, gateway.GroupByModel, total("Z", 1), total("small", 2))
		wantSum(t, org, gateway.UsageFilter{From: "2030-01-02"}, gateway.GroupByTicket, total("", 1), total("ticket", 1))
		wantSum(t, org, gateway.UsageFilter{UserID: "a", Model: "small", To: "2030-01-01"}, gateway.GroupByDay, total("2030-01-01", 1))
		wantSum(t, org, gateway.UsageFilter{TicketID: "ticket"}, gateway.GroupByMember, total("b", 1))
	})
}

func TestAReservationCountsUntilItIsSettledOrAbandoned(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo := gatewaystore.NewUsage(org.DB)
		live, dead := newUsage(org, "a", "2030-01-01"), newUsage(org, "a", "2030-01-01")
		live.HeldUntil, dead.HeldUntil, dead.Estimated = storetest.Time(1), storetest.Time(1), true
		hold := func(until time.Time, ids ...gateway.UsageID) {
			storetest.Must(t, org.Write(func(ctx context.Context) error { return repo.Hold(ctx, org.ID, ids, until) }))
		}
		wantAbandoned := func(minute int, want ...gateway.UsageID) {
			t.Helper()
			found, err := gatewaystore.NewAbandonedFinder(org.DB).FindAbandoned(t.Context(), storetest.Time(minute), 100)
			storetest.Must(t, err)
			storetest.WantEqual(t, found[org.ID], want)
		}

		storetest.Must(t, storetest.Save(org, repo.Add, []gateway.Usage{live, dead}))
		wantSpent(t, org, map[gateway.Tally]gateway.Amount{{Spender: "a"}: {Tokens: 30, CostMicros: 200}})
		wantSum(t, org, gateway.UsageFilter{}, gateway.GroupByMember)
		hold(storetest.Time(5), live.ID)
		wantAbandoned(0)
		wantAbandoned(1, dead.ID)

		hold(time.Time{}, dead.ID)
		live.InputTokens, live.OutputTokens, live.CostMicros = 1, 1, 1
		storetest.Must(t, errors.Join(storetest.Race(3, func(int) error { return storetest.Save(org, repo.Settle, live) })...))
		hold(storetest.Time(6), live.ID, dead.ID)
		wantAbandoned(9)
		wantSpent(t, org, map[gateway.Tally]gateway.Amount{{Spender: "a"}: {Tokens: 17, CostMicros: 101}})
		wantSum(t, org, gateway.UsageFilter{}, gateway.GroupByMember, gateway.UsageTotal{Key: "a", Calls: 2, EstimatedCalls: 1, InputTokens: 11, OutputTokens: 6, CostMicros: 101})
	})
}
