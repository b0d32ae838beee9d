package wire

import (
	"net/http"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/exa"
	"github.com/guildhall-hq/guildhall/adapters/mcpauth"
	"github.com/guildhall-hq/guildhall/adapters/mcpclient"
	"github.com/guildhall-hq/guildhall/adapters/rest/toolhubrest"
	"github.com/guildhall-hq/guildhall/adapters/store/toolhubstore"
	"github.com/guildhall-hq/guildhall/adapters/toolcache"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

var toolhubSet = wire.NewSet(
	toolhubstore.NewServers, toolhubstore.NewAuthConfigs, toolhubstore.NewConnections, toolhubstore.NewToolsets,
	toolhubstore.NewPolicies, toolhubstore.NewGrants, toolhubstore.NewSources, toolhubstore.NewTokens, toolhubstore.NewAuthorizationFinder,
	mcpUpstream, mcpauth.New, toolcache.New, toolsetProviders,
	wire.Bind(new(identity.ToolDirectory), new(*toolService)),

	newMCPServerService, wire.Struct(new(toolhub.ServerDeps), "*"),
	newAuthConfigService, wire.Struct(new(toolhub.AuthConfigDeps), "*"),
	newMCPConnectionService, wire.Struct(new(toolhub.ConnectionDeps), "*"),
	newMCPOAuthService, wire.Struct(new(toolhub.OAuthDeps), "*"),
	newToolsetTypeService, wire.Struct(new(toolhub.ToolsetTypeDeps), "*"),
	newToolsetService, wire.Struct(new(toolhub.ToolsetDeps), "*"),
	newToolGrantService, wire.Struct(new(toolhub.GrantDeps), "*"),
	newToolService, wire.Struct(new(toolhub.ToolDeps), "*"),
)

type (
	mcpServerService     = toolhub.ServerService[toolhub.ServerRepository, toolhub.AuthConfigRepository]
	authConfigService    = toolhub.AuthConfigService[toolhub.AuthConfigRepository, toolhub.ServerRepository]
	mcpConnectionService = toolhub.ConnectionService[toolhub.ConnectionRepository, toolhub.ServerRepository, toolhub.AuthConfigRepository, toolhub.GrantRepository]
	mcpOAuthService      = toolhub.OAuthService[toolhub.TokenRepository, toolhub.ConnectionRepository, toolhub.SourceRepository]
	toolsetTypeService   = toolhub.ToolsetTypeService[toolhub.PolicyRepository]
	toolsetService       = toolhub.ToolsetService[toolhub.ToolsetRepository, toolhub.PolicyRepository, toolhub.GrantRepository]
	toolGrantService     = toolhub.GrantService[toolhub.GrantRepository, toolhub.ServerRepository]
	toolService          = toolhub.ToolService[toolhub.SourceRepository, toolhub.TokenRepository]
)

func newMCPServerService(servers toolhub.ServerRepository, configs toolhub.AuthConfigRepository, deps toolhub.ServerDeps) *mcpServerService {
	return toolhub.NewServerService(servers, configs, deps)
}

func newAuthConfigService(configs toolhub.AuthConfigRepository, servers toolhub.ServerRepository, deps toolhub.AuthConfigDeps) *authConfigService {
	return toolhub.NewAuthConfigService(configs, servers, deps)
}

func newMCPConnectionService(
	connections toolhub.ConnectionRepository, servers toolhub.ServerRepository, configs toolhub.AuthConfigRepository, grants toolhub.GrantRepository, deps toolhub.ConnectionDeps,
) *mcpConnectionService {
	return toolhub.NewConnectionService(connections, servers, configs, grants, deps)
}

func newMCPOAuthService(
	tokens toolhub.TokenRepository, connections toolhub.ConnectionRepository, sources toolhub.SourceRepository, deps toolhub.OAuthDeps,
) *mcpOAuthService {
	return toolhub.NewOAuthService(tokens, connections, sources, deps)
}

func newToolsetTypeService(policies toolhub.PolicyRepository, deps toolhub.ToolsetTypeDeps) *toolsetTypeService {
	return toolhub.NewToolsetTypeService(policies, deps)
}

func newToolsetService(
	toolsets toolhub.ToolsetRepository, policies toolhub.PolicyRepository, grants toolhub.GrantRepository, deps toolhub.ToolsetDeps,
) *toolsetService {
	return toolhub.NewToolsetService(toolsets, policies, grants, deps)
}

func newToolGrantService(grants toolhub.GrantRepository, servers toolhub.ServerRepository, deps toolhub.GrantDeps) *toolGrantService {
	return toolhub.NewGrantService(grants, servers, deps)
}

func newToolService(sources toolhub.SourceRepository, tokens toolhub.TokenRepository, deps toolhub.ToolDeps) *toolService {
	return toolhub.NewToolService(sources, tokens, deps)
}

func mcpUpstream(client *http.Client, live *settings.Live) (toolhub.Upstream, func()) {
	return mcpclient.New(client, live.Values().ToolTimeout)
}

func toolsetProviders(client *http.Client, live *settings.Live) (toolhub.Providers, error) {
	search, err := exa.New(client, exa.Config{URL: live.Values().ExaURL, Timeout: live.Values().ToolTimeout})
	return toolhub.Providers{search}, err
}

func toolhubOffer(s *Services) offer {
	return offer{routes: toolhubrest.New(toolhubrest.Services{
		Servers: s.MCPServers, AuthConfigs: s.AuthConfigs, Connections: s.MCPConnections, OAuth: s.MCPOAuth,
		ToolsetTypes: s.ToolsetTypes, Toolsets: s.Toolsets, Grants: s.ToolGrants, Tools: s.Tools,
	})}
}
