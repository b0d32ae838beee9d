package bridge

import (
	"cmp"
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// RewardModelBudget is the type of reward that raises a member's budgets for models.
const RewardModelBudget forum.RewardType = "model_budget"

// BudgetRaiser is the part of [gateway.BudgetService] that a reward needs.
type BudgetRaiser interface {
	Raise(ctx context.Context, actor core.ActorContext, by gateway.Amount) (time.Time, error)
}

type modelBudgetReward struct{ budgets BudgetRaiser }

type modelBudgetData struct {
	Tokens     int64 `json:"tokens,omitempty"`
	CostMicros int64 `json:"cost_micros,omitempty"`
}

// NewModelBudgetReward returns the effect of [RewardModelBudget].
func NewModelBudgetReward(budgets BudgetRaiser) forum.RewardEffect { return modelBudgetReward{budgets} }

func (modelBudgetReward) Check(_ context.Context, _ core.ActorContext, data forum.RewardData) (forum.RewardData, error) {
	raise, err := forum.ReadData(data, modelBudgetData{})
	if err := cmp.Or(err, gateway.Amount(raise).CheckRaise("data.")); err != nil {
		return nil, err
	}
	return forum.DataOf(raise)
}

func (r modelBudgetReward) Grant(ctx context.Context, actor core.ActorContext, redemption forum.Redemption) (time.Time, error) {
	raise, err := forum.ReadData(redemption.Data, modelBudgetData{})
	if err != nil {
		return time.Time{}, err
	}
	return r.budgets.Raise(ctx, actor, gateway.Amount(raise))
}
