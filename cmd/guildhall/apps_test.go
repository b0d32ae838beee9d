package main_test

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/oidctest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const accessRequests = "/apps/access-requests"

type accessRequest struct {
	ID, Status, Secret string
	ReviewURL          string `json:"review_url"`
}

func (r accessRequest) path(action string) string { return accessRequests + "/" + r.ID + action }

// tryAsking is an app that asks the member's org for all that a member has, unless fields say otherwise.
func (m member) tryAsking(app client, fields object) reply {
	request := object{"org_id": m.orgID, "app_name": "Notes", "requested_role": "member", "scopes": []core.Scope{core.ScopeAll}}
	maps.Copy(request, fields)
	return app.post(accessRequests, request)
}

func (m member) asked(fields object) accessRequest {
	m.node.t.Helper()
	return as[accessRequest](m.tryAsking(m.node.stranger(), fields).want(http.StatusCreated))
}

func (m member) approved(r accessRequest) accessRequest {
	m.node.t.Helper()
	m.post(r.path("/approve"), nil).want(http.StatusOK)
	return r
}

func (n node) tryCollecting(r accessRequest) reply {
	return n.stranger().post(r.path("/token"), object{"secret": r.Secret})
}

// newApp returns an app that acts for the member, with its key.
func (m member) newApp(fields object) member {
	m.node.t.Helper()
	m.client = m.node.withKey(as[apiKey](m.node.tryCollecting(m.approved(m.asked(fields)))).Key)
	return m
}

func TestAnAppActsForThePersonWhoApprovedIt(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		n, person, project, hidden := owner.node, owner.newPerson(core.RoleMember), owner.newProject(), owner.newProject()
		asked := owner.asked(object{"requested_role": "admin", "project_ids": []string{project}})
		n.tryCollecting(asked).wantProblem(http.StatusConflict, "ACCESS_REQUEST_PENDING")
		person.post(asked.path("/approve"), object{"approved_role": "admin"}).wantProblem(http.StatusForbidden, "INSUFFICIENT_ROLE", "approved_role")
		owner.post(asked.path("/approve"), object{"approved_role": "owner"}).wantProblem(http.StatusUnprocessableEntity, "INVALID_INPUT", "approved_role")
		owner.newAgent(core.RoleAdmin).post(asked.path("/approve"), nil).wantProblem(http.StatusForbidden, "PERSON_REQUIRED")

		person.open(strings.TrimPrefix(asked.ReviewURL, n.url)).shows("Notes asks", "A project").submit("/approve", "approved_role", "reporter").shows("Approved as reporter")

		wantMention(t, person.get(asked.path("")).body, `"status":"approved"`, `"requested_role":"admin"`, `"approved_role":"reporter"`)
		n.tryCollecting(accessRequest{ID: asked.ID, Secret: "guessed"}).wantProblem(http.StatusNotFound, "ACCESS_REQUEST_NOT_FOUND")
		collected := storetest.Race(5, func(int) reply { return n.tryCollecting(asked) })
		storetest.WantEqual(t, tally(collected), map[string]int{"200": 1, "409 KEY_ALREADY_COLLECTED": 4})
		app := member{orgID: owner.orgID}
		for _, got := range collected {
			if got.status == http.StatusOK {
				app.client = n.withKey(as[apiKey](got).Key)
			}
		}

		filed := app.tryTicket(project, nil).id()
		wantMention(t, owner.get("/audit?entity_id="+filed).body, `"actor_kind":"app"`, `"actor_name":"Notes"`, `"on_behalf_of":"`+person.id, `"credential_id":"`+asked.ID)
		app.tryTicket(hidden, nil).wantProblem(http.StatusNotFound, "PROJECT_NOT_FOUND")
		app.patch("/tickets/"+filed, object{"status": "done"}).wantProblem(http.StatusForbidden, "INSUFFICIENT_ROLE")
		app.tryKey(object{"project_ids": []string{project}}).wantProblem(http.StatusForbidden, "APP_NOT_ALLOWED")
		app.post(owner.asked(nil).path("/approve"), nil).wantProblem(http.StatusForbidden, "PERSON_REQUIRED")
		app.newPost()
		wantNoMention(t, owner.get("/forum/profiles/"+person.id).want(http.StatusOK).body, "Notes", `"app"`)

		owner.setRole(person, core.RoleViewer).want(http.StatusOK)
		app.tryTicket(project, nil).wantProblem(http.StatusForbidden, "INSUFFICIENT_ROLE")
		owner.newPerson(core.RoleMember).delete("/apps/grants/"+asked.ID).wantProblem(http.StatusForbidden, "NOT_OWNER")
		person.open("/apps").shows("Notes", "At most reporter").submit("/apps/*/delete").shows("No apps yet")
		app.wantLockedOut()
		n.tryCollecting(asked).wantProblem(http.StatusNotFound, "APP_GRANT_NOT_FOUND")

		another := person.newApp(nil)
		owner.delete("/members/" + person.id).want(http.StatusNoContent)
		another.wantLockedOut()
	})
}

