package core

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// RunnerDeps is what a [Runner] works with.
type RunnerDeps struct {
	Transactor Transactor
	AuditLog   AuditLogRepository
	Receipts   ReceiptRepository
	Jobs       JobQueue
	Clock      Clock
	IDs        IDSource
	// Observer may be nil.
	Observer AuditObserver
}

// Runner carries out use cases for services, through [Read] and [Write], so
// that every caller meets the same checks and leaves the same audit trail.
type Runner struct {
	deps RunnerDeps
}

// NewRunner returns a Runner. It is safe for concurrent use.
func NewRunner(deps RunnerDeps) *Runner { return &Runner{deps: deps} }

// Now returns the time as Guildhall keeps it: UTC, in whole milliseconds.
func (r *Runner) Now() time.Time { return Instant(r.deps.Clock.Now()) }

// NewID returns a fresh ID. Inside a [Write], use [Work.NewID].
func (r *Runner) NewID() ID { return r.deps.IDs.NewID(r.Now()) }

// Read authorizes the actor for op, then runs fn within the actor's org.
func Read[T any](ctx context.Context, r *Runner, actor ActorContext, op Operation, fn func(context.Context) (T, error)) (T, error) {
	var result T
	if err := op.Authorize(actor); err != nil {
		return result, err
	}
	err := r.deps.Transactor.Read(ctx, actor.OrgID, func(ctx context.Context) (err error) {
		result, err = fn(ctx)
		return err
	})
	return outcome(result, err)
}

// Write authorizes the actor for op, then runs fn in a transaction and commits
// its changes together with its audit entries and jobs. A fn that recorded no
// entry is rolled back, unless it called [Work.Unchanged] or op is bookkeeping.
//
// A Write inside another joins it: if either fails, both are undone.
//
// fn may run more than once, and other writes may wait for it, so it must not
// call the network or start a process.
func Write[T any](ctx context.Context, r *Runner, actor ActorContext, op Operation, fn func(context.Context, *Work) (T, error)) (T, error) {
	var result T
	err := Do(ctx, r, actor, op, func(ctx context.Context, w *Work) (err error) {
		result, err = fn(ctx, w)
		return err
	})
	return outcome(result, err)
}

// Do is [Write] for a use case that has no result.
func Do(ctx context.Context, r *Runner, actor ActorContext, op Operation, fn func(context.Context, *Work) error) error {
	outer, nested := ctx.Value(unitKey{}).(*unit)
	if err := op.Authorize(actor); err != nil {
		if nested {
			outer.failure = err
		}
		return err
	}
	var err error
	if nested {
		err = outer.run(ctx, actor, op, fn)
	} else {
		err = r.deps.Transactor.Write(ctx, actor.OrgID, func(ctx context.Context) error {
			u := &unit{runner: r, org: actor.OrgID}
			defer func() { u.ended = true }()
			if err := u.run(context.WithValue(ctx, unitKey{}, u), actor, op, fn); err != nil {
				return err
			}
			return u.flush(ctx)
		})
	}
	if err != nil {
		return AsServiceError(err)
	}
	return nil
}

// outcome keeps a half-made result from escaping beside an error.
func outcome[T any](result T, err error) (T, error) {
	if err != nil {
		var zero T
		return zero, AsServiceError(err)
	}
	return result, nil
}

type unitKey struct{}

// unit is the state of one transaction, shared by a Write and those it nests.
type unit struct {
	runner  *Runner
	org     OrgID
	now     time.Time
	entries []AuditEntry
	jobs    []Job
	ended   bool
	// failure is a Write's error. It dooms the unit even if an outer Write
	// ignores it, because the failed one may have made half of its changes.
	failure error
}

func (u *unit) run(ctx context.Context, actor ActorContext, op Operation, fn func(context.Context, *Work) error) (err error) {
	defer func() {
		if err != nil {
			u.failure = err
		}
	}()
	if u.ended {
		return fmt.Errorf("%s was given the context of a write that has ended", op.name)
	}
	if actor.OrgID != u.org {
		return fmt.Errorf("%s is nested in a write to another org", op.name)
	}
	w, recorded := &Work{unit: u, actor: actor, op: op}, len(u.entries)
	if err := fn(ctx, w); err != nil {
		return err
	}
	if u.failure == nil && len(u.entries) == recorded && !w.unchanged && !op.bookkeeping {
		return fmt.Errorf("%s recorded no audit entry", op.name)
	}
	return u.failure
}

func (u *unit) flush(ctx context.Context) error {
	if len(u.entries) > 0 {
		if err := u.runner.deps.AuditLog.Append(ctx, u.entries); err != nil {
			return err
		}
		if observer := u.runner.deps.Observer; observer != nil {
			if err := cmp.Or(observer.Observe(ctx, &Work{unit: u}, u.entries), u.failure); err != nil {
				return err
			}
		}
	}
	if len(u.jobs) > 0 {
		return u.runner.deps.Jobs.Enqueue(ctx, u.jobs)
	}
	return nil
}
