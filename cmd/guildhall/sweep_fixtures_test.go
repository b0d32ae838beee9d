package main_test

import (
	"fmt"

	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/core"
)

// The sweeps try every route in /openapi.json. This file is all that they are
// told by hand, and they fail, saying what to add here, when it falls short.

// kind is a sort of thing that a route can name.
type kind struct {
	// make stores one, owned by the world's owner. It returns its ID, and then any
	// other name by which a path can give it.
	make func(w *world) []string
	// inProject things are out of reach of a key that is limited to other projects.
	inProject bool
	// ofInstallation things are the operator's, and belong to no org.
	ofInstallation bool
}

// kinds are named by the path segment that comes before their ID.
func kinds() map[string]kind {
	return withRunKinds(withGatewayKinds(map[string]kind{
		"orgs": {make: func(w *world) []string { return []string{w.owner.orgID} }},
		"self": {make: func(w *world) []string { return []string{w.owner.id} }},
		"agents": {make: func(w *world) []string {
			return []string{w.owner.newAgent(core.RoleMember).id}
		}},
		"members": {make: func(w *world) []string { return w.names("agents") }},
		"invites": {make: func(w *world) []string {
			return []string{w.owner.invite(newEmail(core.RoleMember), core.RoleMember).ID}
		}},
		"api-keys":        {make: func(w *world) []string { return []string{w.owner.tryKey(nil).id()} }},
		"newcomers":       {make: func(w *world) []string { return []string{w.owner.newNewcomer(newEmail(core.RoleMember))} }},
		"access-requests": {make: func(w *world) []string { return []string{w.owner.asked(readingOrg).ID} }},
		"grants": {make: func(w *world) []string {
			// Its secret passes for a second name, which no path finds either.
			approved := w.owner.approved(w.owner.asked(readingOrg))
			return []string{approved.ID, approved.Secret}
		}},

		"projects": {inProject: true, make: func(w *world) []string { return []string{w.owner.newProject()} }},
		"tickets": {inProject: true, make: func(w *world) []string {
			filed := as[ticket](w.owner.tryTicket(w.id("projects"), object{"assignee_id": w.owner.id}))
			return []string{filed.ID, filed.Key}
		}},
		"comments": {inProject: true, make: func(w *world) []string {
			return []string{w.owner.post("/tickets/"+w.id("tickets")+"/comments", object{"body": "A comment."}).id()}
		}},
		"parents": {inProject: true, make: func(w *world) []string {
			parent := w.owner.newTicket(w.id("projects"), nil)
			w.owner.newTicket(w.id("projects"), object{"parent_id": parent.ID})
			return []string{parent.ID, parent.Key}
		}},
		"blockers": {inProject: true, make: func(w *world) []string {
			// It is closed, so that the ticket can still be claimed.
			blocker := w.owner.newTicket(w.id("projects"), object{"status": "done"})
			w.owner.put("/tickets/"+w.id("tickets")+"/blockers/"+blocker.ID, nil).want(200)
			return []string{blocker.ID, blocker.Key}
		}},
		"leases": {inProject: true, make: func(w *world) []string {
			claimed := w.owner.newTicket(w.id("projects"), nil)
			return []string{as[lease](w.owner.post("/tickets/"+claimed.ID+"/claim", object{"ttl_seconds": 3600})).ID}
		}},
		"attachments": {inProject: true, make: func(w *world) []string { return []string{w.owner.attach(w.id("tickets"), textFile).id()} }},
		"time-entries": {inProject: true, make: func(w *world) []string {
			return []string{w.owner.logTime(object{"ticket_id": w.id("tickets")}).id()}
		}},
		"submitted-time": {inProject: true, make: func(w *world) []string {
			// It is another member's, since an admin may not approve their own.
			return []string{w.owner.newAgent(core.RoleMember).submitTime(object{"project_id": w.id("projects")})}
		}},

		"posts":          {make: func(w *world) []string { return []string{w.owner.newPost()} }},
		"forum-comments": {make: func(w *world) []string { return []string{w.owner.tryComment(w.id("posts"), "").id()} }},
		"voted-posts": {make: func(w *world) []string {
			return []string{w.owner.downVoted("/forum/posts/", w.owner.newAgent(core.RoleReporter).newPost())}
		}},
		"voted-comments": {make: func(w *world) []string {
			return []string{w.owner.downVoted("/forum/comments/", w.owner.newAgent(core.RoleReporter).tryComment(w.id("posts"), "").id())}
		}},
		"profiles": {make: func(w *world) []string { return w.names("agents") }},
		"rewards":  {make: func(w *world) []string { return []string{w.owner.tryReward(nil).id()} }},
		"redemptions": {make: func(w *world) []string {
			return []string{w.owner.funded().redeem(w.id("rewards")).id()}
		}},
		"bans": {make: func(w *world) []string {
			banned := w.owner.newAgent(core.RoleReporter)
			w.owner.ban(banned).want(200)
			return []string{banned.id}
		}},

		"webhooks": {make: func(w *world) []string {
			// It hears of its own making, and after that of nothing.
			id := w.owner.newWebhook(obligingReceiver(), "webhook.create").ID
			w.owner.patch("/webhooks/"+id, object{"events": []string{neverHappens}}).want(200)
			return []string{id}
		}},
		"deliveries": {make: func(w *world) []string { return []string{w.owner.deliveries(w.id("webhooks"), "")[0].ID} }},

		"mcp-servers":     {make: func(w *world) []string { return []string{w.owner.allowServer(newUpstream(w.owner.node.t).URL)} }},
		"auth-configs":    {make: func(w *world) []string { return []string{w.owner.newHeaderConfig(w.id("mcp-servers"))} }},
		"mcp-connections": {make: func(w *world) []string { return []string{w.owner.tryConnection(w.id("mcp-servers"), "").id()} }},
		"oauth-connections": {make: func(w *world) []string {
			upstream := newUpstream(w.owner.node.t)
			toolfake.NewIssuer(w.owner.node.t, upstream, toolfake.IssuerOptions{})
			server := w.owner.allowServer(upstream.URL)
			return []string{w.owner.tryConnection(server, w.owner.newOAuthConfig(server, nil)).id()}
		}},
		"toolsets": {make: func(w *world) []string {
			w.owner.put("/toolset-types/exa", nil).want(200)
			return []string{w.owner.tryToolset(toolfake.ExaKey).id()}
		}},
		"tool-grants": {make: func(w *world) []string {
			return []string{w.owner.post("/tool-grants", object{"user_id": w.owner.id, "server_id": w.id("mcp-servers")}).id()}
		}},
	}))
}

