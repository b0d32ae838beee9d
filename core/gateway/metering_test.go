package gateway_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang/mock/gomock"
	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var (
	limitedRoutes = changed(plainRoutes, func(r *gateway.Routes) { r.Limited = true })
	// reserved is the most that chat can use.
	reserved = changed(charged, func(u *gateway.Usage) {
		u.InputTokens, u.OutputTokens, u.CostMicros, u.Estimated, u.HeldUntil = 100, 200, 500, true, now.Add(time.Minute)
	})
)

func (f *fixture) haveLimits(limit gateway.Cap, budgets ...gateway.Budget) {
	f.budgets.EXPECT().LockBinding(anything, mocks.OrgID, member.UserID).Return(budgets, nil).AnyTimes()
	f.caps.EXPECT().GetForUpdate(anything, mocks.OrgID, member.Credential.ID).Return(limit, nil).AnyTimes()
}

func limitedTo(most gateway.Limit) gateway.Budget {
	return changed(budget, func(b *gateway.Budget) { b.Max = most })
}

func TestACallUnderABudgetIsReservedFirstAndSettledEvenIfItsCallerLeaves(t *testing.T) {
	f := newFixture(t)
	f.haveLimits(gateway.Cap{}, budget)
	f.haveSpent(gateway.Amount{Tokens: 700})
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	cut := changed(told, func(used *gateway.Tokens) { used.Estimated = true })
	gomock.InOrder(
		f.usage.EXPECT().Add(anything, []gateway.Usage{reserved}),
		f.upstream.EXPECT().Forward(anything, anything, anything).Do(func(context.Context, gateway.Dispatch, gateway.Reply) { leave() }).Return(cut, context.Canceled),
		f.usage.EXPECT().Settle(anything, changed(charged, func(u *gateway.Usage) { u.Estimated = true })).
			Do(func(ctx context.Context, _ gateway.Usage) { servicetest.WantSuccess(t, ctx.Err()) }),
	)

	servicetest.WantError(t, f.call(ctx, chat, limitedRoutes), core.ErrInterrupted)
}

func TestWhatFitsABudget(t *testing.T) {
	unlimited := changed(chat, func(r *gateway.Request) { r.OutputLimit = 0 })
	raisedUntil := func(until time.Time) gateway.Budget {
		return changed(limitedTo(tokens(200)), func(b *gateway.Budget) { b.Extra.Tokens, b.ExtraUntil = 100, until })
	}
	for name, tt := range map[string]struct {
		request gateway.Request
		budget  gateway.Budget
		want    error
		impose  int64
	}{
		"exactly":                   {chat, limitedTo(tokens(300)), nil, 0},
		"a token short":             {chat, limitedTo(tokens(299)), gateway.ErrBudgetExceeded, 0},
		"exactly, in money":         {chat, limitedTo(micros(500)), nil, 0},
		"a micro short":             {chat, limitedTo(micros(499)), gateway.ErrBudgetExceeded, 0},
		"with a reward":             {chat, raisedUntil(midnight), nil, 0},
		"with yesterday's reward":   {chat, raisedUntil(now), gateway.ErrBudgetExceeded, 0},
		"each choice counts":        {changed(chat, func(r *gateway.Request) { r.Choices = 2 }), limitedTo(tokens(499)), gateway.ErrBudgetExceeded, 0},
		"a limit that would wrap":   {changed(chat, func(r *gateway.Request) { r.Choices, r.OutputLimit = 2, math.MaxInt64 }), budget, gateway.ErrBudgetExceeded, 0},
		"no limit, plenty left":     {unlimited, limitedTo(tokens(1e6)), nil, 4096},
		"no limit, little left":     {unlimited, limitedTo(tokens(150)), nil, 50},
		"no limit, little money":    {unlimited, limitedTo(micros(201)), nil, 50},
		"no limit, too little left": {unlimited, limitedTo(tokens(115)), gateway.ErrBudgetExceeded, 0},
		"an embedding":              {changed(unlimited, func(r *gateway.Request) { r.Endpoint = gateway.EndpointEmbeddings }), limitedTo(tokens(100)), nil, 0},
		"no price, tokens":          {named("acme/large"), budget, nil, 0},
		"no price, money":           {named("acme/large"), limitedTo(micros(1e9)), gateway.ErrModelNotPriced, 0},
	} {
		t.Run(name, func(t *testing.T) {
			f, sent := newFixture(t), new(gateway.Dispatch)
			f.haveLimits(gateway.Cap{}, changed(orgBudget, func(b *gateway.Budget) { b.Max = tokens(1e15) }), tt.budget)
			f.haveSpent(gateway.Amount{})
			if tt.want == nil {
				f.usage.EXPECT().Add(anything, anything)
				sent = f.expectForward(told, nil)
				f.usage.EXPECT().Settle(anything, anything)
			}

			err := f.call(t.Context(), tt.request, limitedRoutes)

			servicetest.WantError(t, err, tt.want)
			servicetest.WantEqual(t, sent.OutputLimit, tt.impose)
			if errors.Is(err, gateway.ErrBudgetExceeded) {
				servicetest.WantEqual(t, core.AsServiceError(err).RetryAfter, 12*time.Hour)
			}
		})
	}
}

