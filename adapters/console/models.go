package console

import (
	"context"
	"fmt"
	"maps"
	"strconv"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Gateway is the services behind providers, usage, budgets and local models.
type Gateway struct {
	Providers interface {
		creator[gateway.CreateProvider, gateway.Provider]
		getter[gateway.ProviderID, gateway.Provider]
		lister[gateway.Provider]
		updater[gateway.UpdateProvider, gateway.Provider]
		deleter[gateway.ProviderID]
		Test(context.Context, core.ActorContext, gateway.ProviderID) ([]gateway.ModelName, error)
		Sync(context.Context, core.ActorContext, gateway.ProviderID) (gateway.Provider, error)
	}
	Budgets interface {
		creator[gateway.CreateBudget, gateway.BudgetStanding]
		lister[gateway.BudgetStanding]
		updater[gateway.UpdateBudget, gateway.BudgetStanding]
		deleter[gateway.BudgetID]
	}
	Usage interface {
		Report(context.Context, core.ActorContext, gateway.ReportUsage) (core.Page[gateway.UsageTotal], error)
	}
	Pulls interface {
		creator[gateway.HubFile, gateway.Pull]
		lister[gateway.Pull]
		deleter[gateway.PullID]
	}
	Files lister[gateway.ModelFile]
}

var modelScreens = []screen{
	{path: "/models", view: showProviders, forms: map[string]handler{
		"": createProvider, "/:provider": updateProvider, "/:provider/delete": deleteProvider,
		"/:provider/test": testProvider, "/:provider/sync": syncProvider, "/:provider/prices": setPrice,
	}},
	{path: "/local-models", view: showLocalModels, forms: map[string]handler{"": pullModel, "/:pull/delete": deletePull}},
}

func showProviders(r *request) page {
	return page{title: "Models", section: "/models", body: r.providersPage(onePage(r, r.Gateway.Providers.List))}
}

func providerFields(p gateway.Provider, last ...field) []field {
	return append([]field{
		line("name", "Name").is(p.Name).needed().half(),
		choice("format", "Format", []option{{string(gateway.FormatOpenAI), "OpenAI"}, {string(gateway.FormatAnthropic), "Anthropic"}}).is(p.Format).half(),
		line("base_url", "Base URL").is(p.BaseURL).needed(),
		password("api_key", "API key", "off").help(either(p.ID == "", "It is stored encrypted, and never shown again.", "Leave it empty to keep the present one.")),
		line("prefix", "Prefix").is(p.Prefix).help("Callers may name any of its models by this prefix."),
		line("models", "Models, with commas").is(joined(p.Models)),
	}, last...)
}

func (r *request) providerID() gateway.ProviderID { return gateway.ProviderID(r.param("provider")) }

func createProvider(r *request) string {
	ask(r, r.Gateway.Providers.Create, gateway.CreateProvider{
		Name: r.text("name"), Format: value[gateway.Format](r, "format"), BaseURL: r.text("base_url"), APIKey: r.secret("api_key"),
		Prefix: r.text("prefix"), Models: values[gateway.ModelName](r, "models"),
	})
	return "/models"
}

func updateProvider(r *request) string {
	ask(r, r.Gateway.Providers.Update, gateway.UpdateProvider{
		ID: r.providerID(), Version: r.version(), Name: change[string](r, "name"), Format: change[gateway.Format](r, "format"),
		BaseURL: change[string](r, "base_url"), APIKey: core.Optional[core.Secret]{Value: r.secret("api_key"), IsSet: r.checked("api_key")},
		Prefix: change[string](r, "prefix"), Models: core.Set(values[gateway.ModelName](r, "models")),
	})
	return "/models"
}

func setPrice(r *request) string {
	provider := ask(r, r.Gateway.Providers.Get, r.providerID())
	prices := map[gateway.ModelName]gateway.Price{}
	maps.Copy(prices, provider.Prices)
	prices[value[gateway.ModelName](r, "model")] = gateway.Price{
		Input: r.micros("input"), Output: r.micros("output"), CacheRead: r.micros("cache_read"), CacheWrite: r.micros("cache_write"),
	}
	ask(r, r.Gateway.Providers.Update, gateway.UpdateProvider{ID: provider.ID, Version: core.Set(provider.Version), Prices: core.Set(prices)})
	return "/models"
}

func deleteProvider(r *request) string {
	tell(r, r.Gateway.Providers.Delete, r.providerID())
	return "/models"
}

func testProvider(r *request) string {
	r.notify(fmt.Sprintf("It answers, and offers %s.", counted(len(ask(r, r.Gateway.Providers.Test, r.providerID())), "model")))
	return "/models"
}

func syncProvider(r *request) string {
	r.notify(fmt.Sprintf("It now has %s.", counted(len(ask(r, r.Gateway.Providers.Sync, r.providerID()).Models), "model")))
	return "/models"
}

// exactly writes an amount for a field, so that saving it changes nothing.
func exactly(micros int64) string { return strconv.FormatFloat(float64(micros)/1e6, 'f', -1, 64) }

func showLocalModels(r *request) page {
	return page{title: "Local models", section: "/models", body: r.localModelsPage(onePage(r, r.Gateway.Pulls.List), all(r, r.Gateway.Files.List))}
}

func pullModel(r *request) string {
	ask(r, r.Gateway.Pulls.Create, gateway.HubFile{Repo: value[gateway.Repo](r, "repo"), Filename: value[string](r, "filename"), Revision: value[string](r, "revision")})
	return "/local-models"
}

func deletePull(r *request) string {
	tell(r, r.Gateway.Pulls.Delete, gateway.PullID(r.param("pull")))
	return "/local-models"
}