// foreignID is in place of a kind for an ID that another system gave.
const foreignID = "foreign"

// idFields gives the kind of each query parameter and body field that ends in _id or _ids.
var idFields = map[string]string{
	"org_id":      "orgs",
	"user_id":     "agents",
	"agent_id":    "run-agents",
	"actor_id":    "self",
	"assignee_id": "self",
	"project_id":  "projects",
	"project_ids": "projects",
	"entity_id":   "tickets",
	"ticket_id":   "tickets",
	"parent_id":   "parents",

	"server_id":      "mcp-servers",
	"auth_config_id": "auth-configs",
	"client_id":      foreignID,
}

// special is what a route needs beyond the examples in its schema.
type special struct {
	// body adds to, or replaces, the examples.
	body func(w *world) object
	// kinds replaces the kind that a parameter's place or name implies.
	kinds map[string]string
	// needsLogin routes refuse every API key.
	needsLogin bool
	// orgWide routes refuse a key that is limited to some projects.
	orgWide bool
	// public routes are meant to need no credential.
	public bool
	// testedElsewhere routes cannot succeed on a node that is in use. Only their refusals are swept.
	testedElsewhere bool
	// lastRefusal is what a route whose success is too slow to sweep gives a caller who has passed every check.
	lastRefusal core.ErrorCode
	// foreignQuery routes let another server add parameters of its own.
	foreignQuery bool
}

