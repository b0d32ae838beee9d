package console

import (
	"fmt"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var keyScreens = []screen{{path: "/keys", view: showKeys, forms: map[string]handler{"": createKey, "/:key/delete": revokeKey}}}

// keySnippets are formats of the server's address and the key.
var keySnippets = []struct{ name, format string }{
	{"API key", "%[2]s"},
	{"MCP, for Claude Code", `claude mcp add --transport http guildhall %s/mcp --header "Authorization: Bearer %s"`},
	{"MCP, for a client's settings file", `{"mcpServers": {"guildhall": {"type": "http", "url": "%s/mcp", "headers": {"Authorization": "Bearer %s"}}}}`},
	{"OpenAI's SDKs", "export OPENAI_BASE_URL=%s/v1 OPENAI_API_KEY=%s"},
	{"Anthropic's SDKs", "export ANTHROPIC_BASE_URL=%s ANTHROPIC_API_KEY=%s"},
	{"curl", `curl %s/api/v1/me -H "Authorization: Bearer %s"`},
}

func (r *request) pasteable(format string) string {
	return fmt.Sprintf(format, r.origin(), r.issued.Reveal())
}

func showKeys(r *request) page {
	return page{title: "API keys", section: "/keys", body: r.keysPage(onePage(r, where(r.Identity.APIKeys.List, "")))}
}

func (r *request) keyFields() []field {
	holders := slices.DeleteFunc(r.agents(), func(agent identity.Member) bool { return !r.owns(agent.UserID, core.ScopeOrgAdmin) })
	scopes := slices.DeleteFunc(core.Scopes(), func(scope core.Scope) bool { return !r.Actor.HasScope(scope) })
	return []field{
		line("name", "Name").needed().half(),
		choice("user_id", "Acts as", optionsOf(holders, memberOption)).or("You").half(),
		boxes("scopes", "Scopes", optionsOf(scopes, func(scope core.Scope) option {
			return option{string(scope), either(scope == core.ScopeAll, "Everything", string(scope))}
		})).is(core.ScopeTrackerWrite),
		boxes("project_ids", "Only these projects", optionsOf(r.everyProject(), func(p tracker.Project) option {
			return option{string(p.ID), p.Name}
		})).help("With none ticked, it reaches them all."),
		choice("role_ceiling", "Highest role", named(core.Roles())).or("The holder's").half(),
		input(kindDate, "expires_at", "Expires on").half(),
	}
}

func createKey(r *request) string {
	projects := values[core.ProjectID](r, "project_ids")
	r.issued = ask(r, r.Identity.APIKeys.Create, identity.CreateAPIKey{
		UserID: value[core.UserID](r, "user_id"), Name: r.text("name"), Scopes: values[core.Scope](r, "scopes"),
		ProjectIDs:  core.Optional[[]core.ProjectID]{Value: projects, IsSet: len(projects) > 0},
		RoleCeiling: value[core.Role](r, "role_ceiling"), ExpiresAt: r.startOf("expires_at", r.text("expires_at")),
	}).Token
	return ""
}

// startOf reads a date that may be left out.
func (r *request) startOf(name, date string) time.Time {
	at := midnight(core.Date(date))
	r.check.That(date == "" || !at.IsZero(), name, "must be a date such as 2030-01-31")
	return at
}

func revokeKey(r *request) string {
	tell(r, r.Identity.APIKeys.Revoke, core.CredentialID(r.param("key")))
	return "/keys"
}