func TestACapRemembersOnlyItsOwnRefusals(t *testing.T) {
	limit := gateway.Cap{OrgID: mocks.OrgID, CredentialID: member.Credential.ID, Max: tokens(300)}

	f := newFixture(t)
	f.haveLimits(limit, limitedTo(tokens(0)))
	f.haveSpent(gateway.Amount{})
	servicetest.WantError(t, f.call(t.Context(), chat, limitedRoutes), gateway.ErrBudgetExceeded)

	f = newFixture(t)
	f.haveLimits(limit)
	lifetime := gateway.Tally{Spender: core.ID(member.Credential.ID)}
	f.usage.EXPECT().Spent(anything, mocks.OrgID, []gateway.Tally{lifetime}).Return(map[gateway.Tally]gateway.Amount{lifetime: {Tokens: 1}}, nil)
	f.caps.EXPECT().Put(anything, changed(limit, func(c *gateway.Cap) { c.Refused = true }))
	servicetest.WantError(t, f.call(t.Context(), chat, limitedRoutes), gateway.ErrBudgetExceeded)
}

func TestNothingGoesUpstreamWithoutItsReservation(t *testing.T) {
	f := newFixture(t)
	f.haveLimits(gateway.Cap{}, budget)
	f.haveSpent(gateway.Amount{})
	f.usage.EXPECT().Add(anything, anything).Return(errDisk)

	servicetest.WantError(t, f.call(t.Context(), chat, limitedRoutes), core.ErrInternal)
}

func TestALongCallKeepsItsReservationAndAFailedSettlementIsTriedAgain(t *testing.T) {
	f := newFixture(t)
	f.haveLimits(gateway.Cap{})
	flushAfter := func(wait time.Duration) {
		f.Clock.Advance(wait)
		servicetest.WantSuccess(t, f.meter.Flush(t.Context(), system))
	}
	f.usage.EXPECT().Add(anything, []gateway.Usage{reserved})
	f.upstream.EXPECT().Forward(anything, anything, anything).Return(told, nil).Do(func(context.Context, gateway.Dispatch, gateway.Reply) {
		flushAfter(10 * time.Second)
		f.usage.EXPECT().Hold(anything, mocks.OrgID, []gateway.UsageID{firstID}, now.Add(90*time.Second))
		flushAfter(20 * time.Second)
		flushAfter(time.Second)
	})
	f.usage.EXPECT().Settle(anything, charged).Return(errDisk)

	servicetest.WantSuccess(t, f.call(t.Context(), chat, limitedRoutes))

	f.usage.EXPECT().Settle(anything, charged)
	flushAfter(time.Hour)
}

func TestUsageWaitsWhileTheDatabaseIsAway(t *testing.T) {
	f := newFixture(t)
	f.expectForward(told, nil)
	servicetest.WantSuccess(t, f.call(t.Context(), chat, plainRoutes))
	f.usage.EXPECT().Add(anything, anything).Return(errDisk).Times(2)
	f.usage.EXPECT().Sum(anything, anything, anything, anything)

	servicetest.WantError(t, f.meter.Flush(t.Context(), system), core.ErrInternal)
	servicetest.WantSuccess(t, errOf(f.meter.Report(t.Context(), member, gateway.ReportUsage{})))

	f.wantFlushed(charged)
	servicetest.WantSuccess(t, f.meter.Flush(t.Context(), system))
}

func TestDrainWaitsForTheCallsInProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, drained := newFixture(t), make(chan error)
		f.upstream.EXPECT().Forward(anything, anything, anything).Return(told, nil).Do(func(context.Context, gateway.Dispatch, gateway.Reply) {
			impatient, cancel := context.WithCancel(t.Context())
			cancel()
			servicetest.WantSuccess(t, f.meter.Drain(impatient, system))
			go func() { drained <- f.meter.Drain(t.Context(), system) }()
			synctest.Wait()
		})
		f.usage.EXPECT().Add(anything, []gateway.Usage{charged})

		servicetest.WantSuccess(t, f.call(t.Context(), chat, plainRoutes))
		servicetest.WantSuccess(t, <-drained)
	})
}

func TestNoReservationExceedsWhatIsLeft(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		upTo := func(most int64, name string) int64 { return rapid.Int64Range(0, most).Draw(r, name) }
		f, spent := newFixture(t), gateway.Amount{Tokens: upTo(5000, "tokens spent"), CostMicros: upTo(5000, "cost so far")}
		most := gateway.Limit{Tokens: new(upTo(20_000, "most tokens")), CostMicros: new(upTo(20_000, "most cost"))}
		request := changed(chat, func(q *gateway.Request) {
			q.InputTokens, q.OutputLimit, q.Choices = 1+upTo(2000, "input"), upTo(2, "limit")*1000, 1+upTo(3, "choices")
		})
		f.haveLimits(gateway.Cap{}, limitedTo(most))
		f.haveSpent(spent)
		var held gateway.Amount
		f.usage.EXPECT().Add(anything, anything).MaxTimes(1).Do(func(_ context.Context, usage []gateway.Usage) { held = usage[0].Amount() })
		f.usage.EXPECT().Settle(anything, anything).MaxTimes(1)
		f.upstream.EXPECT().Forward(anything, anything, anything).MaxTimes(1).Do(func(_ context.Context, d gateway.Dispatch, _ gateway.Reply) {
			servicetest.WantEqual(r, held.Tokens, request.InputTokens+max(request.OutputLimit, d.OutputLimit)*request.Choices)
			servicetest.WantEqual(r, spent.Tokens+held.Tokens <= *most.Tokens && spent.CostMicros+held.CostMicros <= *most.CostMicros, true)
		})

		if err := f.call(t.Context(), request, limitedRoutes); held.Tokens == 0 {
			servicetest.WantError(r, err, gateway.ErrBudgetExceeded)
		}
	})
}
