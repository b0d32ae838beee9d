package main_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	// unlimited is for a node that [writers] write to.
	unlimited = "GUILDHALL_RATE_LIMIT=0"
	// noAnswer is how a tally counts requests that a node did not live to answer.
	noAnswer = "0"

	writerCount = 4
	retryAfter  = 20 * time.Millisecond
)

// writers file tickets and rename each once, while a test does harm. As a careful client
// would, they repeat a request until it is acknowledged.
type writers struct {
	owner   member
	project string
	// finish waits until all that was begun has been acknowledged.
	finish       func()
	acknowledged atomic.Int32

	mu       sync.Mutex
	nodes    []node
	failures []reply
	// tickets has the last acknowledged state of each, by ID.
	tickets map[string]ticket
}

func (m member) startWriters(nodes ...node) *writers {
	w := &writers{owner: m, project: m.newProject(), nodes: nodes, tickets: map[string]ticket{}}
	var (
		stopping atomic.Bool
		running  sync.WaitGroup
	)
	w.finish = func() {
		stopping.Store(true)
		running.Wait()
	}
	m.node.t.Cleanup(w.finish)
	for range writerCount {
		running.Go(func() {
			for !stopping.Load() && m.node.t.Context().Err() == nil {
				title := fmt.Sprint("Ticket ", serial())
				if filed, ok := w.insist(m.with("Idempotency-Key", title), http.MethodPost, "/projects/"+w.project+"/tickets", title); ok {
					w.insist(m.client, http.MethodPatch, "/tickets/"+filed.ID, title+", renamed")
				}
			}
		})
	}
	return w
}

// insist gives up when a node refuses for good, or the test ends.
func (w *writers) insist(c client, method, path, title string) (state ticket, ok bool) {
	t := c.node.t
	for deadline := time.Now().Add(patience); t.Context().Err() == nil && time.Now().Before(deadline); time.Sleep(retryAfter) {
		w.mu.Lock()
		c = c.on(w.nodes[int(serial())%len(w.nodes)])
		w.mu.Unlock()
		got := reply{t: t, request: method + " " + path}
		if _, err := c.exchange(method, path, object{"title": title}, &got); err != nil {
			got.status = 0
		}
		ok = got.status/100 == 2 && json.Unmarshal([]byte(got.body), &state) == nil
		w.record(got, state, ok)
		if ok || got.status/100 == 4 {
			break
		}
	}
	return state, ok
}

func (w *writers) record(got reply, state ticket, acknowledged bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !acknowledged {
		w.failures = append(w.failures, got)
		return
	}
	w.tickets[state.ID] = state
	w.acknowledged.Add(1)
}

// replace sends to another node what went to the ith.
func (w *writers) replace(i int, with node) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.nodes[i] = with
}

func (w *writers) failed() map[string]int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return tally(w.failures)
}

func (w *writers) awaitProgress() {
	w.owner.node.t.Helper()
	goal := w.acknowledged.Load() + 4*writerCount
	eventually(w.owner.node.t, "writes are acknowledged", func() bool { return w.acknowledged.Load() >= goal })
}

// awaitFailures waits for more of one kind, as a tally names it.
func (w *writers) awaitFailures(kind string) {
	w.owner.node.t.Helper()
	goal := w.failed()[kind] + 4*writerCount
	eventually(w.owner.node.t, "writes fail with "+kind, func() bool { return w.failed()[kind] >= goal })
}

// wantNothingLost ends the writing. The project must then hold just what was acknowledged,
// numbered without a gap, and the audit log one entry for each version of it.
func (w *writers) wantNothingLost(excused ...string) {
	t := w.owner.node.t
	t.Helper()
	w.finish()
	for kind, count := range w.failed() {
		if !slices.Contains(excused, kind) {
			t.Errorf("%d writes failed with %s", count, kind)
		}
	}
	reader := w.owner
	reader.client = reader.on(w.nodes[0])
	stored, trails := map[string]ticket{}, map[string][]core.Action{}
	for _, found := range allOf[ticket](reader, "/tickets?limit=200&project_id="+w.project) {
		stored[found.ID] = found
	}
	storetest.WantEqual(t, stored, w.tickets)
	for _, entry := range allOf[auditEntry](reader, "/audit?limit=200&entity_type=ticket&project_id="+w.project) {
		trails[entry.EntityID] = append(trails[entry.EntityID], entry.Action)
	}
	storetest.WantEqual(t, slices.Sorted(maps.Keys(trails)), slices.Sorted(maps.Keys(stored)))
	for id, found := range stored {
		storetest.WantEqual(t, slices.Sorted(slices.Values(trails[id])), []core.Action{core.ActionCreate, core.ActionUpdate})
		storetest.WantEqual(t, found.Version == 2 && found.Number <= len(stored), true)
	}
	t.Logf("%d writes were acknowledged; failures: %v", w.acknowledged.Load(), w.failed())
}

// wantBackgroundWork checks that a job and a periodic task are both done, in an org that has no blobs.
func (m member) wantBackgroundWork(blobs func() []string) {
	t := m.node.t
	t.Helper()
	claimed := m.newTicket(m.newProject(), nil).Key
	m.delete("/attachments/" + m.attach(claimed, textFile).id()).want(http.StatusNoContent)
	m.post("/tickets/"+claimed+"/claim", object{"ttl_seconds": 1}).want(http.StatusOK)

	awaitBlobs(t, blobs)
	eventually(t, "the claim is swept", func() bool { return m.hasSweptClaim(claimed) })
}
