package toolhubrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// Toolsets is the service behind the routes of toolsets.
type Toolsets interface {
	Create(ctx context.Context, actor core.ActorContext, in toolhub.CreateToolset) (toolhub.Toolset, error)
	Get(ctx context.Context, actor core.ActorContext, id toolhub.ToolsetID) (toolhub.Toolset, error)
	List(ctx context.Context, actor core.ActorContext, whose toolhub.Whose, page core.PageRequest) (core.Page[toolhub.Toolset], error)
	Update(ctx context.Context, actor core.ActorContext, in toolhub.UpdateToolset) (toolhub.Toolset, error)
	Delete(ctx context.Context, actor core.ActorContext, id toolhub.ToolsetID) error
}

type toolsetHandlers struct{ toolsets Toolsets }

func (h toolsetHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Toolsets"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/toolsets", Status: http.StatusCreated,
		Op: toolhub.OpCreateToolset, Summary: "Use a toolset type with your own key",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/toolsets",
		Op: toolhub.OpListToolsets, Summary: "List your toolsets, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/toolsets/{id}",
		Op: toolhub.OpGetToolset, Summary: "Read your toolset or, as an admin, any",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/toolsets/{id}",
		Op: toolhub.OpUpdateToolset, Summary: "Change your toolset",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/toolsets/{id}",
		Op: toolhub.OpDeleteToolset, Summary: "Delete your toolset or, as an admin, any",
	}, h.delete)
}

type toolsetPath struct {
	ID toolhub.ToolsetID `path:"id"`
}

type createToolset struct {
	createToolSource
	Type   toolhub.TypeName `json:"type" example:"exa"`
	APIKey core.Secret      `json:"api_key" doc:"It is never shown again."`
}

type updateToolset struct {
	updateToolSource
	APIKey route.Patch[core.Secret] `json:"api_key,omitzero"`
}

type toolset struct {
	ID toolhub.ToolsetID `json:"id"`
	toolSource
	Type toolhub.TypeName `json:"type"`
}

func showToolset(t toolhub.Toolset) toolset {
	return toolset{ID: t.ID, toolSource: showSource(t.Source), Type: t.Type}
}

func (h toolsetHandlers) create(ctx context.Context, r route.Request[route.None, createToolset]) (toolset, error) {
	created, err := h.toolsets.Create(ctx, r.Actor, toolhub.CreateToolset{CreateSource: r.Body.input(), Type: r.Body.Type, APIKey: r.Body.APIKey})
	return showToolset(created), err
}

func (h toolsetHandlers) list(ctx context.Context, r route.Request[ownedPaging, route.None]) (route.List[toolset], error) {
	page, err := h.toolsets.List(ctx, r.Actor, r.Params.whose(), r.Params.Page())
	return route.ListOf(page, showToolset), err
}

func (h toolsetHandlers) get(ctx context.Context, r route.Request[toolsetPath, route.None]) (toolset, error) {
	found, err := h.toolsets.Get(ctx, r.Actor, r.Params.ID)
	return showToolset(found), err
}

func (h toolsetHandlers) update(ctx context.Context, r route.Request[toolsetPath, updateToolset]) (toolset, error) {
	updated, err := h.toolsets.Update(ctx, r.Actor, toolhub.UpdateToolset{UpdateSource: r.Body.input(), ID: r.Params.ID, APIKey: r.Body.APIKey.Optional()})
	return showToolset(updated), err
}

func (h toolsetHandlers) delete(ctx context.Context, r route.Request[toolsetPath, route.None]) (route.None, error) {
	return route.None{}, h.toolsets.Delete(ctx, r.Actor, r.Params.ID)
}
