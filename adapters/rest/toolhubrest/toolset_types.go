package toolhubrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// ToolsetTypes is the service behind the routes of toolset types.
type ToolsetTypes interface {
	Get(ctx context.Context, actor core.ActorContext, name toolhub.TypeName) (toolhub.ToolsetType, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[toolhub.ToolsetType], error)
	Set(ctx context.Context, actor core.ActorContext, in toolhub.SetToolsetType) (toolhub.ToolsetType, error)
}

type toolsetTypeHandlers struct{ types ToolsetTypes }

func (h toolsetTypeHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Toolsets"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/toolset-types",
		Op: toolhub.OpListToolsetTypes, Summary: "List the toolset types, with their tools",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/toolset-types/{type}",
		Op: toolhub.OpGetToolsetType, Summary: "Read a toolset type",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPut, Path: "/toolset-types/{type}",
		Op: toolhub.OpSetToolsetType, Summary: "Enable, disable or restrict a toolset type",
	}, h.set)
}

type toolsetTypePath struct {
	Name toolhub.TypeName `path:"type" example:"exa"`
}

type setToolsetType struct {
	Enabled    *bool `json:"enabled,omitempty" doc:"True by default."`
	Restricted *bool `json:"restricted,omitempty" doc:"Whether it is open only to admins and to members with a grant. By default it stays as it is."`
}

type toolsetType struct {
	Type       toolhub.TypeName `json:"type"`
	Title      string           `json:"title"`
	Enabled    bool             `json:"enabled"`
	Restricted bool             `json:"restricted"`
	Tools      []outsideTool    `json:"tools"`
}

func showToolsetType(t toolhub.ToolsetType) toolsetType {
	return toolsetType{Type: t.Name, Title: t.Title, Enabled: t.Policy.Enabled, Restricted: t.Policy.Restricted, Tools: route.Each(t.Tools, showTool)}
}

func (h toolsetTypeHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[toolsetType], error) {
	page, err := h.types.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showToolsetType), err
}

func (h toolsetTypeHandlers) get(ctx context.Context, r route.Request[toolsetTypePath, route.None]) (toolsetType, error) {
	found, err := h.types.Get(ctx, r.Actor, r.Params.Name)
	return showToolsetType(found), err
}

func (h toolsetTypeHandlers) set(ctx context.Context, r route.Request[toolsetTypePath, setToolsetType]) (toolsetType, error) {
	set, err := h.types.Set(ctx, r.Actor, toolhub.SetToolsetType{
		Name: r.Params.Name, Enabled: core.Given(r.Body.Enabled), Restricted: core.Given(r.Body.Restricted),
	})
	return showToolsetType(set), err
}
