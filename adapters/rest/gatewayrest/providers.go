package gatewayrest

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Providers is the service behind the provider routes.
type Providers interface {
	Create(ctx context.Context, actor core.ActorContext, in gateway.CreateProvider) (gateway.Provider, error)
	Get(ctx context.Context, actor core.ActorContext, id gateway.ProviderID) (gateway.Provider, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.Provider], error)
	Update(ctx context.Context, actor core.ActorContext, in gateway.UpdateProvider) (gateway.Provider, error)
	Delete(ctx context.Context, actor core.ActorContext, id gateway.ProviderID) error
	Test(ctx context.Context, actor core.ActorContext, id gateway.ProviderID) ([]gateway.ModelName, error)
	Sync(ctx context.Context, actor core.ActorContext, id gateway.ProviderID) (gateway.Provider, error)
}

type providerHandlers struct{ providers Providers }

func (h providerHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Model providers"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/providers", Status: http.StatusCreated,
		Op: gateway.OpCreateProvider, Summary: "Add a provider of models",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/providers",
		Op: gateway.OpListProviders, Summary: "List the providers, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/providers/{id}",
		Op: gateway.OpGetProvider, Summary: "Read a provider",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/providers/{id}",
		Op: gateway.OpUpdateProvider, Summary: "Change a provider",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/providers/{id}",
		Op: gateway.OpDeleteProvider, Summary: "Delete a provider",
	}, h.delete)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/providers/{id}/test",
		Op: gateway.OpTestProvider, Summary: "Check a provider's address and key, by asking for its models",
	}, h.test)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/providers/{id}/sync",
		Op: gateway.OpSyncProvider, Summary: "Replace a provider's models with those that it offers",
	}, h.sync)
}

type providerPath struct {
	ID gateway.ProviderID `path:"id"`
}

type modelPrice struct {
	Input      int64 `json:"input" doc:"Micros for a million tokens of input."`
	Output     int64 `json:"output" required:"false" doc:"Micros for a million tokens of output."`
	CacheRead  int64 `json:"cache_read,omitempty" doc:"By default, the price of input."`
	CacheWrite int64 `json:"cache_write,omitempty" doc:"By default, the price of input."`
}

// UnmarshalJSON refuses a mistyped field, which would make tokens free. A PATCH would not see it otherwise.
func (p *modelPrice) UnmarshalJSON(raw []byte) error {
	type plain modelPrice
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode((*plain)(p)); err != nil {
		return core.ErrInvalidInput.WithMessage("must hold, for each model, whole numbers named input, output, cache_read or cache_write")
	}
	return nil
}

type createProvider struct {
	Name    string                           `json:"name" example:"OpenAI"`
	Format  gateway.Format                   `json:"format"`
	BaseURL string                           `json:"base_url" example:"https://api.example.com/v1"`
	APIKey  core.Secret                      `json:"api_key,omitempty" doc:"Stored encrypted, and never shown again."`
	Prefix  string                           `json:"prefix,omitempty" example:"openai/" doc:"Begins the names by which its models are called."`
	Models  []gateway.ModelName              `json:"models,omitempty" doc:"If there are none, any name is passed on."`
	Prices  map[gateway.ModelName]modelPrice `json:"prices,omitempty" doc:"By the provider's name for the model; * stands for all others."`
}