func TestAnAppLeavesItselfNoOtherWayIn(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		app, subscription := owner.newApp(object{"requested_role": "owner"}), object{"url": "https://hooks.example", "events": []string{"budget.delete"}}
		existing := owner.post("/webhooks", subscription).id()
		for _, refused := range []reply{
			app.post("/invites", object{"email": "app@example.com", "role": "owner"}),
			app.post("/newcomers/"+unusedID+"/approve", nil),
			app.post("/auth/password", object{"current_password": "a guess", "new_password": "one of its own choice"}),
			app.post("/webhooks", subscription),
			app.patch("/webhooks/"+existing, object{"url": "https://app.example"}),
		} {
			refused.wantProblem(http.StatusForbidden, "APP_NOT_ALLOWED")
		}
	})
}

func TestTimeThatAnAppLogsIsItsPersons(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		const report = "/reports/time?from=2030-01-01&to=2030-01-31&group_by=member"
		name := as[struct{ Name string }](owner.get("/me")).Name
		owner.newApp(nil).post("/time-entries", object{"project_id": owner.newProject(), "date": "2030-01-15", "minutes": 30}).want(http.StatusCreated)

		wantMention(t, owner.get("/time-entries").body, `"user_kind":"person"`, `"user_name":"`+name+`"`)
		wantMention(t, owner.get(report).want(http.StatusOK).body, `"`+name+`"`)
	})
}

func TestAnAccessRequestIsDecidedOnce(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		n, contested := owner.node, owner.asked(nil)
		decisions := storetest.Race(10, func(i int) reply { return owner.post(contested.path([]string{"/approve", "/deny"}[i%2]), nil) })
		storetest.WantEqual(t, tally(decisions), map[string]int{"200": 1, "409 ACCESS_REQUEST_DECIDED": 9})
		grants := map[string]int{"approved": 1, "denied": 0}[as[accessRequest](owner.get(contested.path(""))).Status]
		storetest.WantEqual(t, len(itemsOf[resource](owner.get("/apps/grants"))), grants)

		denied := owner.asked(nil)
		owner.postForm("/apps/requests/"+denied.ID+"/deny", nil).want(http.StatusSeeOther)
		n.tryCollecting(denied).wantProblem(http.StatusForbidden, "ACCESS_REQUEST_DENIED")

		for field, names := range map[string][]string{"project_ids": {n.newOrg().newProject()}, "tools": {"nowhere__search"}} {
			doomed := owner.asked(object{field: names})
			owner.post(doomed.path("/approve"), nil).wantProblem(http.StatusUnprocessableEntity, "ACCESS_REQUEST_FAILED", field)
			storetest.WantEqual(t, as[accessRequest](owner.get(doomed.path(""))).Status, "failed")
			n.tryCollecting(doomed).wantProblem(http.StatusUnprocessableEntity, "ACCESS_REQUEST_FAILED")
		}
	})
}

