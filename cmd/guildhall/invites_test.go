package main_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (c client) accept(issued invite, password string) reply {
	return c.post("/invites/accept", object{"token": issued.Token, "password": password})
}

func TestInviteIsShownOnceAndWorksOnce(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		email, newcomer := newEmail(core.RoleReporter), owner.node.stranger()
		issued := owner.invite(email, core.RoleReporter)
		wantNoMention(t, owner.get("/invites").body+owner.get("/invites/"+issued.ID).body+owner.get("/audit").body, issued.Token)

		attempts := storetest.Race(3, func(int) reply { return newcomer.accept(issued, password) })

		storetest.WantEqual(t, tally(attempts), map[string]int{"200": 1, "404 INVITE_NOT_FOUND": 2})
		storetest.WantEqual(t, as[caller](owner.node.tryLogIn(email, password)).Role, core.RoleReporter)
		owner.post("/invites", object{"email": email}).wantProblem(409, "ALREADY_MEMBER")
	})
}

func TestInviteNeverSetsThePasswordOfAnAccount(t *testing.T) {
	inEachOrg(t, func(t *testing.T, inviter member) {
		const chosen = "the inviter's choice"
		n := inviter.node
		invitee := n.newOrg()
		issued := inviter.invite(invitee.email, core.RoleViewer)

		for _, impostor := range []client{n.stranger(), inviter.loggedIn().client, invitee.client} {
			impostor.accept(issued, chosen).wantProblem(401, "LOGIN_REQUIRED")
		}
		browser := invitee.loggedIn()
		browser.accept(issued, chosen).want(200)

		n.tryLogIn(invitee.email, chosen).wantProblem(401, "INVALID_CREDENTIALS")
		n.tryLogIn(invitee.email, password).want(200)
		storetest.WantEqual(t, itemsOf[resource](browser.get("/me/orgs")), []resource{{invitee.orgID}, {inviter.orgID}})
		guest := as[caller](n.withLoginFrom(browser.post("/auth/switch-org", object{"org_id": inviter.orgID})).get("/me"))
		storetest.WantEqual(t, []string{guest.UserID, guest.OrgID, string(guest.Role)}, []string{invitee.id, inviter.orgID, "viewer"})
		browser.wantLockedOut()
	})
}

func TestInviteEndsWhenWithdrawnOrItsInviterIsDemoted(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		admin := owner.newAgent(core.RoleAdmin)
		admin.post("/invites", object{"email": newEmail(core.RoleAdmin), "role": core.RoleAdmin}).wantProblem(403, "INSUFFICIENT_ROLE")
		withdrawn, orphaned := owner.invite(newEmail(core.RoleMember), core.RoleMember), admin.invite(newEmail(core.RoleMember), core.RoleMember)

		owner.delete("/invites/" + withdrawn.ID).want(204)
		owner.setRole(admin, core.RoleMember).want(200)

		owner.node.stranger().accept(withdrawn, password).wantProblem(404, "INVITE_NOT_FOUND")
		owner.node.stranger().accept(orphaned, password).wantProblem(404, "INVITE_NOT_FOUND")
	})
}
