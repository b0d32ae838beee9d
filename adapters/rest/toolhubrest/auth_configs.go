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

// AuthConfigs is the service behind the routes of auth configurations.
type AuthConfigs interface {
	Create(ctx context.Context, actor core.ActorContext, in toolhub.CreateAuthConfig) (toolhub.AuthConfig, error)
	Get(ctx context.Context, actor core.ActorContext, ref toolhub.AuthConfigRef) (toolhub.AuthConfig, error)
	List(ctx context.Context, actor core.ActorContext, server toolhub.ServerID, page core.PageRequest) (core.Page[toolhub.AuthConfig], error)
	Update(ctx context.Context, actor core.ActorContext, in toolhub.UpdateAuthConfig) (toolhub.AuthConfig, error)
	Delete(ctx context.Context, actor core.ActorContext, ref toolhub.AuthConfigRef) error
}

type authConfigHandlers struct{ configs AuthConfigs }

func (h authConfigHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "MCP servers"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/mcp-servers/{id}/auth-configs", Status: http.StatusCreated,
		Op: toolhub.OpCreateAuthConfig, Summary: "Give an MCP server headers, or OAuth, to connect with",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-servers/{id}/auth-configs",
		Op: toolhub.OpListAuthConfigs, Summary: "List an MCP server's auth configurations, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-servers/{id}/auth-configs/{config}",
		Op: toolhub.OpGetAuthConfig, Summary: "Read an auth configuration, without its secrets",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/mcp-servers/{id}/auth-configs/{config}",
		Op: toolhub.OpUpdateAuthConfig, Summary: "Change an auth configuration",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/mcp-servers/{id}/auth-configs/{config}",
		Op: toolhub.OpDeleteAuthConfig, Summary: "Delete an auth configuration and the tokens got through it",
	}, h.delete)
}

type authConfigPath struct {
	ServerID toolhub.ServerID     `path:"id"`
	ID       toolhub.AuthConfigID `path:"config"`
}

type serverPaging struct {
	route.Paging
	ID toolhub.ServerID `path:"id"`
}

type createAuthConfig struct {
	Name         string          `json:"name" example:"Team key"`
	Type         string          `json:"type" enum:"header,oauth" example:"oauth"`
	Headers      toolhub.Headers `json:"headers,omitempty" doc:"For header: the value of each, by name. No value is ever shown again."`
	ClientID     string          `json:"client_id,omitempty" doc:"For oauth: a client that is registered already. Without one, each authorization registers its own."`
	ClientSecret core.Secret     `json:"client_secret,omitempty"`
	Issuer       string          `json:"issuer,omitempty" doc:"For oauth: the only authorization server that may be used."`
	Scopes       []string        `json:"scopes,omitempty" doc:"For oauth: by default those that the server suggests."`
}

type updateAuthConfig struct {
	Version      *core.Version                `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name         route.Patch[string]          `json:"name,omitzero" example:"Shared key"`
	Headers      route.Patch[toolhub.Headers] `json:"headers,omitzero" doc:"Replaces them all."`
	ClientID     route.Patch[string]          `json:"client_id,omitzero"`
	ClientSecret route.Patch[core.Secret]     `json:"client_secret,omitzero"`
	Issuer       route.Patch[string]          `json:"issuer,omitzero"`
	Scopes       route.Patch[[]string]        `json:"scopes,omitzero"`
}

type authConfig struct {
	ID              toolhub.AuthConfigID `json:"id"`
	ServerID        toolhub.ServerID     `json:"server_id"`
	Name            string               `json:"name"`
	Type            toolhub.AuthType     `json:"type"`
	HeaderNames     []string             `json:"header_names"`
	ClientID        *string              `json:"client_id"`
	HasClientSecret bool                 `json:"has_client_secret"`
	Issuer          *string              `json:"issuer"`
	Scopes          []string             `json:"scopes"`
	Version         core.Version         `json:"version"`
	CreatedAt       time.Time            `json:"created_at"`
	UpdatedAt       time.Time            `json:"updated_at"`
}

func showAuthConfig(c toolhub.AuthConfig) authConfig {
	return authConfig{
		ID: c.ID, ServerID: c.ServerID, Name: c.Name, Type: c.Type, HeaderNames: route.NonNil(c.Headers.Names()),
		ClientID: route.Nullable(c.Client.ID), HasClientSecret: c.Client.Secret != "", Issuer: route.Nullable(c.Issuer), Scopes: route.NonNil(c.Scopes),
		Version: c.Version, CreatedAt: c.CreatedAt, UpdatedAt: c.UpdatedAt,
	}
}

func (h authConfigHandlers) create(ctx context.Context, r route.Request[serverPath, createAuthConfig]) (authConfig, error) {
	created, err := h.configs.Create(ctx, r.Actor, toolhub.CreateAuthConfig{
		ServerID: r.Params.ID, Name: r.Body.Name, Type: toolhub.AuthType(r.Body.Type), Headers: r.Body.Headers,
		Client: toolhub.Client{ID: r.Body.ClientID, Secret: r.Body.ClientSecret}, Issuer: r.Body.Issuer, Scopes: r.Body.Scopes,
	})
	return showAuthConfig(created), err
}

func (h authConfigHandlers) list(ctx context.Context, r route.Request[serverPaging, route.None]) (route.List[authConfig], error) {
	page, err := h.configs.List(ctx, r.Actor, r.Params.ID, r.Params.Page())
	return route.ListOf(page, showAuthConfig), err
}

func (h authConfigHandlers) get(ctx context.Context, r route.Request[authConfigPath, route.None]) (authConfig, error) {
	found, err := h.configs.Get(ctx, r.Actor, toolhub.AuthConfigRef(r.Params))
	return showAuthConfig(found), err
}

func (h authConfigHandlers) update(ctx context.Context, r route.Request[authConfigPath, updateAuthConfig]) (authConfig, error) {
	updated, err := h.configs.Update(ctx, r.Actor, toolhub.UpdateAuthConfig{
		Ref:          toolhub.AuthConfigRef(r.Params),
		Version:      core.Given(r.Body.Version),
		Name:         r.Body.Name.Optional(),
		Headers:      r.Body.Headers.Optional(),
		ClientID:     r.Body.ClientID.Optional(),
		ClientSecret: r.Body.ClientSecret.Optional(),
		Issuer:       r.Body.Issuer.Optional(),
		Scopes:       r.Body.Scopes.Optional(),
	})
	return showAuthConfig(updated), err
}

func (h authConfigHandlers) delete(ctx context.Context, r route.Request[authConfigPath, route.None]) (route.None, error) {
	return route.None{}, h.configs.Delete(ctx, r.Actor, toolhub.AuthConfigRef(r.Params))
}
