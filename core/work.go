package core

import "time"

// Work is a use case's handle on its transaction. It is valid only inside the
// function given to [Write], and on that goroutine.
type Work struct {
	unit      *unit
	actor     ActorContext
	op        Operation
	unchanged bool
}

// Now returns the time of the transaction, the same on every call. The clock is
// read at the first, so writes that queue for one lock are dated in their order.
func (w *Work) Now() time.Time {
	if w.unit.now.IsZero() {
		w.unit.now = w.unit.runner.Now()
	}
	return w.unit.now
}

// NewID returns a fresh ID that sorts by the time of the transaction.
func (w *Work) NewID() ID { return w.unit.runner.deps.IDs.NewID(w.Now()) }

// Audit gives an entry its ID and time, and commits it with the transaction.
func (w *Work) Audit(entry AuditEntry) {
	entry.ID, entry.CreatedAt = w.NewID(), w.Now()
	w.unit.entries = append(w.unit.entries, entry)
}

// Unchanged says that the use case itself changed nothing, and so has nothing to
// audit. Writes nested in it answer for themselves.
func (w *Work) Unchanged() { w.unchanged = true }

// AuditIfChanged audits an update that lists changes, and declares the use case
// unchanged otherwise. It reports whether there is anything to save.
func (w *Work) AuditIfChanged(entry AuditEntry) bool {
	if len(entry.Changes) == 0 {
		w.Unchanged()
		return false
	}
	w.Audit(entry)
	return true
}
