package gatewayrest

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Aliases is the service behind the alias routes.
type Aliases interface {
	Create(ctx context.Context, actor core.ActorContext, in gateway.CreateAlias) (gateway.Alias, error)
	Get(ctx context.Context, actor core.ActorContext, id gateway.AliasID) (gateway.Alias, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.Alias], error)
	Update(ctx context.Context, actor core.ActorContext, in gateway.UpdateAlias) (gateway.Alias, error)
	Delete(ctx context.Context, actor core.ActorContext, id gateway.AliasID) error
}

type aliasHandlers struct{ aliases Aliases }

func (h aliasHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Model aliases"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/model-aliases", Status: http.StatusCreated,
		Op: gateway.OpCreateAlias, Summary: "Give a model a name, and defaults",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/model-aliases",
		Op: gateway.OpListAliases, Summary: "List the org's aliases, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/model-aliases/{id}",
		Op: gateway.OpGetAlias, Summary: "Read an alias",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/model-aliases/{id}",
		Op: gateway.OpUpdateAlias, Summary: "Change an alias",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/model-aliases/{id}",
		Op: gateway.OpDeleteAlias, Summary: "Delete an alias",
	}, h.delete)
}

type aliasPath struct {
	ID gateway.AliasID `path:"id"`
}

// aliasDefaults is JSON that is kept as it was written, large integers included.
type aliasDefaults struct{ json.RawMessage }

func (d *aliasDefaults) UnmarshalJSON(raw []byte) error {
	return cmp.Or(json.Unmarshal(raw, new(map[string]json.RawMessage)), d.RawMessage.UnmarshalJSON(raw))
}

func (aliasDefaults) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeObject, AdditionalProperties: true, Description: "Fields for requests that omit them, such as temperature."}
}

type createModelAlias struct {
	Name     gateway.ModelName `json:"name" example:"fast"`
	Model    gateway.ModelName `json:"model" example:"openai/small" doc:"A local model or a provider's, not another alias."`
	Defaults aliasDefaults     `json:"defaults,omitzero"`
}

type updateModelAlias struct {
	Version  *core.Version                  `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name     route.Patch[gateway.ModelName] `json:"name,omitzero"`
	Model    route.Patch[gateway.ModelName] `json:"model,omitzero" example:"openai/large"`
	Defaults route.Patch[aliasDefaults]     `json:"defaults,omitzero"`
}

type modelAlias struct {
	ID        gateway.AliasID   `json:"id"`
	Name      gateway.ModelName `json:"name"`
	Model     gateway.ModelName `json:"model"`
	Defaults  aliasDefaults     `json:"defaults"`
	Version   core.Version      `json:"version"`
	CreatedAt time.Time         `json:"created_at"`
	UpdatedAt time.Time         `json:"updated_at"`
}

func showAlias(a gateway.Alias) modelAlias {
	return modelAlias{
		ID: a.ID, Name: a.Name, Model: a.Model, Defaults: aliasDefaults{json.RawMessage(cmp.Or(string(a.Defaults), "{}"))},
		Version: a.Version, CreatedAt: a.CreatedAt, UpdatedAt: a.UpdatedAt,
	}
}

func (h aliasHandlers) create(ctx context.Context, r route.Request[route.None, createModelAlias]) (modelAlias, error) {
	created, err := h.aliases.Create(ctx, r.Actor, gateway.CreateAlias{Name: r.Body.Name, Model: r.Body.Model, Defaults: r.Body.Defaults.RawMessage})
	return showAlias(created), err
}

func (h aliasHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[modelAlias], error) {
	page, err := h.aliases.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showAlias), err
}

func (h aliasHandlers) get(ctx context.Context, r route.Request[aliasPath, route.None]) (modelAlias, error) {
	found, err := h.aliases.Get(ctx, r.Actor, r.Params.ID)
	return showAlias(found), err
}

func (h aliasHandlers) update(ctx context.Context, r route.Request[aliasPath, updateModelAlias]) (modelAlias, error) {
	updated, err := h.aliases.Update(ctx, r.Actor, gateway.UpdateAlias{
		ID:       r.Params.ID,
		Version:  core.Given(r.Body.Version),
		Name:     r.Body.Name.Optional(),
		Model:    r.Body.Model.Optional(),
		Defaults: core.Optional[json.RawMessage]{Value: r.Body.Defaults.Value.RawMessage, IsSet: r.Body.Defaults.IsSet},
	})
	return showAlias(updated), err
}

func (h aliasHandlers) delete(ctx context.Context, r route.Request[aliasPath, route.None]) (route.None, error) {
	return route.None{}, h.aliases.Delete(ctx, r.Actor, r.Params.ID)
}
