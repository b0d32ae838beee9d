package main_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// sharedNodes serves the tests that need no more than an org of their own.
var sharedNodes = struct {
	sync.Mutex
	byDatabase map[store.Config]node
}{byDatabase: map[store.Config]node{}}

// inEachOrg runs test on both databases, as the owner of a new org on a shared
// node. The owner is not the operator.
func inEachOrg(t *testing.T, test func(t *testing.T, owner member)) {
	t.Helper()
	t.Parallel()
	storetest.EachShared(t, func(t *testing.T, config store.Config) { test(t, sharedNode(t, config).newOrg()) })
}

func sharedNode(t *testing.T, config store.Config) node {
	t.Helper()
	sharedNodes.Lock()
	defer sharedNodes.Unlock()
	n, started := sharedNodes.byDatabase[config]
	if !started {
		n = install(t, config).serveUntilStopped("--trusted-proxies=127.0.0.1", allowLoopback)
		sharedNodes.byDatabase[config] = n
		n.newOrg()
	}
	n.t = t
	return n
}

func stopSharedNodes() (failures error) {
	for _, n := range sharedNodes.byDatabase {
		failures = errors.Join(failures, n.stop())
	}
	return failures
}

// member is a client that knows who it is.
type member struct {
	client
	id, orgID string
	// email is empty for an agent.
	email string
}

func newEmail(role core.Role) string { return fmt.Sprintf("%s%d@example.com", role, serial()) }

// newOrg returns the owner of a new org. An installation's first is its operator.
func (n node) newOrg() member {
	n.t.Helper()
	email := newEmail(core.RoleOwner)
	var founded founding
	printed := n.run(0, "org", "create", "--name", "Acme", "--email", email, "--json").stdout.String()
	storetest.Must(n.t, json.Unmarshal([]byte(printed), &founded))
	return member{client: n.withKey(founded.APIKey), id: founded.UserID, orgID: founded.OrgID, email: email}
}

// reportingTo returns the member for use in a subtest.
func (m member) reportingTo(t *testing.T) member {
	m.node.t = t
	return m
}

func (n node) tryLogIn(email, password string) reply {
	return n.stranger().post("/auth/login", object{"email": email, "password": password})
}

// withLoginFrom returns a client that has the cookie that a reply set.
func (n node) withLoginFrom(r reply) client {
	n.t.Helper()
	cookie := cookieIn(r)
	return n.stranger().with("Cookie", cookie.Name+"="+cookie.Value)
}

func cookieIn(r reply) *http.Cookie {
	r.t.Helper()
	cookie, err := http.ParseSetCookie(r.header.Get("Set-Cookie"))
	if err != nil {
		r.t.Fatalf("%s, want a cookie", r)
	}
	return cookie
}

// loggedIn returns the person with a new login in place of their credential.
func (m member) loggedIn() member {
	m.node.t.Helper()
	m.client = m.node.withLoginFrom(m.node.stranger().post("/auth/login", object{"email": m.email, "password": password, "org_id": m.orgID}))
	return m
}

func (m member) invite(email string, role core.Role) invite {
	m.node.t.Helper()
	return as[invite](m.post("/invites", object{"email": email, "role": role}))
}

// newPerson returns a new member of the org, logged in.
func (m member) newPerson(role core.Role) member {
	m.node.t.Helper()
	m.email = newEmail(role)
	m.id = as[resource](m.node.stranger().post("/invites/accept", object{"token": m.invite(m.email, role).Token, "password": password})).ID
	return m.loggedIn()
}

// newAgent returns a new agent of the org, with a key.
func (m member) newAgent(role core.Role) member {
	m.node.t.Helper()
	m.id, m.email = m.post("/agents", object{"name": fmt.Sprint("agent ", serial()), "role": role}).id(), ""
	return m.withNewKey(object{"user_id": m.id})
}

// tryKey asks for a key that has the scope *, unless limits say otherwise.
func (m member) tryKey(limits object) reply {
	request := object{"name": "a key", "scopes": []core.Scope{core.ScopeAll}}
	maps.Copy(request, limits)
	return m.post("/api-keys", request)
}

// withNewKey returns the member with a new key in place of their credential.
func (m member) withNewKey(limits object) member {
	m.node.t.Helper()
	m.client = m.node.withKey(as[apiKey](m.tryKey(limits)).Key)
	return m
}

func (m member) setRole(of member, role core.Role) reply {
	return m.patch("/members/"+of.id, object{"role": role})
}

func (m member) me() caller {
	m.node.t.Helper()
	return as[caller](m.get("/me"))
}

func (m member) wantLockedOut() {
	m.node.t.Helper()
	m.get("/me").wantProblem(http.StatusUnauthorized, "UNAUTHENTICATED")
}

func (m member) newProject() string {
	m.node.t.Helper()
	return m.post("/projects", object{"key": fmt.Sprint("P", serial()), "name": "A project"}).id()
}

// tryTicket files a ticket that has a title, and the fields.
func (m member) tryTicket(project string, fields object) reply {
	request := object{"title": "A ticket"}
	maps.Copy(request, fields)
	return m.post("/projects/"+project+"/tickets", request)
}

// wantNoChange checks that nothing is added to the org's audit log while act
// runs. No change can be committed without an entry.
func (m member) wantNoChange(act func()) {
	m.node.t.Helper()
	before := m.get("/audit?limit=1").want(http.StatusOK)
	act()
	if after := m.get("/audit?limit=1"); after.body != before.body {
		m.node.t.Errorf("the org changed: %s", after)
	}
}
