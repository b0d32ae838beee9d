package main_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestAWebhookGetsSignedEventsUntilItTakesThem(t *testing.T) {
	inEachHub(t, func(t *testing.T, owner member) {
		far, project := newReceiver(t), owner.newProject()
		hook := owner.newWebhook(far.url, "ticket.create", "forum_post.*")
		stranger := owner.node.newOrg()
		stranger.newTicket(stranger.newProject(), nil)
		owner.tryTicket(project, object{"title": ""}).want(422)

		filed := owner.newTicket(project, object{"title": "Ünïcödé <b> 🎉"})
		first := far.take(hook, http.StatusFound)
		storetest.WantEqual(t, first, hookEvent{Type: "ticket.create", OrgID: owner.orgID, Data: itemsOf[object](owner.get("/audit?entity_id=" + filed.ID))[0]})
		refused := owner.attempted(hook.ID, 1)
		storetest.WantEqual(t, refused, delivery{ID: refused.ID, Event: "ticket.create", Status: "pending", Attempts: 1, ResponseStatus: 302})

		wantMention(t, owner.node.run(0, "secrets", "rotate").stdout.String(), "key: 1\n")
		storetest.WantEqual(t, far.take(hook, http.StatusNoContent), first)
		storetest.WantEqual(t, owner.attempted(hook.ID, 2).Status, "succeeded")

		resend := "/webhooks/" + hook.ID + "/deliveries/" + refused.ID + "/resend"
		owner.post(resend, nil).want(200)
		storetest.WantEqual(t, far.take(hook, http.StatusOK), first)

		owner.patch("/tickets/"+filed.ID, object{"title": "Unsubscribed"}).want(200)
		owner.newPost()
		storetest.WantEqual(t, far.take(hook, http.StatusGone).Type, "forum_post.create")
		storetest.WantEqual(t, owner.attempted(hook.ID, 1).Status, "failed")
		owner.newPost()
		owner.post(resend, nil).wantProblem(409, "WEBHOOK_DISABLED")
		storetest.WantEqual(t, []int{len(owner.deliveries(hook.ID, "")), len(owner.deliveries(hook.ID, "?status=failed"))}, []int{2, 1})

		limited := owner.withNewKey(object{"project_ids": []string{project}})
		limited.post("/webhooks", object{"url": far.url, "events": []string{"*"}}).wantProblem(403, "PROJECT_LIMITED")
		limited.get("/webhooks/"+hook.ID+"/deliveries").wantProblem(403, "PROJECT_LIMITED")
		key := strings.TrimPrefix(hook.Secret, "whsec_")
		owner.wantNowhere(key)
		wantNoMention(t, owner.get("/webhooks").body+owner.get("/webhooks/"+hook.ID).body, key)
	})
}

// This waits for the dead worker's turn to lapse, which is too slow to do on both databases.
func TestACommittedChangeIsDeliveredAfterAKill(t *testing.T) {
	in := onSQLite(t)
	far, doomed := newReceiver(t), in.serveUntilStopped(allowLoopback)
	owner := doomed.newOrg()
	hook, project := owner.newWebhook(far.url, "ticket.create"), owner.newProject()
	sending := owner.newTicket(project, nil)
	await(t, "the attempt that the kill cuts short", far.requests)
	waiting := owner.newTicket(project, nil)

	storetest.Must(t, doomed.kill())
	in.serve(allowLoopback)

	storetest.WantEqual(t, []any{far.take(hook, 200).Data["entity_id"], far.take(hook, 200).Data["entity_id"]}, []any{sending.ID, waiting.ID})
}

func TestTheConsoleShowsWhyAPrivateAddressGetsNothing(t *testing.T) {
	owner, far := onSQLite(t).serve().newOrg().loggedIn(), newReceiver(t)
	empty := owner.open("/webhooks").shows("No webhooks")
	empty.try("/webhooks", "url", far.url, "events", "tickets.create").wantBlamed(422, "events")
	made := empty.submit("/webhooks", "url", far.url, "events", "project.*, ticket.create").shows("whsec_")
	id := regexp.MustCompile(`/webhooks/(\w{26})`).FindStringSubmatch(made.body)[1]

	owner.newProject()
	storetest.WantEqual(t, owner.attempted(id, 1).ErrorCode, "EGRESS_DENIED")
	storetest.WantEqual(t, len(far.requests), 0)

	page := owner.open("/webhooks/"+id).shows("project.create", "egress_allow").lacks("whsec_").submit("/resend")
	page.submit("/webhooks/*", "description", "Chat", "enabled", "").shows("Chat", "Disabled").lacks("Resend").submit("/delete").shows("No webhooks")
}
