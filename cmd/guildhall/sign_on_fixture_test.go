package main_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/oidctest"
)

// withProvider gives the installation's servers a provider of their own.
func (in installation) withProvider() installation {
	in.t.Helper()
	in.provider = oidctest.Start(in.t)
	return in.with("GUILDHALL_OIDC_ISSUER="+in.provider.Issuer, "GUILDHALL_OIDC_CLIENT_ID="+oidctest.ClientID, "GUILDHALL_OIDC_CLIENT_SECRET="+oidctest.Secret)
}

// onTwoNodesWithProvider runs test on both databases, as the operator. SQLite is for one
// node only, which is then the second too.
func onTwoNodesWithProvider(t *testing.T, test func(t *testing.T, operator member, second node)) {
	t.Helper()
	onEachInstallation(t, func(t *testing.T, in installation) {
		in = in.withProvider().with("GUILDHALL_ROLES=server")
		first := in.serve()
		second := first
		if in.database != "" {
			second = in.serve()
		}
		test(t, first.newOrg(), second)
	})
}

// trip is a browser on its way to the provider, or back.
type trip struct {
	browser client
	// address is where it is to go next.
	address string
}

// leave posts a form that leads to the provider.
func (c client) leave(action string, fields url.Values) trip {
	c.node.t.Helper()
	left := c.postForm(action, fields).want(http.StatusOK)
	cookie := cookieIn(left)
	cookies := strings.TrimPrefix(c.header.Get("Cookie")+"; "+cookie.Name+"="+cookie.Value, "; ")
	return trip{browser: c.with("Cookie", cookies), address: onwardFrom(left)}
}

func onwardFrom(r reply) string { return strings.TrimPrefix(r.header.Get("Refresh"), "0; url=") }

func (v trip) as(email string) trip {
	v.address = v.browser.node.provider.LogIn(v.address, email).RequestURI()
	return v
}

// arrive comes back without cookies, as from another site, and then goes on with them.
func (v trip) arrive() webPage {
	v.browser.node.t.Helper()
	return v.browser.open(onwardFrom(v.browser.node.stranger().open(v.address).want(http.StatusOK)))
}

func (n node) trySignOn(email string) webPage {
	n.t.Helper()
	return n.stranger().leave("/login/sign-on", nil).as(email).arrive()
}

// signedOn returns whoever a completed sign-on has logged in.
func (p webPage) signedOn() member {
	p.t.Helper()
	person := member{client: p.visitor.node.withLoginFrom(p.want(http.StatusSeeOther))}
	me := person.me()
	person.id, person.orgID, person.email = me.UserID, me.OrgID, me.Email
	return person
}

// wantTurnedAway checks that a sign-on ended with the status, and with no login.
func (p webPage) wantTurnedAway(status int) webPage {
	p.t.Helper()
	wantNoMention(p.t, strings.Join(p.want(status).header.Values("Set-Cookie"), " "), "guildhall_session")
	return p
}

// linked returns the person, logged in by password, with their account linked to a user of the provider.
func (m member) linked(email string) member {
	m.node.t.Helper()
	m = m.loggedIn()
	m.leave("/account/link", nil).as(email).arrive().want(http.StatusSeeOther)
	return m
}

// newNewcomer has a stranger ask to join the org.
func (m member) newNewcomer(email string) string {
	m.node.t.Helper()
	slug := as[struct{ Slug string }](m.get("/org")).Slug
	m.node.stranger().leave("/login/sign-on?org="+slug, nil).as(email).arrive().wantTurnedAway(http.StatusOK).shows("Waiting for approval")
	return itemsOf[resource](m.get("/newcomers"))[0].ID
}