type updateProvider struct {
	Version *core.Version                                 `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name    route.Patch[string]                           `json:"name,omitzero" example:"OpenAI, EU"`
	Format  route.Patch[gateway.Format]                   `json:"format,omitzero"`
	BaseURL route.Patch[string]                           `json:"base_url,omitzero" doc:"A new address needs api_key too."`
	APIKey  route.Patch[core.Secret]                      `json:"api_key,omitzero"`
	Prefix  route.Patch[string]                           `json:"prefix,omitzero"`
	Models  route.Patch[[]gateway.ModelName]              `json:"models,omitzero"`
	Prices  route.Patch[map[gateway.ModelName]modelPrice] `json:"prices,omitzero"`
}

type provider struct {
	ID        gateway.ProviderID               `json:"id"`
	Name      string                           `json:"name"`
	Format    gateway.Format                   `json:"format"`
	BaseURL   string                           `json:"base_url"`
	HasAPIKey bool                             `json:"has_api_key"`
	Prefix    string                           `json:"prefix"`
	Models    []gateway.ModelName              `json:"models"`
	Prices    map[gateway.ModelName]modelPrice `json:"prices"`
	Version   core.Version                     `json:"version"`
	CreatedAt time.Time                        `json:"created_at"`
	UpdatedAt time.Time                        `json:"updated_at"`
}

type providerTest struct {
	OK     bool                `json:"ok" doc:"Always true: a failure is an error reply."`
	Models []gateway.ModelName `json:"models" doc:"What the provider offers."`
}

func showProvider(p gateway.Provider) provider {
	prices := make(map[gateway.ModelName]modelPrice, len(p.Prices))
	for model, price := range p.Prices {
		prices[model] = modelPrice(price)
	}
	return provider{
		ID: p.ID, Name: p.Name, Format: p.Format, BaseURL: p.BaseURL, HasAPIKey: p.APIKey != "", Prefix: p.Prefix,
		Models: route.NonNil(p.Models), Prices: prices, Version: p.Version, CreatedAt: p.CreatedAt, UpdatedAt: p.UpdatedAt,
	}
}

func readPrices(given map[gateway.ModelName]modelPrice) map[gateway.ModelName]gateway.Price {
	prices := make(map[gateway.ModelName]gateway.Price, len(given))
	for model, price := range given {
		prices[model] = gateway.Price(price)
	}
	return prices
}

func (h providerHandlers) create(ctx context.Context, r route.Request[route.None, createProvider]) (provider, error) {
	created, err := h.providers.Create(ctx, r.Actor, gateway.CreateProvider{
		Name: r.Body.Name, Format: r.Body.Format, BaseURL: r.Body.BaseURL, APIKey: r.Body.APIKey,
		Prefix: r.Body.Prefix, Models: r.Body.Models, Prices: readPrices(r.Body.Prices),
	})
	return showProvider(created), err
}

func (h providerHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[provider], error) {
	page, err := h.providers.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showProvider), err
}

func (h providerHandlers) get(ctx context.Context, r route.Request[providerPath, route.None]) (provider, error) {
	found, err := h.providers.Get(ctx, r.Actor, r.Params.ID)
	return showProvider(found), err
}

func (h providerHandlers) update(ctx context.Context, r route.Request[providerPath, updateProvider]) (provider, error) {
	updated, err := h.providers.Update(ctx, r.Actor, gateway.UpdateProvider{
		ID:      r.Params.ID,
		Version: core.Given(r.Body.Version),
		Name:    r.Body.Name.Optional(),
		Format:  r.Body.Format.Optional(),
		BaseURL: r.Body.BaseURL.Optional(),
		APIKey:  r.Body.APIKey.Optional(),
		Prefix:  r.Body.Prefix.Optional(),
		Models:  r.Body.Models.Optional(),
		Prices:  core.Optional[map[gateway.ModelName]gateway.Price]{Value: readPrices(r.Body.Prices.Value), IsSet: r.Body.Prices.IsSet},
	})
	return showProvider(updated), err
}

func (h providerHandlers) delete(ctx context.Context, r route.Request[providerPath, route.None]) (route.None, error) {
	return route.None{}, h.providers.Delete(ctx, r.Actor, r.Params.ID)
}

func (h providerHandlers) test(ctx context.Context, r route.Request[providerPath, route.None]) (providerTest, error) {
	models, err := h.providers.Test(ctx, r.Actor, r.Params.ID)
	return providerTest{OK: true, Models: route.NonNil(models)}, err
}

func (h providerHandlers) sync(ctx context.Context, r route.Request[providerPath, route.None]) (provider, error) {
	synced, err := h.providers.Sync(ctx, r.Actor, r.Params.ID)
	return showProvider(synced), err
}
