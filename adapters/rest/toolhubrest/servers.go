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

// Servers is the service behind the routes of MCP servers.
type Servers interface {
	Create(ctx context.Context, actor core.ActorContext, in toolhub.CreateServer) (toolhub.Server, error)
	Get(ctx context.Context, actor core.ActorContext, id toolhub.ServerID) (toolhub.Server, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[toolhub.Server], error)
	Update(ctx context.Context, actor core.ActorContext, in toolhub.UpdateServer) (toolhub.Server, error)
	Delete(ctx context.Context, actor core.ActorContext, id toolhub.ServerID) error
}

type serverHandlers struct{ servers Servers }

func (h serverHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "MCP servers"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/mcp-servers", Status: http.StatusCreated,
		Op: toolhub.OpCreateServer, Summary: "Put an MCP server on the allow list",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-servers",
		Op: toolhub.OpListServers, Summary: "List the MCP servers, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-servers/{id}",
		Op: toolhub.OpGetServer, Summary: "Read an MCP server",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/mcp-servers/{id}",
		Op: toolhub.OpUpdateServer, Summary: "Change, disable or restrict an MCP server",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/mcp-servers/{id}",
		Op: toolhub.OpDeleteServer, Summary: "Delete an MCP server with its auth configurations and connections",
	}, h.delete)
}

type serverPath struct {
	ID toolhub.ServerID `path:"id"`
}

type createMCPServer struct {
	Name        string `json:"name" example:"Docs"`
	URL         string `json:"url" example:"https://mcp.example.com/mcp" doc:"Its streamable HTTP endpoint. Every member can read it, so put keys in an auth configuration."`
	Description string `json:"description,omitempty"`
	Enabled     *bool  `json:"enabled,omitempty" doc:"True by default."`
	Restricted  bool   `json:"restricted,omitempty" doc:"Whether it is open only to admins and to members with a grant."`
}

type updateMCPServer struct {
	Version            *core.Version       `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name               route.Patch[string] `json:"name,omitzero" example:"Handbook"`
	URL                route.Patch[string] `json:"url,omitzero"`
	Description        route.Patch[string] `json:"description,omitzero"`
	Enabled            *bool               `json:"enabled,omitempty"`
	Restricted         *bool               `json:"restricted,omitempty"`
	DiscardCredentials bool                `json:"discard_credentials,omitempty" doc:"Lets a change of URL delete the server's auth configurations and tokens."`
}

type mcpServer struct {
	ID          toolhub.ServerID `json:"id"`
	Name        string           `json:"name"`
	URL         string           `json:"url"`
	Description string           `json:"description"`
	Enabled     bool             `json:"enabled"`
	Restricted  bool             `json:"restricted"`
	Version     core.Version     `json:"version"`
	CreatedAt   time.Time        `json:"created_at"`
	UpdatedAt   time.Time        `json:"updated_at"`
}

func showServer(s toolhub.Server) mcpServer {
	return mcpServer{
		ID: s.ID, Name: s.Name, URL: s.URL, Description: s.Description, Enabled: s.Enabled, Restricted: s.Restricted,
		Version: s.Version, CreatedAt: s.CreatedAt, UpdatedAt: s.UpdatedAt,
	}
}

func (h serverHandlers) create(ctx context.Context, r route.Request[route.None, createMCPServer]) (mcpServer, error) {
	created, err := h.servers.Create(ctx, r.Actor, toolhub.CreateServer{
		Name: r.Body.Name, Description: r.Body.Description, URL: r.Body.URL, Enabled: core.Given(r.Body.Enabled), Restricted: r.Body.Restricted,
	})
	return showServer(created), err
}

func (h serverHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[mcpServer], error) {
	page, err := h.servers.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showServer), err
}

func (h serverHandlers) get(ctx context.Context, r route.Request[serverPath, route.None]) (mcpServer, error) {
	found, err := h.servers.Get(ctx, r.Actor, r.Params.ID)
	return showServer(found), err
}

func (h serverHandlers) update(ctx context.Context, r route.Request[serverPath, updateMCPServer]) (mcpServer, error) {
	updated, err := h.servers.Update(ctx, r.Actor, toolhub.UpdateServer{
		ID:                 r.Params.ID,
		Version:            core.Given(r.Body.Version),
		Name:               r.Body.Name.Optional(),
		Description:        r.Body.Description.Optional(),
		URL:                r.Body.URL.Optional(),
		Enabled:            core.Given(r.Body.Enabled),
		Restricted:         core.Given(r.Body.Restricted),
		DiscardCredentials: r.Body.DiscardCredentials,
	})
	return showServer(updated), err
}

func (h serverHandlers) delete(ctx context.Context, r route.Request[serverPath, route.None]) (route.None, error) {
	return route.None{}, h.servers.Delete(ctx, r.Actor, r.Params.ID)
}
