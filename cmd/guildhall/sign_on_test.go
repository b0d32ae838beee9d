package main_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/oidctest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestSignOnOverTwoNodes(t *testing.T) {
	onTwoNodesWithProvider(t, func(t *testing.T, operator member, second node) {
		operator.put("/settings/oidc_allowed_domains", object{"value": []string{"Staff.example"}}).want(http.StatusOK)
		for _, step := range []struct {
			name string
			run  func(t *testing.T, operator member, second node)
		}{
			{"who gets in", admissionJourney}, {"linking", linkingJourney}, {"bad answers", badAnswerJourney},
			{"confirming a login", confirmationJourney}, {"apps with the provider's tokens", accessTokenJourney}, {"without passwords", passwordlessJourney},
		} {
			t.Run(step.name, func(t *testing.T) {
				second.t = t
				step.run(t, operator.reportingTo(t), second)
			})
		}
	})
}

func admissionJourney(t *testing.T, operator member, _ node) {
	n := operator.node
	staff := n.trySignOn("one@staff.example").signedOn()
	storetest.WantEqual(t, []string{staff.orgID, string(staff.me().Role), staff.email}, []string{operator.orgID, "member", "one@staff.example"})
	storetest.WantEqual(t, n.trySignOn("one@staff.example").signedOn().id, staff.id)
	n.tryLogIn(staff.email, "").wantProblem(http.StatusUnauthorized, "INVALID_CREDENTIALS")
	staff.delete("/me/link").wantProblem(http.StatusUnprocessableEntity, "LAST_WAY_IN")

	operator.delete("/members/" + staff.id).want(http.StatusNoContent)
	for _, email := range []string{"unverified@staff.example", "one@sub.staff.example", staff.email, staff.email} {
		n.trySignOn(email).wantTurnedAway(http.StatusOK).shows("Waiting for approval")
	}
	storetest.WantEqual(t, len(itemsOf[resource](operator.get("/newcomers"))), 3)
	operator.open("/members").shows("Not verified").submit("/newcomers/*", "role", "viewer").submit("/newcomers/*/delete").lacks("one@sub.")
	storetest.WantEqual(t, n.trySignOn(staff.email).signedOn().me().Role, core.RoleViewer)

	waiting := operator.newNewcomer("guest@elsewhere.example")
	approvals := storetest.Race(5, func(int) reply { return operator.post("/newcomers/"+waiting+"/approve", object{"role": "reporter"}) })
	storetest.WantEqual(t, tally(approvals), map[string]int{"200": 1, "404 NEWCOMER_NOT_FOUND": 4})
	storetest.WantEqual(t, n.trySignOn("guest@elsewhere.example").signedOn().me().Role, core.RoleReporter)

	operator.invite("expected@elsewhere.example", core.RoleAdmin)
	storetest.WantEqual(t, n.trySignOn("expected@elsewhere.example").signedOn().me().Role, core.RoleAdmin)

	other := n.newOrg()
	other.newNewcomer("two@staff.example")
	link := url.Values{"token": {other.invite("unverified@elsewhere.example", core.RoleViewer).Token}}
	n.stranger().leave("/join/sign-on", link).as("someone@elsewhere.example").arrive().wantTurnedAway(http.StatusForbidden)
	storetest.WantEqual(t, n.stranger().leave("/join/sign-on", link).as("unverified@elsewhere.example").arrive().signedOn().orgID, other.orgID)
	n.stranger().leave("/join/sign-on", link).as("unverified@elsewhere.example").arrive().wantTurnedAway(http.StatusNotFound)
}

func linkingJourney(t *testing.T, operator member, _ node) {
	n, person, rival := operator.node, operator.newPerson(core.RoleAdmin), operator.newPerson(core.RoleMember)
	n.trySignOn(person.email).wantTurnedAway(http.StatusConflict)
	operator.postForm("/account/link", nil).want(http.StatusForbidden)

	// The login that began the link has ended by the time that the browser is back.
	abandoned := person.leave("/account/link", nil).as(person.email)
	person.post("/auth/logout", nil).want(http.StatusNoContent)
	abandoned.arrive().wantTurnedAway(http.StatusUnauthorized)

	person = person.linked(person.email)
	wantMention(t, person.get("/me/link").body, `"linked":true`, oidctest.Subject(person.email))
	elsewhere := n.trySignOn(person.email).signedOn()
	storetest.WantEqual(t, elsewhere.id, person.id)
	n.trySignOn(person.email + "#namesake").wantTurnedAway(http.StatusConflict)
	rival.leave("/account/link", nil).as(person.email).arrive().want(http.StatusConflict)

	person.open("/account").submit("/account/unlink").shows("Link your account")
	elsewhere.wantLockedOut()
	n.trySignOn(person.email).wantTurnedAway(http.StatusConflict)

	rival.linked(rival.email)
	n.run(0, "user", "reset-password", "--email", rival.email)
	n.trySignOn(rival.email).wantTurnedAway(http.StatusConflict)
}

