package console

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	defaultUsageDays = 30
	maxUsageDays     = 366
)

var usageScreens = []screen{{path: "/usage", view: showUsage, forms: map[string]handler{
	"/budgets": createBudget, "/budgets/:budget": updateBudget, "/budgets/:budget/delete": deleteBudget,
}}}

// usage is a period's calls, in each of the ways that they are charted.
type usage struct {
	days, members, models []gateway.UsageTotal
	total                 gateway.UsageTotal
	budgets               []gateway.BudgetStanding
	// dailyLimit is that of the budget which covers just what is charted, if there is one.
	dailyLimit gateway.Limit
}

// measure is one of the two things that usage is counted in.
type measure struct {
	name  string
	of    func(gateway.UsageTotal) int64
	write func(int64) string
}

var (
	inTokens = measure{"Tokens", func(t gateway.UsageTotal) int64 { return t.InputTokens + t.OutputTokens }, tokens}
	inCost   = measure{"Cost", func(t gateway.UsageTotal) int64 { return t.CostMicros }, cost}
)

// peak is never zero, so that it can be divided by.
func (m measure) peak(totals []gateway.UsageTotal) (peak int64) {
	for _, total := range totals {
		peak = max(peak, m.of(total))
	}
	return max(peak, 1)
}

func percent[T int | int64](part, whole T) string {
	return fmt.Sprintf("%.2f%%", 100*float64(part)/float64(whole))
}

func (r *request) seesAllUsage() bool { return r.owns("", core.ScopeModelsAdmin) }

func showUsage(r *request) page {
	days, err := strconv.Atoi(cmp.Or(r.query("days"), strconv.Itoa(defaultUsageDays)))
	r.check.That(err == nil, "days", "must be a whole number")
	days = min(r.check.Between("days", days, 1, maxUsageDays), maxUsageDays)
	filter := gateway.UsageFilter{From: daysAfter(r.today(), 1-days), To: r.today()}
	filter.UserID = either(r.seesAllUsage(), core.UserID(r.query("member")), r.Actor.UserID)

	u := usage{members: r.usageBy(gateway.GroupByMember, filter), models: r.usageBy(gateway.GroupByModel, filter), budgets: all(r, r.Gateway.Budgets.List)}
	byDay := map[string]gateway.UsageTotal{}
	for _, total := range r.usageBy(gateway.GroupByDay, filter) {
		byDay[total.Key] = total
		u.total.Calls += total.Calls
		u.total.InputTokens += total.InputTokens
		u.total.OutputTokens += total.OutputTokens
		u.total.CostMicros += total.CostMicros
	}
	for offset := range days {
		date := string(daysAfter(filter.From, offset))
		u.days = append(u.days, cmp.Or(byDay[date], gateway.UsageTotal{Key: date}))
	}
	for _, budget := range u.budgets {
		if budget.Period == gateway.PeriodDay && budget.UserID == filter.UserID {
			u.dailyLimit = budget.Max
		}
	}
	return page{title: "Usage", section: "/usage", body: r.usagePage(u)}
}

// usageBy returns the largest group first.
func (r *request) usageBy(grouping gateway.UsageGrouping, filter gateway.UsageFilter) []gateway.UsageTotal {
	totals := all(r, func(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.UsageTotal], error) {
		return r.Gateway.Usage.Report(ctx, actor, gateway.ReportUsage{Filter: filter, GroupBy: grouping, Page: page})
	})
	slices.SortStableFunc(totals, func(a, b gateway.UsageTotal) int { return cmp.Compare(inTokens.of(b), inTokens.of(a)) })
	return totals
}

func budgetFields(budget gateway.Budget, first field) []field {
	maxTokens := input(kindNumber, "max_tokens", "Most tokens").help("Empty for no limit.").half()
	maxCost := line("max_cost_micros", "Highest cost").help("In the currency of your prices.").half()
	if budget.Max.Tokens != nil {
		maxTokens = maxTokens.is(*budget.Max.Tokens)
	}
	if budget.Max.CostMicros != nil {
		maxCost = maxCost.is(exactly(*budget.Max.CostMicros))
	}
	return []field{first, choice("period", "Each", named(gateway.Periods())).is(budget.Period), maxTokens, maxCost}
}

func (r *request) limit() gateway.Limit {
	return gateway.Limit{
		Tokens:     either(value[string](r, "max_tokens") == "", nil, new(int64(r.number("max_tokens")))),
		CostMicros: either(value[string](r, "max_cost_micros") == "", nil, new(r.micros("max_cost_micros"))),
	}
}

func createBudget(r *request) string {
	ask(r, r.Gateway.Budgets.Create, gateway.CreateBudget{UserID: value[core.UserID](r, "user_id"), Period: value[gateway.Period](r, "period"), Max: r.limit()})
	return "/usage"
}

func updateBudget(r *request) string {
	limit := r.limit()
	ask(r, r.Gateway.Budgets.Update, gateway.UpdateBudget{
		ID: gateway.BudgetID(r.param("budget")), Version: r.version(), Period: change[gateway.Period](r, "period"),
		MaxTokens: core.Set(limit.Tokens), MaxCostMicros: core.Set(limit.CostMicros),
	})
	return "/usage"
}

func deleteBudget(r *request) string {
	tell(r, r.Gateway.Budgets.Delete, gateway.BudgetID(r.param("budget")))
	return "/usage"
}
