package console

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// oauthCallbackPath is the API's, so that an OAuth client needs only one address registered.
const oauthCallbackPath = "/api/v1/mcp-oauth/callback"

// Tools is the services behind MCP servers and members' connections to them.
type Tools struct {
	Servers interface {
		creator[toolhub.CreateServer, toolhub.Server]
		lister[toolhub.Server]
		updater[toolhub.UpdateServer, toolhub.Server]
		deleter[toolhub.ServerID]
	}
	AuthConfigs interface {
		creator[toolhub.CreateAuthConfig, toolhub.AuthConfig]
		getter[toolhub.AuthConfigRef, toolhub.AuthConfig]
		filterer[toolhub.ServerID, toolhub.AuthConfig]
		deleter[toolhub.AuthConfigRef]
	}
	Connections interface {
		creator[toolhub.CreateConnection, toolhub.Connection]
		filterer[toolhub.Whose, toolhub.Connection]
		updater[toolhub.UpdateConnection, toolhub.Connection]
		deleter[toolhub.ConnectionID]
	}
	Grants filterer[toolhub.Whose, toolhub.Grant]
	OAuth  interface {
		Begin(context.Context, core.ActorContext, toolhub.Authorize) (toolhub.Consent, error)
	}
}

var toolScreens = []screen{{path: "/tools", view: showTools, forms: map[string]handler{
	"/servers": createServer, "/servers/:server": updateServer, "/servers/:server/delete": deleteServer,
	"/servers/:server/header": addHeader, "/servers/:server/oauth": addOAuth, "/servers/:server/auth/:config/delete": deleteAuthConfig,
	"/servers/:server/connections": connect, "/connections/:connection": updateConnection,
	"/connections/:connection/authorize": authorize, "/connections/:connection/delete": deleteConnection,
}}}

type toolServer struct {
	toolhub.Server
	configs     []toolhub.AuthConfig
	connections []toolhub.Connection
	granted     bool
}

func showTools(r *request) page {
	connections := map[toolhub.ServerID][]toolhub.Connection{}
	for _, c := range all(r, where(r.Tools.Connections.List, toolhub.Whose{Everyone: r.owns("", core.ScopeToolsAdmin)})) {
		connections[c.ServerID] = append(connections[c.ServerID], c)
	}
	granted := map[toolhub.ServerID]bool{}
	for _, grant := range all(r, where(r.Tools.Grants.List, toolhub.Whose{})) {
		granted[grant.Target.ServerID] = true
	}
	listed := onePage(r, r.Tools.Servers.List)
	servers := core.Page[toolServer]{Next: listed.Next}
	for _, server := range listed.Items {
		servers.Items = append(servers.Items, toolServer{server, all(r, where(r.Tools.AuthConfigs.List, server.ID)), connections[server.ID], granted[server.ID]})
	}
	return page{title: "Tools", section: "/tools", body: r.toolsPage(servers)}
}

func serverFields(s toolhub.Server, last ...field) []field {
	return append([]field{
		line("name", "Name").is(s.Name).needed(), line("url", "URL").is(s.URL).needed(), line("description", "Description").is(s.Description),
		tick("enabled", "Enabled", s.Enabled), tick("restricted", "Only for admins, and members with a grant", s.Restricted),
	}, last...)
}

func (r *request) serverID() toolhub.ServerID { return toolhub.ServerID(r.param("server")) }
func (r *request) connectionID() toolhub.ConnectionID {
	return toolhub.ConnectionID(r.param("connection"))
}

func createServer(r *request) string {
	ask(r, r.Tools.Servers.Create, toolhub.CreateServer{
		Name: r.text("name"), URL: r.text("url"), Description: r.text("description"), Enabled: core.Set(r.checked("enabled")), Restricted: r.checked("restricted"),
	})
	return "/tools"
}

func updateServer(r *request) string {
	ask(r, r.Tools.Servers.Update, toolhub.UpdateServer{
		ID: r.serverID(), Version: r.version(), Name: change[string](r, "name"), URL: change[string](r, "url"), Description: change[string](r, "description"),
		Enabled: core.Set(r.checked("enabled")), Restricted: core.Set(r.checked("restricted")), DiscardCredentials: r.checked("discard_credentials"),
	})
	return "/tools"
}

func deleteServer(r *request) string {
	tell(r, r.Tools.Servers.Delete, r.serverID())
	return "/tools"
}

func addHeader(r *request) string {
	ask(r, r.Tools.AuthConfigs.Create, toolhub.CreateAuthConfig{
		ServerID: r.serverID(), Name: r.text("name"), Type: toolhub.AuthHeader, Headers: toolhub.Headers{value[string](r, "headers"): r.secret("value")},
	})
	return "/tools"
}

func addOAuth(r *request) string {
	ask(r, r.Tools.AuthConfigs.Create, toolhub.CreateAuthConfig{
		ServerID: r.serverID(), Name: r.text("name"), Type: toolhub.AuthOAuth, Issuer: r.text("issuer"), Scopes: values[string](r, "scopes"),
		Client: toolhub.Client{ID: r.text("client_id"), Secret: r.secret("client_secret")},
	})
	return "/tools"
}

func deleteAuthConfig(r *request) string {
	tell(r, r.Tools.AuthConfigs.Delete, toolhub.AuthConfigRef{ServerID: r.serverID(), ID: toolhub.AuthConfigID(r.param("config"))})
	return "/tools"
}

// authChoice offers a server's auth configurations by ID, and the types that need none by name.
func authChoice(configs []toolhub.AuthConfig) field {
	options := optionsOf(configs, func(c toolhub.AuthConfig) option { return option{string(c.ID), c.Name} })
	return choice("auth_config_id", "Credentials", append(options, option{string(toolhub.AuthNone), "None"}, option{string(toolhub.AuthOAuth), "OAuth, as the server offers it"}))
}

func connect(r *request) string {
	in := toolhub.CreateConnection{
		ServerID: r.serverID(), AuthType: value[toolhub.AuthType](r, "auth_config_id"),
		CreateSource: toolhub.CreateSource{Slug: value[toolhub.Slug](r, "slug")},
	}
	if core.ID(in.AuthType).Valid() {
		config := ask(r, r.Tools.AuthConfigs.Get, toolhub.AuthConfigRef{ServerID: in.ServerID, ID: toolhub.AuthConfigID(in.AuthType)})
		in.AuthType, in.AuthConfigID = config.Type, config.ID
	}
	ask(r, r.Tools.Connections.Create, in)
	return "/tools"
}

func updateConnection(r *request) string {
	ask(r, r.Tools.Connections.Update, toolhub.UpdateConnection{ID: r.connectionID(), UpdateSource: toolhub.UpdateSource{
		Version: r.version(), Slug: change[toolhub.Slug](r, "slug"), Enabled: core.Set(r.checked("enabled")),
	}})
	return "/tools"
}

// authorize shows a link, since the content policy lets no form lead to another site.
func authorize(r *request) string {
	r.issued = core.Secret(ask(r, r.Tools.OAuth.Begin, toolhub.Authorize{ID: r.connectionID(), RedirectURI: r.origin() + oauthCallbackPath}).URL)
	return ""
}

func deleteConnection(r *request) string {
	tell(r, r.Tools.Connections.Delete, r.connectionID())
	return "/tools"
}
