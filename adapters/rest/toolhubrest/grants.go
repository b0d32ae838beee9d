package toolhubrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// Grants is the service behind the routes of grants.
type Grants interface {
	Create(ctx context.Context, actor core.ActorContext, in toolhub.CreateGrant) (toolhub.Grant, error)
	List(ctx context.Context, actor core.ActorContext, whose toolhub.Whose, page core.PageRequest) (core.Page[toolhub.Grant], error)
	Delete(ctx context.Context, actor core.ActorContext, id toolhub.GrantID) error
}

type grantHandlers struct{ grants Grants }

func (h grantHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Tools"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/tool-grants", Status: http.StatusCreated,
		Op: toolhub.OpCreateGrant, Summary: "Open a restricted MCP server or toolset type to a member",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tool-grants",
		Op: toolhub.OpListGrants, Summary: "List what has been opened to you, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/tool-grants/{id}",
		Op: toolhub.OpDeleteGrant, Summary: "Take a grant back",
	}, h.delete)
}

type grantPath struct {
	ID toolhub.GrantID `path:"id"`
}

type createToolGrant struct {
	UserID      core.UserID      `json:"user_id"`
	ServerID    toolhub.ServerID `json:"server_id,omitempty" doc:"Give this or toolset_type."`
	ToolsetType toolhub.TypeName `json:"toolset_type,omitempty"`
}

type toolGrant struct {
	ID          toolhub.GrantID   `json:"id"`
	UserID      core.UserID       `json:"user_id"`
	ServerID    *toolhub.ServerID `json:"server_id"`
	ToolsetType *toolhub.TypeName `json:"toolset_type"`
	CreatedAt   time.Time         `json:"created_at"`
}

func showGrant(g toolhub.Grant) toolGrant {
	return toolGrant{ID: g.ID, UserID: g.UserID, ServerID: route.Nullable(g.Target.ServerID), ToolsetType: route.Nullable(g.Target.ToolsetType), CreatedAt: g.CreatedAt}
}

func (h grantHandlers) create(ctx context.Context, r route.Request[route.None, createToolGrant]) (toolGrant, error) {
	created, err := h.grants.Create(ctx, r.Actor, toolhub.CreateGrant{
		UserID: r.Body.UserID, Target: toolhub.Target{ServerID: r.Body.ServerID, ToolsetType: r.Body.ToolsetType},
	})
	return showGrant(created), err
}

func (h grantHandlers) list(ctx context.Context, r route.Request[ownedPaging, route.None]) (route.List[toolGrant], error) {
	page, err := h.grants.List(ctx, r.Actor, r.Params.whose(), r.Params.Page())
	return route.ListOf(page, showGrant), err
}

func (h grantHandlers) delete(ctx context.Context, r route.Request[grantPath, route.None]) (route.None, error) {
	return route.None{}, h.grants.Delete(ctx, r.Actor, r.Params.ID)
}
