package main_test

import (
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// printedSetup returns the curl command that a new server prints, as a function
// that sends it after replacing old and new pairs of text.
func printedSetup(t *testing.T, n node) func(oldNew ...string) reply {
	t.Helper()
	curl := regexp.MustCompile(`curl (\S+) -H '([^:]+): ([^']+)' \\\n\s+-d '([^']+)'`).FindStringSubmatch(n.stdout.String())
	if curl == nil || !strings.HasPrefix(curl[1], n.url+basePath) {
		t.Fatalf("no command for this server in:\n%s", &n.stdout)
	}
	return func(oldNew ...string) reply {
		return n.stranger().with(curl[2], curl[3]).
			send(http.MethodPost, strings.TrimPrefix(curl[1], n.url+basePath), verbatim(strings.NewReplacer(oldNew...).Replace(curl[4])))
	}
}

func TestNewcomersJourney(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		n := in.serve()
		setUp := printedSetup(t, n)
		setUp().wantProblem(422, "INVALID_INPUT", "password")
		founded := as[founding](setUp("CHOOSE", password))
		owner := member{client: n.withKey(founded.APIKey)}
		storetest.WantEqual(t, owner.me().Scopes, []core.Scope{core.ScopeAll, core.ScopeInstanceAdmin})
		wantMention(t, n.stdout.String(), n.url+"/docs")
		n.stranger().atRoot().get("/docs").want(200)
		wantMention(t, n.stranger().atRoot().get("/openapi.json").body, `"openapi":"3.1`)

		project := owner.post("/projects", object{"key": "app", "name": "The app"}).id()
		filed := as[ticket](owner.tryTicket(project, object{"title": "Fix the login page"}))
		storetest.WantEqual(t, filed.Key, "APP-1")

		agentID := owner.post("/agents", object{"name": "triage"}).id()
		key := as[apiKey](owner.tryKey(object{"user_id": agentID, "scopes": []core.Scope{core.ScopeTrackerWrite}}))
		agent := n.withKey(key.Key)
		comment := agent.post("/tickets/APP-1/comments", object{"body": "I can reproduce this."}).id()
		agent.patch("/tickets/APP-1", object{"status": "in_progress"}).want(200)

		storetest.WantEqual(t, itemsOf[auditEntry](owner.get("/audit?actor_id="+agentID)), []auditEntry{
			{
				ActorID: agentID, ActorKind: core.ActorAgent, CredentialID: key.ID, Action: core.ActionUpdate, EntityType: "ticket", EntityID: filed.ID,
				Changes: []change{{"status", json.RawMessage(`"todo"`), json.RawMessage(`"in_progress"`)}},
			},
			{
				ActorID: agentID, ActorKind: core.ActorAgent, CredentialID: key.ID, Action: core.ActionCreate, EntityType: "comment", EntityID: comment,
				Changes: []change{{"body", json.RawMessage(`null`), json.RawMessage(`"I can reproduce this."`)}},
			},
		})
		var story []string
		for _, entry := range itemsOf[auditEntry](owner.get("/audit?actor_id=" + founded.UserID)) {
			story = append(story, string(entry.EntityType))
		}
		storetest.WantEqual(t, story, []string{"api_key", "agent", "ticket", "project", "api_key", "member", "org"})
		storetest.WantEqual(t, n.stderr.count("level=WARN")+n.stderr.count("level=ERROR"), 0)
	})
}

func TestSetupWorksOnce(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		n := in.serve()
		setUp := printedSetup(t, n)
		setUp("CHOOSE", password, `"token": "`, `"token": "x`).wantProblem(401, "INVALID_SETUP_TOKEN")

		rivals := storetest.Race(4, func(int) reply { return setUp("CHOOSE", password, "you@example.com", newEmail(core.RoleOwner)) })

		storetest.WantEqual(t, tally(rivals), map[string]int{"201": 1, "409 ALREADY_SET_UP": 3})
		setUp("CHOOSE", password).wantProblem(409, "ALREADY_SET_UP")
		storetest.Must(t, n.stop())
		restarted := in.serve()
		storetest.WantEqual(t, restarted.stdout.String(), "listening on "+restarted.url+"\n")
	})
}
