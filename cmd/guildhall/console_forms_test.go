package main_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTrackerFormsWorkWithoutScript(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner = owner.loggedIn()
		page := owner.open("/projects").try("/projects", "name", "Shop", "key", "no good").wantBlamed(422, "key")
		board := page.submit("/projects", "key", "APP").shows("Shop")
		board.submit("/new", "title", "The blocker")
		board.try("/new", "title", "Bad", "due_date", "soon", "idempotency_key", "").wantBlamed(422, "due_date")
		page = owner.open("/projects/APP/list").submit("/new", "title", "First", "description", "one\r\ntwo", "labels", "bug, ui")
		wantMention(t, owner.get("/tickets/APP-2").body, `"one\ntwo"`, `["bug","ui"]`)
		owner.open("/projects/APP/list?q=blocker").shows("APP-1").lacks("APP-2")

		owner.patch("/tickets/APP-2", object{"title": "Theirs"}).want(200)
		page = page.try("/text", "title", "Mine", "description", "\nMy words").wantBlamed(409).shows("Theirs")
		page = page.submit("/text")
		wantMention(t, owner.get("/tickets/APP-2").body, `"Mine"`, "My words")

		page = page.submit("/properties", "status", "in_review", "priority", "high", "assignee_id", owner.id, "parent_id", "APP-1")
		wantMention(t, owner.get("/tickets/APP-2").body, `"in_review"`, `"high"`, `["bug","ui"]`)
		page = page.submit("/comments", "body", "Frist").submit("/comments/*", "body", "Corrected").shows("Corrected").submit("/comments/*/delete").shows("No comments")
		page = page.submit("/properties", "parent_id", "").submit("/blockers", "blocker_id", "APP-1").shows("The blocker").submit("/blockers/APP-1/delete").lacks("The blocker")
		page.try("/time", "minutes", "many").wantBlamed(422, "minutes")
		page.submit("/time", "minutes", "90").shows("1h 30m")
		owner.atRoot().attach("APP-2", textFile).want(http.StatusSeeOther)
		owner.open("/tickets/APP-2").shows("11 B").submit("/attachments/*/delete").lacks("11 B")
		owner.newAgent(core.RoleMember).post("/tickets/APP-1/claim", object{})
		owner.open("/tickets/APP-1").shows("lapses").submit("/leases/*/delete").shows("Unclaimed").submit("/APP-1/delete").lacks("APP-1 ")

		page = owner.open("/time").submit("/time/*", "minutes", "30").submit("/time", "ticket_id", "APP-2", "minutes", "15").shows("45m")
		page.submit("/time/*/delete").lacks("45m").submit("/time/submit").shows("Submitted")
		owner.open("/time/approvals").submit("/reject", "reason", "Too vague").shows("Nothing to approve")
		owner.open("/time").shows("Too vague").submit("/time/*/submit")
		owner.open("/time/approvals").submit("/approve")
		owner.open("/time").shows("Approved")

		owner.open("/projects/APP/settings").submit("/APP/settings", "name", "Renamed").shows("Renamed").submit("/settings/delete").shows("No projects")
	})
}

func TestForumFormsWorkWithoutScript(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner = owner.loggedIn()
		reader := owner.newPerson(core.RoleReporter)
		thread := owner.open("/forum").submit("/forum", "content", "A tpi").submit("/posts/*", "content", "A tip").shows("A tip")
		thread = thread.submit("/comments", "content", "More").submit("/comments/*", "content", "Much more").shows("Much more")

		voted := reader.open("/forum").submit("/votes/*", "direction", "up")
		wantMention(t, voted.body, `aria-pressed="true" aria-label="Vote up"`)
		voted = reader.open(strings.TrimPrefix(thread.request, "GET ")).submit("/comments/*/vote", "direction", "down")
		storetest.WantEqual(t, strings.Count(voted.body, `aria-pressed="true"`), 2)
		wantNoMention(t, owner.newPerson(core.RoleReporter).open("/forum").body, `aria-pressed="true"`)
		voted.submit("/posts/*/vote", "direction", "").submit("/replies", "content", "A reply").shows("A reply")
		owner.wantBalance(-1, 0)
		thread.submit("/comments/*/delete").shows("was deleted", "A reply").submit("/posts/*/delete").shows("Nothing posted")

		rewards := owner.open("/forum/rewards").try("/rewards", "name", "Mentor", "data", "[").wantBlamed(422, "data")
		rewards = rewards.submit("/rewards", "data", `{"label": "Wise"}`).submit("/rewards/*", "name", "Sage").shows("Sage")
		rewards.submit("/rewards/*/delete").shows("No rewards")
		owner.open("/forum/bans").submit("/bans", "user_id", reader.id, "reason", "Spam").shows("Spam").submit("/delete", "reason", "Sorry").shows("Nobody is banned")
	})
}

