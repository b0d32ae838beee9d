//go:build !race

package main_test

import (
	"net/http"

	"github.com/guildhall-hq/guildhall/core"
)

// signOnJourney goes to a provider on another site, and so comes back without cookies each time.
func signOnJourney(b browser, operator member) {
	n := operator.node
	through := func(button, email string) {
		b.press(button)
		b.until(`location.hostname === "localhost" && document.readyState === "complete"`)
		b.fill("username", email)
		b.press("Go on")
	}
	logOut := func() {
		b.visit(n.url + "/account")
		b.follow("Log out")
	}

	b.visit(n.url + "/login")
	b.inspect("login-sign-on")
	through("Log in with single sign-on", "unverified@elsewhere.example")
	b.sees("Waiting for approval")
	b.inspect("awaiting")

	b.visit(n.url + "/account")
	b.fill("email", operator.email, "password", password)
	b.follow("Log in")
	through("Link your account", "boss@elsewhere.example")
	b.sees("Your account is linked.")
	b.inspect("account-linked")
	b.follow("Members")
	b.inspect("newcomers")
	b.press("Approve")
	b.follow("Let them in")
	b.sees("can sign on now")
	logOut()

	asked := operator.asked(object{"project_ids": []string{operator.newProject()}, "client_id": "notes-app"})
	b.visit(asked.ReviewURL)
	through("Log in with single sign-on", "boss@elsewhere.example")
	b.sees("Notes asks to act for you")
	b.inspect("access-request")
	b.follow("Approve")
	b.sees("Approved as member")
	n.tryCollecting(asked).want(http.StatusOK)
	b.follow("Apps")
	b.inspect("apps")
	b.visit(operator.asked(nil).ReviewURL)
	b.follow("Deny")
	b.sees("was denied")
	logOut()

	b.visit(n.url + "/join#" + operator.invite("invited@elsewhere.example", core.RoleMember).Token)
	b.until(`location.hash === ""`)
	b.inspect("join-sign-on")
	through("Join with single sign-on", "invited@elsewhere.example")
	b.sees("Signed On")
	b.visit("about:blank")
}
