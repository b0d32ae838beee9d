package gateway_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var orgBudget = changed(budget, func(b *gateway.Budget) { b.UserID, b.Period = "", gateway.PeriodMonth })

func TestCreateBudgetCountsTheWholePresentPeriod(t *testing.T) {
	f := newFixture(t)
	want := changed(orgBudget, func(b *gateway.Budget) { b.ID, b.Version, b.CreatedAt, b.UpdatedAt = firstID, 1, now, now })
	tally := gateway.Tally{Spender: core.ID(mocks.OrgID), From: "2030-01-01"}
	f.budgets.EXPECT().Create(anything, want)
	f.usage.EXPECT().Spent(anything, mocks.OrgID, []gateway.Tally{tally}).Return(map[gateway.Tally]gateway.Amount{tally: {Tokens: 7}}, nil)

	got, err := f.budgetService().Create(t.Context(), admin, gateway.CreateBudget{Period: "Month", Max: tokens(1000)})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, gateway.BudgetStanding{Budget: want, Spent: gateway.Amount{Tokens: 7}, ResetsAt: time.Date(2030, 2, 1, 0, 0, 0, 0, time.UTC)})
	f.WantAudit(servicetest.Entry(admin, core.ActionCreate, gateway.EntityBudget, firstID, servicetest.Added("max_tokens", "1000"), servicetest.Added("period", `"month"`)))
}

func TestCreateBudgetFails(t *testing.T) {
	f := newFixture(t)
	create := func(in gateway.CreateBudget) error { return errOf(f.budgetService().Create(t.Context(), admin, in)) }

	f.WantFailure(create(gateway.CreateBudget{Period: "week"}), core.ErrInvalidInput, "period", "max_tokens")
	f.WantFailure(create(gateway.CreateBudget{Period: "day", Max: micros(-1)}), core.ErrInvalidInput, "max_cost_micros")
	f.WantFailure(create(gateway.CreateBudget{Period: "day", Max: tokens(math.MaxInt64)}), core.ErrInvalidInput, "max_tokens")
	f.members.EXPECT().Confirm(anything, admin, member.UserID).Return(errNotFound)
	f.WantFailure(create(gateway.CreateBudget{UserID: member.UserID, Period: "day", Max: tokens(0)}), errNotFound, "user_id")
	f.budgets.EXPECT().Create(anything, anything).Return(errDisk)
	f.WantFailure(create(gateway.CreateBudget{Period: "day", Max: tokens(0)}), core.ErrInternal)
}

func TestOnlyAnAdminSeesAnotherMembersBudget(t *testing.T) {
	f := newFixture(t)
	f.haveSpent(gateway.Amount{Tokens: 5})
	f.budgets.EXPECT().Get(anything, mocks.OrgID, budget.ID).Return(budget, nil).AnyTimes()
	standing := gateway.BudgetStanding{Budget: budget, Spent: gateway.Amount{Tokens: 5}, ResetsAt: midnight}

	f.WantFailure(errOf(f.budgetService().Get(t.Context(), viewer, budget.ID)), core.ErrNotOwner)
	for user, actor := range map[core.UserID]core.ActorContext{member.UserID: member, "": admin} {
		got, err := f.budgetService().Get(t.Context(), actor, budget.ID)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, standing)

		f.budgets.EXPECT().List(anything, mocks.OrgID, user, anything).Return([]gateway.Budget{budget, orgBudget}, nil)
		page, err := f.budgetService().List(t.Context(), actor, core.PageRequest{Limit: 1})
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, page.Items, []gateway.BudgetStanding{standing})
	}
}

func TestUpdateAndDeleteBudget(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.haveSpent(gateway.Amount{})
	f.budgets.EXPECT().GetForUpdate(anything, mocks.OrgID, budget.ID).Return(budget, nil).AnyTimes()
	f.budgets.EXPECT().GetForUpdate(anything, mocks.OrgID, anything).Return(gateway.Budget{}, gateway.ErrBudgetNotFound).AnyTimes()
	s, cleared := f.budgetService(), core.Set[*int64](nil)

	f.WantFailure(errOf(s.Update(ctx, admin, gateway.UpdateBudget{})), gateway.ErrBudgetNotFound)
	f.WantFailure(s.Delete(ctx, admin, ""), gateway.ErrBudgetNotFound)
	f.WantFailure(errOf(s.Update(ctx, admin, gateway.UpdateBudget{ID: budget.ID, Version: core.Set[core.Version](1)})), core.ErrVersionConflict, "version")
	f.WantFailure(errOf(s.Update(ctx, admin, gateway.UpdateBudget{ID: budget.ID, MaxTokens: cleared})), core.ErrInvalidInput, "max_tokens")
	same, err := s.Update(ctx, admin, gateway.UpdateBudget{ID: budget.ID})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, same.Budget, budget)

	f.budgets.EXPECT().Update(anything, changed(budget, func(b *gateway.Budget) { b.Max, b.Version, b.UpdatedAt = micros(0), 4, now }))
	servicetest.WantSuccess(t, errOf(s.Update(ctx, admin, gateway.UpdateBudget{ID: budget.ID, MaxTokens: cleared, MaxCostMicros: core.Set(new(int64(0)))})))
	f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, gateway.EntityBudget, budget.ID, servicetest.Removed("max_tokens", "1000"), servicetest.Added("max_cost_micros", "0")))
	f.budgets.EXPECT().Delete(anything, budget)
	servicetest.WantSuccess(t, s.Delete(ctx, admin, budget.ID))
	servicetest.WantEqual(t, f.Audited()[1].Action, core.ActionDelete)
}

func TestRaiseAddsToTheMembersOwnBudgetsForThePeriod(t *testing.T) {
	for name, tt := range map[string]struct {
		until time.Time
		want  int64
	}{"beside an earlier raise": {midnight, 150}, "after one that has lapsed": {now, 50}} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			own := changed(budget, func(b *gateway.Budget) { b.Extra.Tokens, b.ExtraUntil = 100, tt.until })
			f.budgets.EXPECT().LockBinding(anything, mocks.OrgID, member.UserID).Return([]gateway.Budget{orgBudget, own}, nil)
			f.budgets.EXPECT().Update(anything, changed(own, func(b *gateway.Budget) {
				b.Extra.Tokens, b.ExtraUntil, b.Version, b.UpdatedAt = tt.want, midnight, 4, now
			}))
			forumOnly := changed(member, func(a *core.ActorContext) { a.Scopes = []core.Scope{core.ScopeForumWrite} })

			until, err := f.budgetService().Raise(t.Context(), forumOnly, gateway.Amount{Tokens: 50, CostMicros: 9})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, until, midnight)
			servicetest.WantEqual(t, string(f.Audited()[0].Changes[0].New), fmt.Sprint(tt.want))
		})
	}
}

func TestRaiseFailsWhenItWouldAddNothing(t *testing.T) {
	f := newFixture(t)
	inMoney := changed(budget, func(b *gateway.Budget) { b.Max = micros(5) })
	f.budgets.EXPECT().LockBinding(anything, mocks.OrgID, member.UserID).Return([]gateway.Budget{orgBudget, inMoney}, nil)

	f.WantFailure(errOf(f.budgetService().Raise(t.Context(), member, gateway.Amount{Tokens: 50})), gateway.ErrNoBudgetToRaise)
	f.WantFailure(errOf(f.budgetService().Raise(t.Context(), member, gateway.Amount{})), core.ErrInvalidInput, "tokens")
	f.WantFailure(errOf(f.budgetService().Raise(t.Context(), member, gateway.Amount{CostMicros: -1})), core.ErrInvalidInput, "cost_micros")
}
