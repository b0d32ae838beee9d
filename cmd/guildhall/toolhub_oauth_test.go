package main_test

import (
	"path"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAPersonAuthorizesAConnection(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		upstream, person := newUpstream(t), owner.newPerson(core.RoleMember)
		issuer, server := toolfake.NewIssuer(t, upstream, toolfake.IssuerOptions{}), owner.allowServer(upstream.URL)
		oauth, header := owner.newOAuthConfig(server, nil), owner.newHeaderConfig(server)
		connection, n := person.connect(server, oauth), owner.node
		person.useTool(connection, "search").wantProblem(409, "AUTHORIZATION_REQUIRED")
		owner.post(connection+"/authorize", nil).wantProblem(403, "NOT_OWNER")
		owner.newAgent(core.RoleMember).tryConnection(server, oauth).wantProblem(403, "BROWSER_REQUIRED")

		misled := person.consent(connection, issuer)
		misled.RawQuery = strings.Replace(misled.RawQuery, "iss=", "iss=other-", 1)
		n.callBack(misled).wantProblem(422, "ISSUER_MISMATCH")

		back := person.consent(connection, issuer)
		storetest.WantEqual(t, "http://"+back.Host, n.url)
		storetest.WantEqual(t, tally(storetest.Race(4, func(int) reply { return n.callBack(back) })), map[string]int{"200": 1, "422 INVALID_STATE": 3})
		wantNoMention(t, person.useTool(connection, "headers").want(200).body+person.get(connection).body, toolfake.SecretPrefix)
		wantMention(t, owner.get("/audit?actor_id="+person.id).body, "authorized_at")
		owner.wantNowhere(toolfake.SecretPrefix, back.Query().Get("state"))

		// An authorization under way ends with the token.
		owner.put("/settings/public_url", object{"value": "https://guildhall.example.com"}).want(200)
		pending := person.consent(connection, issuer)
		storetest.WantEqual(t, pending.Host, "guildhall.example.com")
		person.patch(connection, object{"auth_type": "header", "auth_config_id": header}).want(200)
		person.patch(connection, object{"auth_type": "oauth", "auth_config_id": oauth}).want(200)
		n.callBack(pending).wantProblem(422, "INVALID_STATE")
		person.useTool(connection, "search").wantProblem(409, "AUTHORIZATION_REQUIRED")
		storetest.WantEqual(t, len(itemsOf[resource](owner.get("/mcp-servers/"+server+"/auth-configs"))), 2)

		n.callBack(person.consent(connection, issuer)).want(200)
		n.run(0, "secrets", "rotate")
		person.useTool(connection, "search").want(200)
		issuer.Revoke()
		person.useTool(connection, "search").wantProblem(409, "AUTHORIZATION_REQUIRED")
		storetest.WantEqual(t, as[mcpConnection](person.get(connection)), mcpConnection{ID: path.Base(connection), AuthType: "oauth", AuthConfigID: &oauth})
		owner.wantNowhere(toolfake.SecretPrefix)
	}, "--log-level=debug")
}

func TestTwentyCallsWithAnExpiredTokenCauseOneRefresh(t *testing.T) {
	n := onSQLite(t).serve(allowLoopback)
	checkOneRefresh(t, n, n)
}

func checkOneRefresh(t *testing.T, nodes ...node) {
	owner := nodes[0].newOrg()
	callers := []member{owner, owner}
	callers[1].client = owner.on(nodes[1])
	upstream := newUpstream(t)
	issuer, server := toolfake.NewIssuer(t, upstream, toolfake.IssuerOptions{}), owner.allowServer(upstream.URL)
	connection := owner.connect(server, owner.newOAuthConfig(server, object{"client_id": toolfake.ClientID, "client_secret": toolfake.ClientSecret}))
	callers[1].node.callBack(owner.consent(connection, issuer)).want(200)

	// The first round finds the caches of tools empty, and the second needs the rotated refresh token.
	for round := range 2 {
		issuer.Expire()
		replies := storetest.Race(20, func(i int) reply { return callers[i%2].useTool(connection, "search") })
		storetest.WantEqual(t, tally(replies), map[string]int{"200": 20})
		storetest.WantEqual(t, issuer.Refreshes(), round+1)
	}
	owner.wantNowhere(toolfake.SecretPrefix)
}
