package main_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTheConsoleShowsEachVisitorOnlyWhatIsTheirs(t *testing.T) {
	owner, secret := startDemo(onSQLite(t))
	pages := owner.crawl(t)
	for _, deepest := range []string{"/tickets/SHOP-1", "/projects/APP/settings", "/time/approvals", "/forum/bans", "/local-models", "/settings"} {
		if _, reached := pages[deepest]; !reached {
			t.Fatalf("no link leads to %s", deepest)
		}
	}

	t.Run("a stranger", func(t *testing.T) {
		owner := owner.reportingTo(t)
		owner.wantNoChange(func() {
			for address, page := range pages {
				refused := owner.node.stranger().open(address).want(http.StatusSeeOther)
				storetest.WantEqual(t, refused.header.Get("Location"), "/login?next="+url.QueryEscape(address))
				for action, fields := range page.forms() {
					owner.node.stranger().postForm(action, fields).want(http.StatusUnauthorized)
				}
			}
		})
	})

	t.Run("a page on another site", func(t *testing.T) {
		owner := owner.reportingTo(t)
		owner.wantNoChange(func() {
			for action, fields := range pages["/tickets/SHOP-1"].forms() {
				owner.with("Sec-Fetch-Site", "cross-site").postForm(action, fields).want(http.StatusForbidden)
			}
		})
	})

	t.Run("a viewer", func(t *testing.T) {
		for address, page := range owner.reportingTo(t).newPerson(core.RoleViewer).crawl(t) {
			for action := range page.forms() {
				if !slices.Contains([]string{"/account/logout", "/account/password", "/keys"}, action) {
					t.Errorf("%s offers a viewer %s", address, action)
				}
			}
			wantNoMention(t, page.body, "data-move", `href="/audit"`, `href="/settings"`)
		}
	})

	t.Run("the owner of another org", func(t *testing.T) {
		owner := owner.reportingTo(t)
		other := owner.post("/orgs", object{"name": "Other"}).id()
		outsider := owner.node.withLoginFrom(owner.node.stranger().post("/auth/login", object{"email": owner.email, "password": secret, "org_id": other}))
		owner.wantNoChange(func() {
			for address, page := range pages {
				outsider.open(address).lacks("Storefront", "Greet", "triage", "Designer", "checkout", "busy day", "Sample", "sample-")
				for action, fields := range page.forms() {
					// The same person owns both orgs, so what is on their account is theirs in either.
					if !strings.HasPrefix(action, "/account/") && outsider.postForm(action, fields).status >= http.StatusInternalServerError {
						t.Errorf("%s failed on our side", action)
					}
				}
			}
		})
	})
}

func TestTheConsoleOffersNothingThatABanOrARestrictionWouldRefuse(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		thread := "/forum/posts/" + owner.tryPost("A tip").id()
		server := owner.post("/mcp-servers", object{"name": "Premium", "url": newUpstream(t).URL, "restricted": true}).id()
		person := owner.newPerson(core.RoleMember)
		person.open(thread).shows("Add a comment")
		owner.ban(person).want(http.StatusOK)
		for _, address := range []string{"/forum", thread} {
			wantNoMention(t, person.open(address).shows("A tip", "banned", "Spam").body, `action="/forum`)
		}

		wantNoMention(t, person.open("/tools").shows("Premium").body, "/connections")
		owner.post("/tool-grants", object{"user_id": person.id, "server_id": server}).id()
		wantMention(t, person.open("/tools").body, "/connections")
	})
}

func TestTheConsoleKeepsHostileTextAsText(t *testing.T) {
	const (
		tag   = `"><img src=x onerror=alert(1)>`
		prose = "<script>alert(1)</script>\n\n[a](javascript:alert(1)) ![b](/account) <b style=color:red>c</b>\n\n</textarea>" + tag
	)
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.post("/projects", object{"key": "APP", "name": tag, "description": prose}).id()
		agent := owner.post("/agents", object{"name": tag, "role": "member"}).id()
		owner.tryTicket(project, object{"title": tag, "description": prose, "labels": []string{tag}, "assignee_id": agent}).id()
		owner.post("/tickets/APP-1/comments", object{"body": prose}).id()
		owner.attach("APP-1", part{field: "file", name: tag, mediaType: "text/html", content: prose}).id()
		owner.tryPost(prose).id()
		owner.tryKey(object{"name": tag}).id()
		owner.tryReward(object{"name": tag, "description": prose}).id()

		pages := owner.loggedIn().crawl(t)
		pages["search"] = owner.open("/tickets?q=" + url.QueryEscape(tag))

		pages["/tickets/APP-1"].shows(tag, "<script>alert(1)</script>")
		for address, page := range pages {
			wantMention(t, page.header.Get("Content-Security-Policy"), "default-src 'none'", "script-src 'self';", "style-src 'self';")
			for _, node := range elements(page.root) {
				foreign := slices.Contains([]string{"img", "b", "style"}, node.Data) || node.Data == "script" && !strings.HasPrefix(attribute(node, "src"), "/assets/")
				if foreign || hasAttribute(node, "style") || hasAttribute(node, "onerror") || strings.HasPrefix(attribute(node, "href"), "javascript:") {
					t.Errorf("%s has <%s %v>", address, node.Data, node.Attr)
				}
			}
		}
	})
}

func TestTheConsoleSendsLostVisitorsTheRightWay(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		stranger := owner.node.stranger()
		for next, want := range map[string]string{
			"/tickets?q=a": "/tickets?q=a", "//example.com": "/projects", `/\example.com`: "/projects", "https://example.com": "/projects", "/\t/example.com": "/projects",
		} {
			entered := stranger.postForm("/login?next="+url.QueryEscape(next), url.Values{"email": {owner.email}, "password": {password}})
			storetest.WantEqual(t, entered.header.Get("Location"), want)
		}
		linked := stranger.with("Sec-Fetch-Site", "cross-site").open("/tickets?q=a").want(http.StatusOK)
		storetest.WantEqual(t, linked.header.Get("Refresh"), "0; url=/tickets?q=a")

		stranger.postForm("/forum", url.Values{"content": {"A long thought"}}).shows("A long thought").want(http.StatusUnauthorized)
		owner.open("/nowhere").shows("There is no page").want(http.StatusNotFound)
		owner.open("/api/v1/nowhere").wantProblem(http.StatusNotFound, "ROUTE_NOT_FOUND")
		owner.postForm("/forum", url.Values{"content": {strings.Repeat("a", 2<<20)}}).want(http.StatusRequestEntityTooLarge)
		for _, address := range []string{"/usage?days=-1", "/usage?days=99999999999", "/time?week=x", "/audit?from=x", "/tickets?status=x", "/forum?sort=x"} {
			owner.open(address).want(http.StatusUnprocessableEntity)
		}
	})
}
