package gateway

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// BudgetService manages an org's budgets.
type BudgetService[B BudgetRepository, U UsageRepository] struct {
	budgets B
	usage   U
	members MemberDirectory
	runner  *core.Runner
}

// BudgetDeps is what a [BudgetService] needs besides its repositories.
type BudgetDeps struct {
	Runner  *core.Runner
	Members MemberDirectory
}

// NewBudgetService returns a BudgetService.
func NewBudgetService[B BudgetRepository, U UsageRepository](budgets B, usage U, deps BudgetDeps) *BudgetService[B, U] {
	return &BudgetService[B, U]{budgets: budgets, usage: usage, members: deps.Members, runner: deps.Runner}
}

// Create adds a budget, against which all of the present period counts. Admins may.
// It fails with [core.ErrInvalidInput], or a not-found error for the user.
func (s *BudgetService[B, U]) Create(ctx context.Context, actor core.ActorContext, in CreateBudget) (BudgetStanding, error) {
	return core.Write(ctx, s.runner, actor, OpCreateBudget, func(ctx context.Context, w *core.Work) (BudgetStanding, error) {
		budget, err := newBudget(actor.OrgID, in, w.NewID(), w.Now())
		if err == nil && budget.UserID != "" {
			err = core.BlameField("user_id", s.members.Confirm(ctx, actor, budget.UserID))
		}
		if err != nil {
			return BudgetStanding{}, err
		}
		w.Audit(budget.audit(actor, core.ActionCreate, core.Diff(nil, budget.snapshot())))
		if err := s.budgets.Create(ctx, budget); err != nil {
			return BudgetStanding{}, err
		}
		return standingOf(ctx, s.usage, budget, w.Now())
	})
}

// Get returns a budget. Viewers may read the org's and their own, and admins any.
// It fails with [ErrBudgetNotFound] or [core.ErrNotOwner].
func (s *BudgetService[B, U]) Get(ctx context.Context, actor core.ActorContext, id BudgetID) (BudgetStanding, error) {
	return core.Read(ctx, s.runner, actor, OpGetBudget, func(ctx context.Context) (BudgetStanding, error) {
		budget, err := s.budgets.Get(ctx, actor.OrgID, id)
		if err == nil && budget.UserID != "" {
			err = actor.RequireOwnerOrAdmin(budget.UserID, core.ScopeModelsAdmin)
		}
		if err != nil {
			return BudgetStanding{}, err
		}
		return standingOf(ctx, s.usage, budget, s.runner.Now())
	})
}

// List returns the budgets that Get would, oldest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *BudgetService[B, U]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[BudgetStanding], error) {
	return core.Read(ctx, s.runner, actor, OpListBudgets, func(ctx context.Context) (core.Page[BudgetStanding], error) {
		return core.Paginate(OpListBudgets, page, BudgetStanding.Position, func(window core.Window) ([]BudgetStanding, error) {
			budgets, err := s.budgets.List(ctx, actor.OrgID, confinedTo(actor), window)
			if err != nil {
				return nil, err
			}
			return standingsOf(ctx, s.usage, budgets, s.runner.Now())
		})
	})
}

// Update changes the fields that are set. Admins may. It fails with
// [ErrBudgetNotFound], [core.ErrVersionConflict] or [core.ErrInvalidInput].
func (s *BudgetService[B, U]) Update(ctx context.Context, actor core.ActorContext, in UpdateBudget) (BudgetStanding, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateBudget, func(ctx context.Context, w *core.Work) (BudgetStanding, error) {
		before, err := s.budgets.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return BudgetStanding{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return BudgetStanding{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			after = before
		} else if err := s.budgets.Update(ctx, after); err != nil {
			return BudgetStanding{}, err
		}
		return standingOf(ctx, s.usage, after, w.Now())
	})
}

// Delete removes a budget. Admins may. It fails with [ErrBudgetNotFound].
func (s *BudgetService[B, U]) Delete(ctx context.Context, actor core.ActorContext, id BudgetID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteBudget, func(ctx context.Context, w *core.Work) error {
		budget, err := s.budgets.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(budget.audit(actor, core.ActionDelete, core.Diff(budget.snapshot(), nil)))
		return s.budgets.Delete(ctx, budget)
	})
}

// Raise adds to each of the actor's own budgets for the rest of its period, and returns
// when the last of those ends. It is for another module that has checked their right to
// it, and needs no scope. It fails with [core.ErrInvalidInput] or [ErrNoBudgetToRaise].
func (s *BudgetService[B, U]) Raise(ctx context.Context, actor core.ActorContext, by Amount) (time.Time, error) {
	return core.Write(ctx, s.runner, actor, opRaiseBudget, func(ctx context.Context, w *core.Work) (until time.Time, _ error) {
		if err := by.CheckRaise(""); err != nil {
			return until, err
		}
		budgets, err := s.budgets.LockBinding(ctx, actor.OrgID, actor.UserID)
		if err != nil {
			return until, err
		}
		for _, before := range budgets {
			after, raised := before.raised(by, w.Now())
			if !raised || before.UserID == "" {
				continue
			}
			w.Audit(after.audit(actor, core.ActionUpdate, core.Diff(before.at(w.Now()).snapshot(), after.snapshot())))
			if err := s.budgets.Update(ctx, after); err != nil {
				return until, err
			}
			if after.ExtraUntil.After(until) {
				until = after.ExtraUntil
			}
		}
		if until.IsZero() {
			return until, ErrNoBudgetToRaise
		}
		return until, nil
	})
}

// CheckRaise fails with [core.ErrInvalidInput] unless a budget can be raised by the amount.
// The fields that it blames begin with prefix.
func (a Amount) CheckRaise(prefix string) error {
	var check core.Check
	check.That(a != Amount{}, prefix+"tokens", "or cost_micros must be more than 0")
	checkAmounts(&check, prefix+"tokens", a.Tokens)
	checkAmounts(&check, prefix+"cost_micros", a.CostMicros)
	return check.Err()
}

// confinedTo returns the one user whose spending the actor may see, or none for an admin.
func confinedTo(actor core.ActorContext) core.UserID {
	if actor.RequireOwnerOrAdmin("", core.ScopeModelsAdmin) == nil {
		return ""
	}
	return actor.UserID
}

func standingOf(ctx context.Context, usage UsageRepository, budget Budget, now time.Time) (BudgetStanding, error) {
	standings, err := standingsOf(ctx, usage, []Budget{budget}, now)
	if err != nil {
		return BudgetStanding{}, err
	}
	return standings[0], nil
}

func standingsOf(ctx context.Context, usage UsageRepository, budgets []Budget, now time.Time) ([]BudgetStanding, error) {
	if len(budgets) == 0 {
		return nil, nil
	}
	standings, tallies := make([]BudgetStanding, len(budgets)), make([]Tally, len(budgets))
	for i, budget := range budgets {
		standings[i].Budget, tallies[i].Spender = budget.at(now), budget.spender()
		tallies[i].From, standings[i].ResetsAt = budget.Period.around(now)
	}
	spent, err := usage.Spent(ctx, budgets[0].OrgID, tallies)
	for i := range standings {
		standings[i].Spent = spent[tallies[i]]
	}
	return standings, err
}