// specials are by operation ID.
var specials = map[string]special{
	"set-up": {public: true, testedElsewhere: true, body: func(*world) object { return object{"token": "spent", "password": password} }},
	"log-in": {public: true, body: func(w *world) object { return object{"email": w.owner.email, "password": password} }},
	"accept-invite": {public: true, body: func(w *world) object {
		return object{"token": w.owner.invite(newEmail(core.RoleMember), core.RoleMember).Token, "password": password}
	}},
	"log-out":         {needsLogin: true},
	"list-my-orgs":    {needsLogin: true},
	"switch-org":      {needsLogin: true},
	"change-password": {body: func(*world) object { return object{"current_password": password, "new_password": password} }},
	"list-sessions":   {kinds: map[string]string{"user_id": "self"}},
	"clear-sessions":  {kinds: map[string]string{"user_id": "self"}},
	"create-agent":    {body: freshName},
	"update-agent":    {body: freshName},
	"create-api-key":  {body: func(*world) object { return object{"scopes": []core.Scope{core.ScopeOrgRead}} }},

	"get-login-methods":   {public: true},
	"get-link":            {needsLogin: true},
	"unlink-account":      {needsLogin: true, lastRefusal: "LINK_NOT_FOUND"},
	"get-app-instance":    {lastRefusal: "APP_INSTANCE_NOT_FOUND"},
	"retire-app-instance": {lastRefusal: "APP_INSTANCE_NOT_FOUND"},
	// It looks up nothing that it names, or a stranger would learn what exists.
	"create-access-request": {
		public: true, kinds: map[string]string{"org_id": foreignID, "project_ids": foreignID},
		body: func(w *world) object { return object{"org_id": w.owner.orgID} },
	},
	"collect-app-key": {
		public: true, kinds: map[string]string{"id": "grants"},
		body: func(w *world) object { return object{"secret": w.names("grants")[1]} },
	},
	"list-app-grants": {kinds: map[string]string{"user_id": "self"}},

	"create-provider":    {body: providerFields},
	"update-provider":    {body: providerFields},
	"create-model-alias": {body: freshName},
	"create-budget":      {body: func(*world) object { return object{"period": "day"} }},
	"report-usage":       {orgWide: true, kinds: map[string]string{"user_id": "model-callers"}},

	"create-webhook": {body: func(*world) object { return object{"url": obligingReceiver(), "events": []string{neverHappens}} }},

	"start-run":       {body: freeAgent},
	"list-runs":       {kinds: map[string]string{"ticket_id": "run-tickets"}},
	"merge-run":       {lastRefusal: "RUN_NOT_MERGEABLE"},
	"set-autopilot":   {body: anyAgent},
	"get-autopilot":   {kinds: map[string]string{"id": "autopilots"}},
	"unset-autopilot": {kinds: map[string]string{"id": "autopilots"}},

	"create-project":     {body: func(*world) object { return object{"key": fmt.Sprint("P", serial())} }},
	"create-time-entry":  {body: func(w *world) object { return object{"project_id": w.id("projects")} }},
	"list-time-entries":  {kinds: map[string]string{"user_id": "self"}},
	"report-time":        {kinds: map[string]string{"user_id": "self"}},
	"approve-time-entry": {kinds: map[string]string{"id": "submitted-time"}},
	"reject-time-entry":  {kinds: map[string]string{"id": "submitted-time"}},

	"create-forum-comment":        {kinds: map[string]string{"parent_id": "forum-comments"}},
	"get-forum-comment":           {kinds: map[string]string{"id": "forum-comments"}},
	"list-forum-replies":          {kinds: map[string]string{"id": "forum-comments"}},
	"update-forum-comment":        {kinds: map[string]string{"id": "forum-comments"}},
	"delete-forum-comment":        {kinds: map[string]string{"id": "forum-comments"}},
	"vote-on-forum-post":          {kinds: map[string]string{"id": "voted-posts"}},
	"withdraw-forum-post-vote":    {kinds: map[string]string{"id": "voted-posts"}},
	"vote-on-forum-comment":       {kinds: map[string]string{"id": "voted-comments"}},
	"withdraw-forum-comment-vote": {kinds: map[string]string{"id": "voted-comments"}},
	"list-forum-ledger":           {kinds: map[string]string{"user_id": "self"}},
	"list-forum-redemptions":      {kinds: map[string]string{"user_id": "self"}},
	"convert-forum-karma":         {body: withFunds},
	"redeem-forum-reward":         {body: withFunds},

	"create-mcp-connection":      {body: func(*world) object { return object{"slug": freshSlug()} }},
	"authorize-mcp-connection":   {kinds: map[string]string{"id": "oauth-connections"}},
	"complete-mcp-authorization": {public: true, testedElsewhere: true, foreignQuery: true},
	"create-toolset": {body: func(w *world) object {
		w.id("toolsets") // That enables the type.
		return object{"slug": freshSlug(), "api_key": toolfake.ExaKey}
	}},
	"call-toolset-tool": {body: func(*world) object { return object{"arguments": object{"query": "a query"}} }},
	"create-tool-grant": {body: func(w *world) object { return object{"server_id": w.id("mcp-servers")} }},
}

// readingOrg is an app's request that any credential which may approve is strong enough for.
var readingOrg = object{"requested_role": "viewer", "scopes": []core.Scope{core.ScopeOrgRead}}

func withFunds(w *world) object {
	w.owner.funded()
	return nil
}

func freshName(*world) object { return object{"name": fmt.Sprint("name ", serial())} }
