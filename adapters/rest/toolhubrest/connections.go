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

// Connections is the service behind the routes of connections.
type Connections interface {
	Create(ctx context.Context, actor core.ActorContext, in toolhub.CreateConnection) (toolhub.Connection, error)
	Get(ctx context.Context, actor core.ActorContext, id toolhub.ConnectionID) (toolhub.Connection, error)
	List(ctx context.Context, actor core.ActorContext, whose toolhub.Whose, page core.PageRequest) (core.Page[toolhub.Connection], error)
	Update(ctx context.Context, actor core.ActorContext, in toolhub.UpdateConnection) (toolhub.Connection, error)
	Disconnect(ctx context.Context, actor core.ActorContext, id toolhub.ConnectionID) error
	Delete(ctx context.Context, actor core.ActorContext, id toolhub.ConnectionID) error
}

type connectionHandlers struct{ connections Connections }

func (h connectionHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "MCP connections"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/mcp-connections", Status: http.StatusCreated,
		Op: toolhub.OpCreateConnection, Summary: "Connect yourself to an MCP server",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-connections",
		Op: toolhub.OpListConnections, Summary: "List your connections, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-connections/{id}",
		Op: toolhub.OpGetConnection, Summary: "Read your connection or, as an admin, any",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/mcp-connections/{id}",
		Op: toolhub.OpUpdateConnection, Summary: "Change your connection",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/mcp-connections/{id}/token",
		Op: toolhub.OpDisconnect, Summary: "Delete the OAuth token of your connection or, as an admin, of any",
	}, h.disconnect)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/mcp-connections/{id}",
		Op: toolhub.OpDeleteConnection, Summary: "Delete your connection or, as an admin, any",
	}, h.delete)
}

type connectionPath struct {
	ID toolhub.ConnectionID `path:"id"`
}

type createMCPConnection struct {
	createToolSource
	ServerID     toolhub.ServerID     `json:"server_id"`
	AuthType     toolhub.AuthType     `json:"auth_type,omitempty" doc:"By default that of the configuration, or none."`
	AuthConfigID toolhub.AuthConfigID `json:"auth_config_id,omitempty" doc:"Needed for header and oauth."`
}

type updateMCPConnection struct {
	updateToolSource
	AuthType     route.Patch[toolhub.AuthType]     `json:"auth_type,omitzero"`
	AuthConfigID route.Patch[toolhub.AuthConfigID] `json:"auth_config_id,omitzero" doc:"Leaving a configuration deletes the OAuth token got through it."`
}

type mcpConnection struct {
	ID toolhub.ConnectionID `json:"id"`
	toolSource
	ServerID     toolhub.ServerID      `json:"server_id"`
	AuthType     toolhub.AuthType      `json:"auth_type"`
	AuthConfigID *toolhub.AuthConfigID `json:"auth_config_id" doc:"Null for none, and once the configuration has been deleted."`
	AuthorizedAt *time.Time            `json:"authorized_at" doc:"Null unless it has an OAuth token."`
}

func showConnection(c toolhub.Connection) mcpConnection {
	return mcpConnection{
		ID: c.ID, toolSource: showSource(c.Source), ServerID: c.ServerID, AuthType: c.AuthType,
		AuthConfigID: route.Nullable(c.AuthConfigID), AuthorizedAt: route.Nullable(c.AuthorizedAt),
	}
}

func (h connectionHandlers) create(ctx context.Context, r route.Request[route.None, createMCPConnection]) (mcpConnection, error) {
	created, err := h.connections.Create(ctx, r.Actor, toolhub.CreateConnection{
		CreateSource: r.Body.input(), ServerID: r.Body.ServerID, AuthType: r.Body.AuthType, AuthConfigID: r.Body.AuthConfigID,
	})
	return showConnection(created), err
}

func (h connectionHandlers) list(ctx context.Context, r route.Request[ownedPaging, route.None]) (route.List[mcpConnection], error) {
	page, err := h.connections.List(ctx, r.Actor, r.Params.whose(), r.Params.Page())
	return route.ListOf(page, showConnection), err
}

func (h connectionHandlers) get(ctx context.Context, r route.Request[connectionPath, route.None]) (mcpConnection, error) {
	found, err := h.connections.Get(ctx, r.Actor, r.Params.ID)
	return showConnection(found), err
}

func (h connectionHandlers) update(ctx context.Context, r route.Request[connectionPath, updateMCPConnection]) (mcpConnection, error) {
	updated, err := h.connections.Update(ctx, r.Actor, toolhub.UpdateConnection{
		UpdateSource: r.Body.input(), ID: r.Params.ID, AuthType: r.Body.AuthType.Optional(), AuthConfigID: r.Body.AuthConfigID.Optional(),
	})
	return showConnection(updated), err
}

func (h connectionHandlers) disconnect(ctx context.Context, r route.Request[connectionPath, route.None]) (route.None, error) {
	return route.None{}, h.connections.Disconnect(ctx, r.Actor, r.Params.ID)
}

func (h connectionHandlers) delete(ctx context.Context, r route.Request[connectionPath, route.None]) (route.None, error) {
	return route.None{}, h.connections.Delete(ctx, r.Actor, r.Params.ID)
}
