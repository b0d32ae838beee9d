package gateway

import (
	"fmt"
	"slices"
	"sort"
	"time"
)

const (
	// defaultOutputLimit is set on a request that has none, unless less than that is left.
	defaultOutputLimit = 4096
	// leastOutputLimit is the lowest that every API accepts.
	leastOutputLimit = 16
)

// allowance is one limit on a call, and what has been spent against it.
type allowance struct {
	name  string
	max   Limit
	spent Amount
	// resetsAt is zero for a cap.
	resetsAt time.Time
}

func (b BudgetStanding) allowance() allowance {
	name := fmt.Sprintf("your budget for the %s", b.Period)
	if b.UserID == "" {
		name = fmt.Sprintf("the org's budget for the %s", b.Period)
	}
	spent := Amount{Tokens: b.Spent.Tokens - b.Extra.Tokens, CostMicros: b.Spent.CostMicros - b.Extra.CostMicros}
	return allowance{name: name, max: b.Max, spent: spent, resetsAt: b.ResetsAt}
}

// shortfall says in what the allowance cannot cover an amount, or nothing if it can.
func (a allowance) shortfall(needed Amount) string {
	const lack = "the call needs up to %d %s, and %s has %d left"
	if left := orZero(a.max.Tokens) - a.spent.Tokens; a.max.Tokens != nil && needed.Tokens > left {
		return fmt.Sprintf(lack, needed.Tokens, "tokens", a.name, max(left, 0))
	}
	if left := orZero(a.max.CostMicros) - a.spent.CostMicros; a.max.CostMicros != nil && needed.CostMicros > max(left, 0) {
		return fmt.Sprintf(lack, needed.CostMicros, "micros", a.name, max(left, 0))
	}
	return ""
}

// quote is what a call would cost.
type quote struct {
	request Request
	price   Price
	priced  bool
}

// most returns the tokens that the call can use under an output limit.
func (q quote) most(outputLimit int64) Tokens {
	output := min(outputLimit, maxCallAmount) * min(max(q.request.Choices, 1), maxAmount/maxCallAmount)
	return Tokens{Input: q.request.InputTokens, Output: output, Estimated: true}
}

// verdict is what the allowances say to a call.
type verdict struct {
	reserve Tokens
	// impose is the output limit to set on a request that has none.
	impose int64
	// refusal is nil for a call that fits.
	refusal error
	byCap   bool
}

func (q quote) judge(allowances []allowance, now time.Time) verdict {
	if !q.priced && slices.ContainsFunc(allowances, func(a allowance) bool { return a.max.CostMicros != nil }) {
		return verdict{refusal: ErrModelNotPriced}
	}
	firstShort := func(outputLimit int64) int {
		needed := q.price.charge(q.most(outputLimit))
		return slices.IndexFunc(allowances, func(a allowance) bool { return a.shortfall(needed) != "" })
	}
	var v verdict
	limit := q.request.OutputLimit
	if limit == 0 && q.request.Endpoint != EndpointEmbeddings {
		fitting := sort.Search(defaultOutputLimit, func(n int) bool { return firstShort(int64(n+1)) >= 0 })
		limit = int64(max(fitting, leastOutputLimit))
		v.impose = limit
	}
	v.reserve = q.most(limit)
	if i := firstShort(limit); i >= 0 {
		short := allowances[i]
		refusal := ErrBudgetExceeded.WithMessage(short.shortfall(q.price.charge(v.reserve)))
		if v.byCap = short.resetsAt.IsZero(); !v.byCap {
			refusal = refusal.WithRetryAfter(short.resetsAt.Sub(now))
		}
		v.refusal = refusal
	}
	return v
}
