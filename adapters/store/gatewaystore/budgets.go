package gatewaystore

import (
	"context"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type budgets struct{ db *store.DB }

// NewBudgets returns the repository of budgets.
func NewBudgets(db *store.DB) gateway.BudgetRepository { return budgets{db: db} }

func (s budgets) Create(ctx context.Context, budget gateway.Budget) error {
	return sqldb.Query(ctx, s.db).Create(new(newBudgetRow(budget))).Error
}

func (s budgets) Get(ctx context.Context, org core.OrgID, id gateway.BudgetID) (gateway.Budget, error) {
	return sqldb.One[budgetRow](sqldb.ByID(ctx, s.db, org, id), gateway.ErrBudgetNotFound)
}

func (s budgets) GetForUpdate(ctx context.Context, org core.OrgID, id gateway.BudgetID) (gateway.Budget, error) {
	return sqldb.One[budgetRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), gateway.ErrBudgetNotFound)
}

func (s budgets) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]gateway.Budget, error) {
	query := sqldb.InOrg(ctx, s.db, org)
	if user != "" {
		query = query.Where(binding(user))
	}
	return sqldb.All[budgetRow](sqldb.OldestFirst(query, "id", window))
}

func (s budgets) LockBinding(ctx context.Context, org core.OrgID, user core.UserID) ([]gateway.Budget, error) {
	return sqldb.All[budgetRow](sqldb.Locked(sqldb.InOrg(ctx, s.db, org).Where(binding(user)).Order("id")))
}

func (s budgets) Update(ctx context.Context, budget gateway.Budget) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, budget.OrgID, budget.ID), newBudgetRow(budget),
		"period", "max_tokens", "max_cost_micros", "extra_tokens", "extra_cost_micros", "extra_until", "version", "updated_at")
}

func (s budgets) Delete(ctx context.Context, budget gateway.Budget) error {
	return sqldb.ByID(ctx, s.db, budget.OrgID, budget.ID).Delete(&budgetRow{}).Error
}

func binding(user core.UserID) clause.Expr { return sqldb.Expr("user_id IN ('', ?)", user) }

type budgetRow struct {
	OrgID           core.OrgID
	ID              gateway.BudgetID
	UserID          core.UserID
	Period          gateway.Period
	MaxTokens       *int64
	MaxCostMicros   *int64
	ExtraTokens     int64
	ExtraCostMicros int64
	ExtraUntil      sqldb.Millis
	Version         core.Version
	CreatedAt       sqldb.Millis
	UpdatedAt       sqldb.Millis
}

func (budgetRow) TableName() string { return "budgets" }

func newBudgetRow(b gateway.Budget) budgetRow {
	return budgetRow{
		OrgID: b.OrgID, ID: b.ID, UserID: b.UserID, Period: b.Period, MaxTokens: b.Max.Tokens, MaxCostMicros: b.Max.CostMicros,
		ExtraTokens: b.Extra.Tokens, ExtraCostMicros: b.Extra.CostMicros, ExtraUntil: sqldb.At(b.ExtraUntil),
		Version: b.Version, CreatedAt: sqldb.At(b.CreatedAt), UpdatedAt: sqldb.At(b.UpdatedAt),
	}
}

func (r budgetRow) Entity() gateway.Budget {
	return gateway.Budget{
		OrgID: r.OrgID, ID: r.ID, UserID: r.UserID, Period: r.Period, Max: gateway.Limit{Tokens: r.MaxTokens, CostMicros: r.MaxCostMicros},
		Extra: gateway.Amount{Tokens: r.ExtraTokens, CostMicros: r.ExtraCostMicros}, ExtraUntil: r.ExtraUntil.Time(),
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
}