func badAnswerJourney(t *testing.T, operator member, second node) {
	const email = "answers@staff.example"
	n, provider := operator.node, operator.node.provider
	begin := func() trip { return n.stranger().leave("/login/sign-on?next=/keys", nil).as(email) }

	mine, theirs := begin(), begin()
	trip{browser: mine.browser, address: theirs.address}.arrive().wantTurnedAway(http.StatusUnauthorized)
	trip{browser: n.stranger(), address: theirs.address}.arrive().wantTurnedAway(http.StatusUnauthorized)
	mine.browser = mine.browser.on(second)
	storetest.WantEqual(t, mine.arrive().want(http.StatusSeeOther).header.Get("Location"), "/keys")
	mine.arrive().wantTurnedAway(http.StatusUnauthorized)

	spent, err := url.Parse(mine.address)
	storetest.Must(t, err)
	for _, front := range []string{"code=" + url.QueryEscape(spent.Query().Get("code")), "error=access_denied", "iss=https://elsewhere.example"} {
		answer := begin()
		answer.address = spent.Path + "?" + front + "&" + answer.address[len(spent.Path)+1:]
		answer.arrive().wantTurnedAway(http.StatusUnauthorized)
	}

	provider.ForgeIDTokens(oidctest.Unsigned)
	n.trySignOn(email).wantTurnedAway(http.StatusUnauthorized)
	provider.ForgeIDTokens(nil)
	provider.RotateKey()
	n.trySignOn(email).signedOn()
}

func confirmationJourney(t *testing.T, operator member, second node) {
	n, provider := operator.node, operator.node.provider
	provider.TokenSeconds.Store(1)
	logIn := func(email string) member {
		return member{client: n.withLoginFrom(n.trySignOn(email).want(http.StatusSeeOther))}
	}
	busy, revoked, stranded := logIn("busy@staff.example"), logIn("revoked@staff.example"), logIn("stranded@staff.example")
	// A login stays bound to the provider when it moves between orgs.
	revoked.client = n.withLoginFrom(revoked.post("/auth/switch-org", object{"org_id": operator.orgID}))
	provider.Revoke("revoked@staff.example")
	provider.TokenSeconds.Store(3600)
	time.Sleep(time.Second)
	rush := func(m member) map[string]int {
		return tally(storetest.Race(20, func(i int) reply { return m.on([]node{n, second}[i%2]).get("/me") }))
	}

	before := provider.Asked("refresh_token")
	storetest.WantEqual(t, rush(busy), map[string]int{"200": 20})
	storetest.WantEqual(t, rush(revoked), map[string]int{"401 UNAUTHENTICATED": 20})
	storetest.WantEqual(t, provider.Asked("refresh_token")-before, 2)
	wantMention(t, operator.get("/audit?entity_type=session&limit=1").body, `"actor_kind":"system"`, `"action":"delete"`)

	provider.Down.Store(true)
	storetest.WantEqual(t, rush(stranded), map[string]int{"503 SIGN_ON_UNAVAILABLE": 20})
	wantMention(t, stranded.open("/projects").want(http.StatusServiceUnavailable).body, "cannot be reached", `href="/login"`)
	n.stranger().open("/login").try("/login/sign-on").shows("cannot be reached").want(http.StatusServiceUnavailable)
	operator.get("/me").want(http.StatusOK)
	busy.get("/me").want(http.StatusOK)
	provider.Down.Store(false)
	eventually(t, "the login works again", func() bool { return stranded.get("/me").status == http.StatusOK })

	n.run(0, "secrets", "rotate")
	n.trySignOn("busy@staff.example").signedOn()
}

func passwordlessJourney(t *testing.T, operator member, _ node) {
	n, person := operator.node, operator.newPerson(core.RoleMember).linked("last@elsewhere.example")
	operator.put("/settings/password_login", object{"value": "off"}).want(http.StatusOK)

	wantMention(t, n.stranger().get("/auth/methods").body, `"password":false`, `"provider":"single sign-on"`)
	n.tryLogIn(person.email, password).wantProblem(http.StatusForbidden, "PASSWORD_LOGIN_OFF")
	token := operator.invite(newEmail(core.RoleMember), core.RoleMember).Token
	n.stranger().post("/invites/accept", object{"token": token, "password": password}).wantProblem(http.StatusForbidden, "PASSWORD_LOGIN_OFF")
	for _, page := range []webPage{n.stranger().open("/login"), n.stranger().open("/join"), person.open("/account")} {
		wantNoMention(t, page.shows("single sign-on").body, `type="password"`)
	}
	person.delete("/me/link").wantProblem(http.StatusUnprocessableEntity, "LAST_WAY_IN")
	storetest.WantEqual(t, n.trySignOn("last@elsewhere.example").signedOn().id, person.id)
	wantNoMention(t, n.stderr.String()+operator.get("/audit?limit=200").body+operator.get("/settings").body, oidctest.Secret)
}
