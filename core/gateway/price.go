package gateway

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// AnyModel, as a key of a provider's prices, stands for the models that have none of their own.
	AnyModel ModelName = "*"

	tokensPerPrice = 1_000_000
	// maxAmount bounds every figure, so that no sum of them can overflow.
	maxAmount = 1_000_000_000_000_000
	// maxCallAmount bounds what one call counts for, whatever a provider claims.
	maxCallAmount = 1_000_000_000_000
)

// Price is what a million tokens cost, in millionths of the org's currency. A
// cache price of zero means the price of input.
type Price struct {
	Input      int64
	Output     int64
	CacheRead  int64
	CacheWrite int64
}

// Tokens is what one call used.
type Tokens struct {
	// Input includes CacheRead and CacheWrite.
	Input      int64
	Output     int64
	CacheRead  int64
	CacheWrite int64
	// Estimated is true unless the provider gave the counts.
	Estimated bool
}

// Amount is a quantity in both of the measures that can be limited.
type Amount struct {
	Tokens     int64
	CostMicros int64
}

// bounded keeps counts that make no sense from lowering or overflowing a total.
func (t Tokens) bounded() Tokens {
	t.Input, t.Output = min(max(t.Input, 0), maxCallAmount), min(max(t.Output, 0), maxCallAmount)
	t.CacheRead = min(max(t.CacheRead, 0), t.Input)
	t.CacheWrite = min(max(t.CacheWrite, 0), t.Input-t.CacheRead)
	return t
}

// charge rounds the cost up, so that many small calls are not free.
func (p Price) charge(used Tokens) Amount {
	used = used.bounded()
	cost := big.NewInt(tokensPerPrice - 1)
	add := func(tokens, price int64) { cost.Add(cost, new(big.Int).Mul(big.NewInt(tokens), big.NewInt(price))) }
	add(used.Input-used.CacheRead-used.CacheWrite, p.Input)
	add(used.CacheRead, p.orInput(p.CacheRead))
	add(used.CacheWrite, p.orInput(p.CacheWrite))
	add(used.Output, p.Output)
	if cost.Div(cost, big.NewInt(tokensPerPrice)).Cmp(big.NewInt(maxCallAmount)) > 0 {
		cost.SetInt64(maxCallAmount)
	}
	return Amount{Tokens: used.Input + used.Output, CostMicros: cost.Int64()}
}

func (p Price) orInput(price int64) int64 {
	if price == 0 {
		return p.Input
	}
	return price
}

func checkAmounts(check *core.Check, field string, amounts ...int64) {
	check.That(slices.Min(amounts) >= 0 && slices.Max(amounts) <= maxAmount, field, fmt.Sprintf("must be from 0 to %d", int64(maxAmount)))
}

func checkPrices(check *core.Check, prices map[ModelName]Price) map[ModelName]Price {
	check.That(len(prices) <= maxModels, "prices", fmt.Sprintf("must be for at most %d models", maxModels))
	checked := make(map[ModelName]Price, len(prices))
	for model, price := range prices {
		if check.Err() != nil {
			break
		}
		checkAmounts(check, "prices", price.Input, price.Output, price.CacheRead, price.CacheWrite)
		checked[checkModelName(check, "prices", model)] = price
	}
	if len(checked) == 0 {
		return nil
	}
	return checked
}

// describePrices returns prices as the audit log shows them.
func describePrices(prices map[ModelName]Price) (lines []string) {
	for _, model := range slices.Sorted(maps.Keys(prices)) {
		p := prices[model]
		lines = append(lines, fmt.Sprintf("%s: input %d, output %d, cache read %d, cache write %d", model, p.Input, p.Output, p.CacheRead, p.CacheWrite))
	}
	return lines
}
