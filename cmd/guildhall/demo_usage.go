package main

import (
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
	"github.com/guildhall-hq/guildhall/core/toolhub"
	"github.com/guildhall-hq/guildhall/wire"
)

var demoPrices = map[gateway.ModelName]gateway.Price{
	"sample-large": {Input: 3_000_000, Output: 15_000_000},
	"sample-small": {Input: 400_000, Output: 1_600_000},
}

// seedOutsideServices names hosts under .invalid, which nothing can answer for.
func (s *seeder) seedOutsideServices() {
	sow(s, s.owner, s.Providers.Create, gateway.CreateProvider{
		Name: "Sample provider", Format: gateway.FormatOpenAI, BaseURL: "https://models.invalid/v1",
		Models: []gateway.ModelName{"sample-large", "sample-small"}, Prices: demoPrices,
	})
	sow(s, s.owner, s.Budgets.Create, gateway.CreateBudget{Period: gateway.PeriodDay, Max: gateway.Limit{Tokens: new(int64(3_000_000)), CostMicros: new(int64(10_000_000))}})
	sow(s, s.owner, s.Budgets.Create, gateway.CreateBudget{UserID: s.reviewer.UserID, Period: gateway.PeriodMonth, Max: gateway.Limit{CostMicros: new(int64(100_000_000))}})
	wiki := sow(s, s.owner, s.MCPServers.Create, toolhub.CreateServer{Name: "Sample wiki", Description: "Searches the team's notes.", URL: "https://wiki.invalid/mcp"})
	sow(s, s.owner, s.MCPConnections.Create, toolhub.CreateConnection{ServerID: wiki.ID, AuthType: toolhub.AuthNone, CreateSource: toolhub.CreateSource{Slug: "wiki"}})
}

// seedUsage invents a month of calls. It goes through the store, since no service can date a call in the past.
func (s *seeder) seedUsage(installation wire.Config) {
	if s.err != nil {
		return
	}
	var calls []gateway.Usage
	ids := system.NewIDs()
	for day := range 30 {
		for i, caller := range []core.ActorContext{s.designer, s.engineer, s.triage, s.reviewer} {
			model := []gateway.ModelName{"sample-small", "sample-large"}[i%2]
			input := int64((i + 1) * (50 - day + (day*day+i)*7%23) * 3000)
			output, price := input/8, demoPrices[model]
			calls = append(calls, gateway.Usage{
				ID: gateway.UsageID(ids.NewID(time.Now())), Payer: gateway.Payer{OrgID: caller.OrgID, UserID: caller.UserID, CredentialID: caller.Credential.ID},
				Model: model, Day: daysFromNow(-day), InputTokens: input, OutputTokens: output, CostMicros: (input*price.Input + output*price.Output) / 1e6,
			})
		}
	}
	db, err := store.Open(s.ctx, store.Config{Dir: installation.DataDir}, installation.Logger)
	if s.err = err; err == nil {
		s.err = errors.Join(db.Write(s.ctx, s.owner.OrgID, func(ctx context.Context) error { return gatewaystore.NewUsage(db).Add(ctx, calls) }), db.Close())
	}
}
