package gateway

import (
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// maxWaiting bounds the memory that usage takes while the database is away.
const maxWaiting = 100_000

// tab is a call in progress.
type tab struct {
	usage Usage
	price Price
	// impose is the output limit to set, or zero.
	impose int64
}

// tabs is a process's calls in progress, and the usage that it has yet to store.
// The zero value is ready to use.
type tabs struct {
	// storing is held from taking the waiting usage until it is stored or put back.
	storing sync.Mutex

	mu       sync.Mutex
	calls    map[UsageID]Usage
	waiting  []Usage
	watchers []chan struct{}
}

func (t *tabs) open(usage Usage) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.calls == nil {
		t.calls = map[UsageID]Usage{}
	}
	t.calls[usage.ID] = usage
}

func (t *tabs) close(id UsageID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.calls, id)
	t.notify()
}

// allClosed returns a channel that is closed when no call is in progress.
func (t *tabs) allClosed() <-chan struct{} {
	t.mu.Lock()
	defer t.mu.Unlock()
	watcher := make(chan struct{})
	t.watchers = append(t.watchers, watcher)
	t.notify()
	return watcher
}

func (t *tabs) notify() {
	if len(t.calls) == 0 {
		for _, watcher := range t.watchers {
			close(watcher)
		}
		t.watchers = nil
	}
}

// wait keeps usage for the next flush, and reports whether there was room.
func (t *tabs) wait(usage Usage) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	room := len(t.waiting) < maxWaiting
	if room {
		t.waiting = append(t.waiting, usage)
	}
	return room
}

func (t *tabs) putBack(batch []Usage) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.waiting = append(t.waiting, batch...)
}

func (t *tabs) takeWaiting() map[core.OrgID][]Usage {
	t.mu.Lock()
	waiting := t.waiting
	t.waiting = nil
	t.mu.Unlock()
	byOrg := map[core.OrgID][]Usage{}
	for _, usage := range waiting {
		byOrg[usage.OrgID] = append(byOrg[usage.OrgID], usage)
	}
	return byOrg
}

func (t *tabs) heldUntilBefore(cutoff time.Time) map[core.OrgID][]UsageID {
	t.mu.Lock()
	defer t.mu.Unlock()
	due := map[core.OrgID][]UsageID{}
	for id, usage := range t.calls {
		if !usage.HeldUntil.IsZero() && usage.HeldUntil.Before(cutoff) {
			due[usage.OrgID] = append(due[usage.OrgID], id)
		}
	}
	return due
}

func (t *tabs) renewed(reservations map[core.OrgID][]UsageID, until time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, ids := range reservations {
		for _, id := range ids {
			if usage, open := t.calls[id]; open {
				usage.HeldUntil = until
				t.calls[id] = usage
			}
		}
	}
}
