package main_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestLoginCookieIsKeptFromScriptsAndOtherSites(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		login := owner.node.tryLogIn(" "+strings.ToUpper(owner.email)+" ", password)
		cookie := cookieIn(login)
		if !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode || cookie.Secure || cookie.Expires.IsZero() {
			t.Errorf("over plain HTTP the cookie is %s", cookie.Raw)
		}
		wantNoMention(t, login.body, cookie.Value)
		owner.node.withKey(cookie.Value).get("/me").wantProblem(401, "UNAUTHENTICATED")

		browser, project := owner.node.withLoginFrom(login), object{"key": "APP", "name": "The app"}
		owner.wantNoChange(func() {
			browser.with("Origin", "https://elsewhere.example.com").post("/projects", project).wantProblem(403, "CROSS_ORIGIN")
			browser.with("Sec-Fetch-Site", "cross-site").post("/auth/logout", nil).wantProblem(403, "CROSS_ORIGIN")
		})
		browser.with("Origin", owner.node.url).post("/projects", project).want(201)

		storetest.WantEqual(t, cookieIn(browser.post("/auth/logout", nil)).Value, "")
		browser.get("/me").wantProblem(401, "UNAUTHENTICATED")
	})
}

func TestLoginCookieIsSecureOnHTTPS(t *testing.T) {
	n := onSQLite(t).serve()
	operator := n.newOrg()

	proxied := n.stranger().with("X-Forwarded-Proto", "https").post("/auth/login", object{"email": operator.email, "password": password})
	storetest.WantEqual(t, cookieIn(proxied).Secure, true)

	operator.put("/settings/public_url", object{"value": "https://guildhall.example.com"}).want(200)
	storetest.WantEqual(t, cookieIn(n.tryLogIn(operator.email, password)).Secure, true)
}

func TestGuessesAreThrottledWithNoHintOfWhoHasAnAccount(t *testing.T) {
	owner := onSQLite(t).serve("--trusted-proxies=127.0.0.1").newOrg()
	guesser := owner.node.stranger().with("X-Request-Id", "guess")
	guess := func(email, password string) reply {
		return guesser.post("/auth/login", object{"email": email, "password": password})
	}
	known, unknown := owner.email, newEmail(core.RoleOwner)

	storetest.WantEqual(t, guess(known, "wrong password").body, guess(unknown, "wrong password").body)
	for _, email := range []string{known, unknown} {
		guesses := storetest.Race(12, func(int) reply { return guess(email, "wrong password") })
		storetest.WantEqual(t, tally(guesses), map[string]int{"401 INVALID_CREDENTIALS": 9, "429 RATE_LIMITED": 3})
	}

	tooLate := guess(known, password).want(429)
	storetest.WantEqual(t, tooLate.body, guess(unknown, password).body)
	storetest.WantEqual(t, tooLate.header.Get("Retry-After") != "", true)
	owner.node.tryLogIn(known, password).want(200)
}

func TestLoginsAreListedAndCleared(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		laptop, ownersBrowser := owner.newPerson(core.RoleMember), owner.loggedIn()
		phone, logins := laptop.loggedIn(), "/members/"+laptop.id+"/sessions"

		storetest.WantEqual(t, itemsOf[resource](laptop.get(logins)), []resource{{phone.me().CredentialID}, {laptop.me().CredentialID}})
		laptop.get("/members/"+owner.id+"/sessions").wantProblem(403, "NOT_OWNER")
		laptop.delete("/members/"+owner.id+"/sessions").wantProblem(403, "NOT_OWNER")

		owner.delete(logins).want(204)

		laptop.wantLockedOut()
		phone.wantLockedOut()
		storetest.WantEqual(t, itemsOf[resource](ownersBrowser.get(logins)), nil)
	})
}

func TestChangingAPasswordEndsOtherLogins(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		const newPassword = "a new password"
		laptop, phone := owner.loggedIn(), owner.loggedIn()
		laptop.post("/auth/password", object{"current_password": "wrong", "new_password": newPassword}).wantProblem(403, "WRONG_PASSWORD", "current_password")

		laptop.post("/auth/password", object{"current_password": password, "new_password": newPassword}).want(204)

		laptop.me()
		phone.wantLockedOut()
		owner.node.tryLogIn(owner.email, newPassword).want(200)
	})
}