func TestCreditsAreSpentWithoutScript(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		owner.tryReward(nil).id()
		rewards := owner.funded().open("/forum/rewards").submit("/redeem").shows("Yours")
		before := owner.profile()
		rewards.submit("/convert", "amount", "200")
		owner.wantBalance(before.Karma-200, before.Credits+2)
	})
}

func TestAdministrationFormsWorkWithoutScript(t *testing.T) {
	outside := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/v1/models" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"data": [{"id": "listed-model"}]}`)
	}))
	t.Cleanup(outside.Close)
	n := onSQLite(t).serve(append(toolFlags(t), "--hub-url="+outside.URL, "--hub-cache="+t.TempDir())...)
	owner := n.newOrg().loggedIn()

	invited := owner.open("/members").submit("/invites", "email", "guest@example.com")
	token := regexp.MustCompile(`/join#([^<]+)`).FindStringSubmatch(invited.body)[1]
	owner.open("/members").lacks(token).submit("/invites/*/delete").lacks("guest@")
	owner.newPerson(core.RoleViewer)
	owner.open("/members").submit("/members/*", "name", "Renamed").shows("Renamed").submit("/members/*/delete").lacks("Renamed")
	owner.open("/agents").submit("/agents", "name", "bot").submit("/agents/*", "name", "helper").shows("helper").submit("/delete").shows("No agents")

	made := owner.open("/keys").submit("/keys", "name", "Laptop").shows(n.url+"/mcp", "OPENAI_BASE_URL")
	key := regexp.MustCompile(`<pre>(guild_[^<]+)`).FindStringSubmatch(made.body)[1]
	n.withKey(key).get("/me").want(200)
	owner.open("/keys").lacks(key).submit("/keys/*/delete")
	n.withKey(key).get("/me").want(401)

	owner.open("/settings").try("/rate_limit", "value", "many").wantBlamed(422, "value").submit("/rate_limit", "value", "7777").shows("7777").submit("/rate_limit/delete").lacks("7777")
	owner.open("/audit?entity_type=agent").shows("updated agent: name", "bot", "helper").lacks("Laptop")

	models := owner.open("/models").submit("/models", "name", "Local", "base_url", outside.URL+"/v1", "api_key", "a-secret-key")
	models = models.submit("/test").submit("/sync").shows("listed-model").submit("/prices", "model", "*", "input", "2.5", "output", "10").shows("2.50")
	models = models.submit("/models/*", "name", "Near").shows("Near", "2.50")
	wantNoMention(t, models.body, "a-secret-key")
	wantMention(t, owner.get("/providers").body, `"has_api_key":true`)
	models.submit("/delete").shows("No providers")
	owner.open("/usage").submit("/budgets", "max_cost_micros", "12.5").shows("of 12.50").submit("/budgets/*", "max_tokens", "2000").shows("of 12.50", "of 2k").submit("/delete").lacks("of 2k")
	owner.open("/local-models").submit("/local-models", "repo", "acme/tiny", "filename", "tiny.gguf").shows("tiny.gguf").submit("/delete").lacks("tiny.gguf")

	upstream := newUpstream(t)
	toolfake.NewIssuer(t, upstream, toolfake.IssuerOptions{})
	tools := owner.open("/tools").submit("/servers", "name", "Wiki", "url", upstream.URL).submit("/servers/*", "name", "Notes").shows("Notes", "Enabled")
	tools = tools.submit("/header", "name", "Team key", "value", "Bearer a-secret-key").submit("/connections", "slug", "notes").submit("/connections/*", "slug", "docs").shows("docs")
	wantNoMention(t, tools.body, "a-secret-key")
	tools = tools.submit("/connections/*/delete").submit("/auth/*/delete").lacks("Team key").submit("/oauth", "name", "Sign in").submit("/connections", "slug", "mine")
	wantMention(t, tools.shows("Not authorized").submit("/authorize").body, "code_challenge")
	tools.submit("/servers/*/delete").shows("No tool servers")

	account := owner.open("/account").submit("/org-name", "name", "Initech").submit("/account/orgs", "name", "Second").shows("Initech", "Second")
	account.try("/password", "current_password", password, "new_password", "short").wantBlamed(422, "new_password")
	account.submit("/password", "current_password", password, "new_password", "another password")
	n.withLoginFrom(account.try("/orgs/*").reply).open("/members").shows("Second").lacks("Initech")
	n.withLoginFrom(n.tryLogIn(owner.email, "another password")).open("/account").submit("/logout").shows("Log in")
}