func TestAskingForAccessIsLimitedAndRevealsNoOrg(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.wantNoChange(func() {
			for _, org := range []string{owner.orgID, unusedID} {
				asked := owner.asked(object{"org_id": org})
				storetest.WantEqual(t, asked.Status, "draft")
				owner.node.tryCollecting(asked).wantProblem(http.StatusConflict, "ACCESS_REQUEST_PENDING")
			}
		})
		app := owner.node.stranger()
		storetest.WantEqual(t, tally(storetest.Race(32, func(int) reply { return owner.tryAsking(app, nil) })), map[string]int{"201": 30, "429 RATE_LIMITED": 2})
	})
}

func TestAnAppUsesOnlyTheToolsThatItWasGranted(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		owner.put("/toolset-types/exa", nil).want(http.StatusOK)
		granted, other := as[struct{ ID, Slug string }](owner.tryToolset(toolfake.ExaKey)), owner.tryToolset("another key").id()
		app, query := owner.newApp(object{"tools": []string{granted.Slug + "__search"}}), object{"arguments": object{"query": "a query"}}

		storetest.WantEqual(t, itemsOf[struct{ Name string }](app.get("/toolsets/"+granted.ID+"/tools")), []struct{ Name string }{{"search"}})
		app.post("/toolsets/"+granted.ID+"/tools/search", query).want(http.StatusOK)
		app.post("/toolsets/"+granted.ID+"/tools/answer", query).wantProblem(http.StatusNotFound, "TOOL_NOT_FOUND")
		app.post("/toolsets/"+other+"/tools/search", query).wantProblem(http.StatusForbidden, "TOOL_LIMITED")
		app.patch("/toolsets/"+granted.ID, object{"slug": freshSlug()}).wantProblem(http.StatusForbidden, "TOOL_LIMITED")
		owner.newApp(object{"tools": []string{}}).post("/toolsets/"+granted.ID+"/tools/search", query).wantProblem(http.StatusForbidden, "TOOL_LIMITED")
	})
}

func accessTokenJourney(t *testing.T, operator member, second node) {
	n, provider, email := operator.node, operator.node.provider, fmt.Sprint("app", serial(), "@elsewhere.example")
	person := operator.newPerson(core.RoleMember).linked(email)
	token, idToken := provider.AppTokens(email)
	bearing := func(token string) member { return member{client: n.withKey(token)} }
	forUs := provider.Amended(token, oidctest.Claims{"aud": oidctest.ClientID})
	ofClient := object{"client_id": oidctest.AppClientID}

	bearing(token).wantLockedOut()
	operator.approved(operator.asked(ofClient))
	person.approved(person.asked(object{"client_id": "another-app"}))
	bearing(forUs).wantLockedOut()
	replaced := person.newApp(ofClient)
	grant := person.approved(person.asked(ofClient))
	replaced.wantLockedOut()

	wantMention(t, bearing(forUs).get("/me").body, `"kind":"app"`, `"on_behalf_of":"`+person.id, `"role":"member"`)
	storetest.WantEqual(t, provider.Asked("token-exchange"), 0)
	storetest.WantEqual(t, tally(storetest.Race(10, func(int) reply { return bearing(token).get("/me") })), map[string]int{"200": 10})
	storetest.WantEqual(t, provider.Asked("token-exchange"), 1)
	expired := provider.Amended(forUs, oidctest.Claims{"exp": time.Now().Add(-time.Minute).Unix()})
	for _, bad := range []string{idToken, expired, oidctest.Unsigned(forUs), provider.Counterfeit(forUs), "not.a.token"} {
		bearing(bad).wantLockedOut()
	}

	provider.Down.Store(true)
	bearing(token).get("/me").want(http.StatusOK)
	bearing(provider.Amended(token, oidctest.Claims{"jti": "unseen"})).get("/me").wantProblem(http.StatusServiceUnavailable, "SIGN_ON_UNAVAILABLE")
	provider.Down.Store(false)

	operator.on(second).patch("/members/"+person.id, object{"role": "viewer"}).want(http.StatusOK)
	storetest.WantEqual(t, bearing(token).me().Role, core.RoleViewer)
	person.on(second).delete("/apps/grants/" + grant.ID).want(http.StatusNoContent)
	bearing(token).wantLockedOut()
	bearing(forUs).wantLockedOut()
}
