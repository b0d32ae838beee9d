// Package toolhubrest serves the tool hub over HTTP.
package toolhubrest

import (
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// Services is what the tool hub's routes call.
type Services struct {
	Servers      Servers
	AuthConfigs  AuthConfigs
	Connections  Connections
	OAuth        OAuth
	ToolsetTypes ToolsetTypes
	Toolsets     Toolsets
	Grants       Grants
	Tools        Tools
}

// New returns the tool hub's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[toolhub.AuthType, authTypeSchema](api)
		serverHandlers{services.Servers}.register(api)
		authConfigHandlers{services.AuthConfigs}.register(api)
		connectionHandlers{services.Connections}.register(api)
		oauthHandlers{services.OAuth}.register(api)
		toolsetTypeHandlers{services.ToolsetTypes}.register(api)
		toolsetHandlers{services.Toolsets}.register(api)
		grantHandlers{services.Grants}.register(api)
		toolHandlers{services.Tools}.register(api)
	}
}

type authTypeSchema struct{}

func (authTypeSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(toolhub.AuthTypes()) }

// ownedPaging is the parameters of a list of the caller's own things.
type ownedPaging struct {
	route.Paging
	All bool `query:"all" doc:"For admins: everyone's, and not only your own."`
}

func (p ownedPaging) whose() toolhub.Whose { return toolhub.Whose{Everyone: p.All} }

// toolSource is what connections and toolsets show alike.
type toolSource struct {
	OwnerID    core.UserID  `json:"owner_id"`
	Slug       toolhub.Slug `json:"slug"`
	Enabled    bool         `json:"enabled"`
	ToolFilter []string     `json:"tool_filter" nullable:"true" doc:"The names of the tools on offer; null for all."`
	Version    core.Version `json:"version"`
	CreatedAt  time.Time    `json:"created_at"`
	UpdatedAt  time.Time    `json:"updated_at"`
}

func showSource(s toolhub.Source) toolSource {
	return toolSource{OwnerID: s.OwnerID, Slug: s.Slug, Enabled: s.Enabled, ToolFilter: s.Filter, Version: s.Version, CreatedAt: s.CreatedAt, UpdatedAt: s.UpdatedAt}
}

type createToolSource struct {
	Slug       toolhub.Slug   `json:"slug" example:"docs" doc:"Unique among your connections and toolsets. Over MCP, a tool is named SLUG__TOOL."`
	Enabled    *bool          `json:"enabled,omitempty" doc:"True by default."`
	ToolFilter toolhub.Filter `json:"tool_filter,omitempty" doc:"The names of the tools to offer; by default all."`
}

func (c createToolSource) input() toolhub.CreateSource {
	return toolhub.CreateSource{Slug: c.Slug, Enabled: core.Given(c.Enabled), Filter: c.ToolFilter}
}

type updateToolSource struct {
	Version    *core.Version               `json:"version,omitempty" doc:"If given, it must be the present version."`
	Slug       route.Patch[toolhub.Slug]   `json:"slug,omitzero"`
	Enabled    *bool                       `json:"enabled,omitempty"`
	ToolFilter route.Patch[toolhub.Filter] `json:"tool_filter,omitzero" doc:"Null offers every tool, and an empty list none."`
}

func (u updateToolSource) input() toolhub.UpdateSource {
	return toolhub.UpdateSource{Version: core.Given(u.Version), Slug: u.Slug.Optional(), Enabled: core.Given(u.Enabled), Filter: u.ToolFilter.Optional()}
}
