package gateway

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityBudget is a budget's type in the audit log.
const EntityBudget core.EntityType = "budget"

// BudgetID identifies a budget.
type BudgetID core.ID

// Period is how often a budget starts afresh. Days and months are those of UTC.
type Period string

// The periods.
const (
	PeriodDay   Period = "day"
	PeriodMonth Period = "month"
)

// Periods returns every period.
func Periods() []Period { return []Period{PeriodDay, PeriodMonth} }

// Limit is the most that may be spent. A measure that is nil is not limited.
type Limit struct {
	Tokens     *int64
	CostMicros *int64
}

// Budget limits what an org, or one of its members, spends in each period.
type Budget struct {
	ID    BudgetID
	OrgID core.OrgID
	// UserID is empty for a budget that the whole org shares.
	UserID core.UserID
	Period Period
	Max    Limit
	// Extra is added to Max until ExtraUntil, the end of the period in which it was granted.
	Extra      Amount
	ExtraUntil time.Time
	Version    core.Version
	CreatedAt  time.Time
	UpdatedAt  time.Time
}

// BudgetStanding is a budget in its present period.
type BudgetStanding struct {
	Budget
	// Spent includes what calls in progress have reserved.
	Spent    Amount
	ResetsAt time.Time
}

// CreateBudget is the input of [BudgetService.Create].
type CreateBudget struct {
	UserID core.UserID
	Period Period
	Max    Limit
}

// UpdateBudget is the input of [BudgetService.Update].
type UpdateBudget struct {
	ID            BudgetID
	Version       core.Optional[core.Version]
	Period        core.Optional[Period]
	MaxTokens     core.Optional[*int64]
	MaxCostMicros core.Optional[*int64]
}

// Position returns the budget's place in a list.
func (b Budget) Position() core.Position { return core.Position{ID: core.ID(b.ID)} }

// around returns the first day of the period that holds now, and when it ends.
func (p Period) around(now time.Time) (first core.Date, end time.Time) {
	year, month, day := now.Date()
	if p == PeriodMonth {
		start := time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
		return core.DateOf(start), start.AddDate(0, 1, 0)
	}
	return core.DateOf(now), time.Date(year, month, day+1, 0, 0, 0, 0, time.UTC)
}

func newBudget(org core.OrgID, in CreateBudget, id core.ID, now time.Time) (Budget, error) {
	return Budget{
		ID: BudgetID(id), OrgID: org, UserID: in.UserID, Period: in.Period, Max: in.Max,
		Version: 1, CreatedAt: now, UpdatedAt: now,
	}.checked()
}

func (b Budget) updated(in UpdateBudget, now time.Time) (Budget, error) {
	if err := b.Version.Require(in.Version); err != nil {
		return Budget{}, err
	}
	b.Period = in.Period.Or(b.Period)
	b.Max = Limit{Tokens: in.MaxTokens.Or(b.Max.Tokens), CostMicros: in.MaxCostMicros.Or(b.Max.CostMicros)}
	b.Version, b.UpdatedAt = b.Version+1, now
	return b.checked()
}

func (b Budget) checked() (Budget, error) {
	var check core.Check
	b.Period = core.OneOf(&check, "period", b.Period, Periods())
	check.That(b.Max != Limit{}, "max_tokens", "or max_cost_micros must be given")
	b.Max.check(&check)
	return b, check.Err()
}

// at drops an extra whose period is over.
func (b Budget) at(now time.Time) Budget {
	if !now.Before(b.ExtraUntil) {
		b.Extra, b.ExtraUntil = Amount{}, time.Time{}
	}
	return b
}

// raised adds to the measures that the budget limits, and reports whether there were any.
func (b Budget) raised(by Amount, now time.Time) (Budget, bool) {
	b = b.at(now)
	before := b.Extra
	if b.Max.Tokens != nil {
		b.Extra.Tokens = min(b.Extra.Tokens+by.Tokens, maxAmount)
	}
	if b.Max.CostMicros != nil {
		b.Extra.CostMicros = min(b.Extra.CostMicros+by.CostMicros, maxAmount)
	}
	_, b.ExtraUntil = b.Period.around(now)
	b.Version, b.UpdatedAt = b.Version+1, now
	return b, b.Extra != before
}

func (b Budget) spender() core.ID { return cmp.Or(core.ID(b.UserID), core.ID(b.OrgID)) }

func (b Budget) snapshot() core.Snapshot {
	return append(b.Max.snapshot(),
		core.Field("user_id", b.UserID),
		core.Field("period", b.Period),
		amountField("extra_tokens", b.Extra.Tokens, b.Extra.Tokens > 0),
		amountField("extra_cost_micros", b.Extra.CostMicros, b.Extra.CostMicros > 0),
	)
}

func (b Budget) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityBudget, b.ID, action, changes)
}

func (l Limit) check(check *core.Check) {
	checkAmounts(check, "max_tokens", orZero(l.Tokens))
	checkAmounts(check, "max_cost_micros", orZero(l.CostMicros))
}

func (l Limit) snapshot() core.Snapshot {
	return core.Snapshot{
		amountField("max_tokens", orZero(l.Tokens), l.Tokens != nil),
		amountField("max_cost_micros", orZero(l.CostMicros), l.CostMicros != nil),
	}
}

func amountField(name string, amount int64, present bool) core.FieldValue {
	if !present {
		return core.Field(name, "")
	}
	return core.Field(name, amount)
}

func orZero(amount *int64) int64 {
	if amount == nil {
		return 0
	}
	return *amount
}
