package gateway_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestWhoMayCallEachMethod(t *testing.T) {
	f := newFixture(t)
	f.Runner = servicetest.Turnstile()
	ctx, providers, aliases, budgets, pulls := t.Context(), f.providerService(), f.aliasService(), f.budgetService(), f.pullService()
	usage := gateway.NewUsageService(f.usage, f.budgets, f.caps, gateway.UsageDeps{Runner: f.Runner})
	var page core.PageRequest
	type actor = core.ActorContext
	type calls = map[string]func(actor) error

	for _, tt := range []struct {
		role    core.Role
		scope   core.Scope
		orgWide bool
		calls   calls
	}{
		{"admin", "models:admin", true, calls{
			"create a provider": func(a actor) error { return errOf(providers.Create(ctx, a, gateway.CreateProvider{})) },
			"update a provider": func(a actor) error { return errOf(providers.Update(ctx, a, gateway.UpdateProvider{})) },
			"delete a provider": func(a actor) error { return providers.Delete(ctx, a, "") },
			"test a provider":   func(a actor) error { return errOf(providers.Test(ctx, a, "")) },
			"sync a provider":   func(a actor) error { return errOf(providers.Sync(ctx, a, "")) },
			"create an alias":   func(a actor) error { return errOf(aliases.Create(ctx, a, gateway.CreateAlias{})) },
			"update an alias":   func(a actor) error { return errOf(aliases.Update(ctx, a, gateway.UpdateAlias{})) },
			"delete an alias":   func(a actor) error { return aliases.Delete(ctx, a, "") },
			"create a budget":   func(a actor) error { return errOf(budgets.Create(ctx, a, gateway.CreateBudget{})) },
			"update a budget":   func(a actor) error { return errOf(budgets.Update(ctx, a, gateway.UpdateBudget{})) },
			"delete a budget":   func(a actor) error { return budgets.Delete(ctx, a, "") },
		}},
		{"viewer", "models:read", false, calls{
			"get a provider": func(a actor) error { return errOf(providers.Get(ctx, a, "")) },
			"list providers": func(a actor) error { return errOf(providers.List(ctx, a, page)) },
			"get an alias":   func(a actor) error { return errOf(aliases.Get(ctx, a, "")) },
			"list aliases":   func(a actor) error { return errOf(aliases.List(ctx, a, page)) },
			"get a budget":   func(a actor) error { return errOf(budgets.Get(ctx, a, "")) },
			"list budgets":   func(a actor) error { return errOf(budgets.List(ctx, a, page)) },
		}},
		{"viewer", "models:read", true, calls{"report usage": func(a actor) error { return errOf(usage.Report(ctx, a, gateway.ReportUsage{})) }}},
		{"member", "models:read", false, calls{"list models": func(a actor) error { return errOf(f.callService().Models(ctx, a)) }}},
		{"member", core.AnyScope, false, calls{"cap a credential": func(a actor) error { return usage.CapCredential(ctx, a, gateway.CapCredential{}) }}},
		{"viewer", core.AnyScope, false, calls{
			"raise a budget":    func(a actor) error { return errOf(budgets.Raise(ctx, a, gateway.Amount{})) },
			"read a credential": func(a actor) error { return errOf(usage.OfCredential(ctx, a, "")) },
		}},
		{"viewer", "instance:admin", false, calls{
			"create a pull":    func(a actor) error { return errOf(pulls.Create(ctx, a, gateway.HubFile{})) },
			"list pulls":       func(a actor) error { return errOf(pulls.List(ctx, a, page)) },
			"delete a pull":    func(a actor) error { return pulls.Delete(ctx, a, "") },
			"work on a pull":   func(a actor) error { return pulls.Work(ctx, a, "") },
			"list model files": func(a actor) error { return errOf(f.fileService().List(ctx, a, page)) },
			"inspect a file":   func(a actor) error { return f.fileService().Inspect(ctx, a, "") },
		}},
	} {
		for name, call := range tt.calls {
			t.Run(name, func(t *testing.T) { servicetest.WantAccess(t, tt.role, tt.scope, tt.orgWide, call) })
		}
	}
}
