package gatewayrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Budgets is the service behind the budget routes.
type Budgets interface {
	Create(ctx context.Context, actor core.ActorContext, in gateway.CreateBudget) (gateway.BudgetStanding, error)
	Get(ctx context.Context, actor core.ActorContext, id gateway.BudgetID) (gateway.BudgetStanding, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.BudgetStanding], error)
	Update(ctx context.Context, actor core.ActorContext, in gateway.UpdateBudget) (gateway.BudgetStanding, error)
	Delete(ctx context.Context, actor core.ActorContext, id gateway.BudgetID) error
}

type budgetHandlers struct{ budgets Budgets }

func (h budgetHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: budgetTag}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/budgets", Status: http.StatusCreated,
		Op: gateway.OpCreateBudget, Summary: "Limit what the org or a member spends on models",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/budgets",
		Op: gateway.OpListBudgets, Summary: "List the budgets that bind you or, as an admin, all",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/budgets/{id}",
		Op: gateway.OpGetBudget, Summary: "Read a budget, with what has been spent of it",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/budgets/{id}",
		Op: gateway.OpUpdateBudget, Summary: "Change a budget",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/budgets/{id}",
		Op: gateway.OpDeleteBudget, Summary: "Delete a budget",
	}, h.delete)
}

const budgetTag = "Budgets and usage"

type budgetPath struct {
	ID gateway.BudgetID `path:"id"`
}

type createBudget struct {
	UserID        core.UserID    `json:"user_id,omitempty" doc:"Without it, the whole org shares the budget."`
	Period        gateway.Period `json:"period"`
	MaxTokens     *int64         `json:"max_tokens,omitempty" example:"1000000"`
	MaxCostMicros *int64         `json:"max_cost_micros,omitempty" doc:"In millionths of the currency that prices are in."`
}

type updateBudget struct {
	Version       *core.Version               `json:"version,omitempty" doc:"If given, it must be the present version."`
	Period        route.Patch[gateway.Period] `json:"period,omitzero"`
	MaxTokens     route.Patch[*int64]         `json:"max_tokens,omitzero"`
	MaxCostMicros route.Patch[*int64]         `json:"max_cost_micros,omitzero"`
}

type budget struct {
	ID              gateway.BudgetID `json:"id"`
	UserID          *core.UserID     `json:"user_id"`
	Period          gateway.Period   `json:"period"`
	MaxTokens       *int64           `json:"max_tokens"`
	MaxCostMicros   *int64           `json:"max_cost_micros"`
	ExtraTokens     int64            `json:"extra_tokens" doc:"What rewards have added for this period."`
	ExtraCostMicros int64            `json:"extra_cost_micros"`
	SpentTokens     int64            `json:"spent_tokens" doc:"In this period, with what calls in progress have reserved."`
	SpentCostMicros int64            `json:"spent_cost_micros"`
	ResetsAt        time.Time        `json:"resets_at"`
	Version         core.Version     `json:"version"`
	CreatedAt       time.Time        `json:"created_at"`
	UpdatedAt       time.Time        `json:"updated_at"`
}

func showBudget(b gateway.BudgetStanding) budget {
	return budget{
		ID: b.ID, UserID: route.Nullable(b.UserID), Period: b.Period, MaxTokens: b.Max.Tokens, MaxCostMicros: b.Max.CostMicros,
		ExtraTokens: b.Extra.Tokens, ExtraCostMicros: b.Extra.CostMicros, SpentTokens: b.Spent.Tokens, SpentCostMicros: b.Spent.CostMicros,
		ResetsAt: b.ResetsAt, Version: b.Version, CreatedAt: b.CreatedAt, UpdatedAt: b.UpdatedAt,
	}
}

func (h budgetHandlers) create(ctx context.Context, r route.Request[route.None, createBudget]) (budget, error) {
	created, err := h.budgets.Create(ctx, r.Actor, gateway.CreateBudget{
		UserID: r.Body.UserID, Period: r.Body.Period, Max: gateway.Limit{Tokens: r.Body.MaxTokens, CostMicros: r.Body.MaxCostMicros},
	})
	return showBudget(created), err
}

func (h budgetHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[budget], error) {
	page, err := h.budgets.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showBudget), err
}

func (h budgetHandlers) get(ctx context.Context, r route.Request[budgetPath, route.None]) (budget, error) {
	found, err := h.budgets.Get(ctx, r.Actor, r.Params.ID)
	return showBudget(found), err
}

func (h budgetHandlers) update(ctx context.Context, r route.Request[budgetPath, updateBudget]) (budget, error) {
	updated, err := h.budgets.Update(ctx, r.Actor, gateway.UpdateBudget{
		ID:            r.Params.ID,
		Version:       core.Given(r.Body.Version),
		Period:        r.Body.Period.Optional(),
		MaxTokens:     r.Body.MaxTokens.Optional(),
		MaxCostMicros: r.Body.MaxCostMicros.Optional(),
	})
	return showBudget(updated), err
}

func (h budgetHandlers) delete(ctx context.Context, r route.Request[budgetPath, route.None]) (route.None, error) {
	return route.None{}, h.budgets.Delete(ctx, r.Actor, r.Params.ID)
}
