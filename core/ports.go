package core

import (
	"context"
	"time"
)

// Clock tells the time.
type Clock interface {
	Now() time.Time
}

// IDSource makes IDs.
type IDSource interface {
	// NewID returns a fresh ID that sorts by at, and after any made earlier
	// for the same millisecond.
	NewID(at time.Time) ID
}

// Transactor gives repositories their connection, through the context it passes
// to fn, and confines that connection to one org.
type Transactor interface {
	// Read runs fn without the right to write. Inside a Write it joins that
	// transaction, and so sees its changes.
	Read(ctx context.Context, org OrgID, fn func(ctx context.Context) error) error
	// Write runs fn in a transaction, which is durable when Write returns nil
	// and undone when fn fails. It may run fn again after a deadlock.
	Write(ctx context.Context, org OrgID, fn func(ctx context.Context) error) error
}

// AuditLogRepository keeps audit entries. They are never changed or removed.
type AuditLogRepository interface {
	Append(ctx context.Context, entries []AuditEntry) error
	// List returns entries newest first. A reach limited to some projects sees
	// only entries that belong to one of them.
	List(ctx context.Context, reach Reach, filter AuditFilter, window Window) ([]AuditEntry, error)
}

// AuditObserver learns of every audited change, inside its transaction.
type AuditObserver interface {
	// Observe is called once for a transaction that has entries, all of one org, just
	// before it commits. It may store rows and enqueue jobs, but audits nothing. If it
	// fails, the change is undone.
	Observe(ctx context.Context, w *Work, entries []AuditEntry) error
}

// ReceiptRepository keeps the results of requests that may be repeated.
type ReceiptRepository interface {
	// Reserve stores a receipt that has no result yet. If its key is taken, it
	// waits for that transaction to end and returns the earlier receipt instead.
	Reserve(ctx context.Context, receipt Receipt) (earlier Receipt, taken bool, err error)
	// Complete stores the result of a reserved receipt.
	Complete(ctx context.Context, receipt Receipt) error
	// DeleteBefore removes the older receipts of every org.
	DeleteBefore(ctx context.Context, cutoff time.Time) error
}

// JobQueue stores jobs in the transaction that the context holds.
type JobQueue interface {
	Enqueue(ctx context.Context, jobs []Job) error
}

// Locker lets one caller at a time, on any node, do slow work for a key, such as
// refreshing a token. Do not call it inside a transaction.
type Locker interface {
	// WithLock waits for the key for as long as ctx lasts, and holds it while fn runs.
	WithLock(ctx context.Context, key string, fn func(ctx context.Context) error) error
}
