package main_test

import (
	"encoding/json"
	"net/http"
	"regexp"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// estate is an installation with one of everything that the sweeps know, so that a
// new kind of thing is backed up and moved in these tests from the day it is added.
type estate struct {
	t         *testing.T
	flags     []string
	owner     member
	neighbour member
	// reads are the requests whose replies must survive a move.
	reads []string
	far   receiver
	// waiting is a webhook with a delivery that no worker has yet been there to send.
	waiting hook
}

// newEstate leaves a server running that has no worker, so that nothing changes by itself.
func newEstate(in installation) *estate {
	t := in.t
	e := &estate{t: t, far: newReceiver(t), flags: append(toolFlags(t), "--rate-limit=0")}
	n := in.withIdleRuns().withProvider().serve(append(e.flags, "--roles=server")...)
	e.owner, e.neighbour = n.newOrg(), n.newOrg()
	e.neighbour.newTicket(e.neighbour.newProject(), object{"title": "A needle next door"})

	w := newWorld(e.owner).furnished()
	e.waiting = e.owner.newWebhook(e.far.url, "ticket.update")
	child := e.owner.newTicket(w.id("projects"), object{"title": "A needle in C++", "description": storetest.Prose + "\n\\.\n\\N"})
	// A parent that is younger than its child is copied after it.
	e.owner.patch("/tickets/"+child.ID, object{"parent_id": e.owner.newTicket(w.id("projects"), object{"title": "?"}).ID}).want(200)
	e.owner.put("/settings/forum_rate_limit", object{"value": 77}).want(200)

	e.reads = []string{"/tickets?q=needle", "/tickets?q=c%2B%2B", "/tickets?q=%E6%97%A5%E6%9C%AC", "/tickets?q=comment", "/audit?limit=200"}
	for _, search := range e.reads[:4] {
		storetest.WantEqual(t, len(itemsOf[resource](e.owner.get(search))), 1)
	}
	for _, op := range documentOf(n).operations {
		// The settings say which database it is, and the sweeps' special routes need more than a key.
		special := specials[op.ID]
		if op.method == http.MethodGet && !special.needsLogin && !special.public && special.lastRefusal == "" && op.ID != "list-settings" {
			e.reads = append(e.reads, w.call(op).target())
		}
	}
	// Model usage is stored a moment after its call, or else before a report.
	e.owner.get("/usage").want(200)
	return e
}

// passing matches what reading itself changes.
var passing = regexp.MustCompile(`"last_used_at":("[^"]*"|null)`)

// replies returns what each read gives on a node.
func (e *estate) replies(n node) map[string]string {
	e.t.Helper()
	replies := map[string]string{"next door": e.neighbour.on(n).get("/tickets?q=needle").want(200).body}
	for _, target := range e.reads {
		replies[target] = passing.ReplaceAllString(e.owner.on(n).get(target).want(200).body, "")
	}
	return replies
}

// wantIn checks that an installation answers as the estate did, and then that it works.
func (e *estate) wantIn(in installation, before map[string]string) {
	e.t.Helper()
	n := in.withIdleRuns().serve(append(e.flags, "--roles=server")...)
	storetest.WantEqual(e.t, e.replies(n), before)
	owner := e.owner.on(n)
	var stored struct{ Value json.RawMessage }
	storetest.Must(e.t, json.Unmarshal([]byte(owner.get("/settings/forum_rate_limit").body), &stored))
	wantMention(e.t, string(stored.Value), "77")

	in.serve(allowLoopback, "--roles=worker", "--max-runs=0")
	storetest.WantEqual(e.t, e.far.take(e.waiting, http.StatusOK).Type, "ticket.update")
	first := itemsOf[ticket](owner.get("/tickets?q=needle"))[0]
	owner.post("/tickets/"+first.ID+"/comments", object{"body": "A haystack"}).want(http.StatusCreated)
	storetest.WantEqual(e.t, keysOf(itemsOf[ticket](owner.get("/tickets?q=needle+haystack"))), []string{first.Key})
}
