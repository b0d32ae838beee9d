package main_test

import (
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestOrgAlwaysKeepsAnOwner(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.setRole(owner, core.RoleAdmin).wantProblem(422, "LAST_OWNER")
		owner.delete("/members/"+owner.id).wantProblem(422, "LAST_OWNER")

		owners := []member{owner, owner.newPerson(core.RoleOwner)}
		for range 10 {
			demotions := storetest.Race(2, func(i int) reply { return owners[i].setRole(owners[1-i], core.RoleAdmin) })

			winner := slices.IndexFunc(demotions, func(r reply) bool { return r.status == 200 })
			if counts := tally(demotions); counts["200"] != 1 || counts["422 LAST_OWNER"]+counts["403 INSUFFICIENT_ROLE"] != 1 {
				t.Fatalf("two owners demoted each other with %v", counts)
			}
			owners[winner].setRole(owners[1-winner], core.RoleOwner).want(200)
		}
	})
}

func TestRevokingDemotingAndRemovingApplyToTheNextRequestOnAnyNode(t *testing.T) {
	in := onSQLite(t)
	checkRevocation(t, in.serve(), in.serve())
}

func checkRevocation(_ *testing.T, nodes ...node) {
	owner := nodes[0].newOrg()
	project, browser := owner.newProject(), owner.newPerson(core.RoleMember)
	script, revoked, agent := browser.withNewKey(nil), browser.withNewKey(nil), owner.newAgent(core.RoleMember)
	filed := browser.tryTicket(project, nil).id()
	for _, m := range []member{script, revoked, agent} {
		m.tryTicket(project, nil).want(201)
	}
	owner.client = owner.on(nodes[1])

	owner.delete("/api-keys/" + revoked.me().CredentialID).want(204)
	revoked.wantLockedOut()

	owner.setRole(browser, core.RoleViewer).want(200)
	browser.tryTicket(project, nil).wantProblem(403, "INSUFFICIENT_ROLE")
	script.tryTicket(project, nil).wantProblem(403, "INSUFFICIENT_ROLE")

	owner.delete("/members/" + browser.id).want(204)
	browser.wantLockedOut()
	script.wantLockedOut()
	owner.node.tryLogIn(browser.email, password).wantProblem(401, "INVALID_CREDENTIALS")
	owner.get("/tickets/" + filed).want(200)

	owner.delete("/agents/" + agent.id).want(204)
	agent.wantLockedOut()
}

func TestSomeoneElsesThingNeedsAnAdminWithTheAdminScope(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		author, colleague := owner.newAgent(core.RoleMember), owner.newAgent(core.RoleMember)
		narrowOwner := owner.withNewKey(object{"scopes": []core.Scope{core.ScopeTrackerWrite, core.ScopeOrgWrite}})
		filed := "/tickets/" + author.tryTicket(owner.newProject(), nil).id()
		comment := "/comments/" + author.post(filed+"/comments", object{"body": "Mine."}).id()

		for _, path := range []string{comment, filed, "/api-keys/" + author.me().CredentialID} {
			colleague.delete(path).wantProblem(403, "NOT_OWNER")
			narrowOwner.delete(path).wantProblem(403, "INSUFFICIENT_SCOPE")
			owner.delete(path).want(204)
		}
	})
}
