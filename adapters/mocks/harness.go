package mocks

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Harness is a real Runner over memory. A failed write leaves no audit entry,
// job or receipt, as on a database. Use it from one goroutine at a time.
type Harness struct {
	Runner *core.Runner
	Clock  *Clock

	memory *memory
}

// NewHarness returns a Harness whose IDs count up from 1.
func NewHarness() *Harness {
	clock, state := NewClock(), &memory{receipts: map[receiptKey]core.Receipt{}}
	runner := core.NewRunner(core.RunnerDeps{Transactor: state, AuditLog: state, Receipts: state, Jobs: state, Clock: clock, IDs: state, Observer: state})
	return &Harness{Runner: runner, Clock: clock, memory: state}
}

// Observe gives the Runner an observer.
func (h *Harness) Observe(observer core.AuditObserver) { h.memory.observer = observer }

// Audited returns the committed audit entries, oldest first.
func (h *Harness) Audited() []core.AuditEntry { return slices.Clone(h.memory.audited) }

// Enqueued returns the committed jobs, oldest first.
func (h *Harness) Enqueued() []core.Job { return slices.Clone(h.memory.jobs) }

type receiptKey struct {
	org       core.OrgID
	user      core.UserID
	operation string
	key       core.IdempotencyKey
}

func keyOf(r core.Receipt) receiptKey { return receiptKey{r.OrgID, r.UserID, r.Operation, r.Key} }

// memory is every port of the Runner but the clock.
type memory struct {
	lastID   int
	audited  []core.AuditEntry
	jobs     []core.Job
	receipts map[receiptKey]core.Receipt
	observer core.AuditObserver
}

func (m *memory) NewID(time.Time) core.ID {
	m.lastID++
	return core.ID(fmt.Sprintf("%026d", m.lastID))
}

func (m *memory) Read(ctx context.Context, _ core.OrgID, fn func(context.Context) error) error {
	return fn(ctx)
}

func (m *memory) Write(ctx context.Context, _ core.OrgID, fn func(context.Context) error) error {
	audited, jobs, receipts := m.audited, m.jobs, maps.Clone(m.receipts)
	err := fn(ctx)
	if err != nil {
		m.audited, m.jobs, m.receipts = audited, jobs, receipts
	}
	return err
}

func (m *memory) Append(_ context.Context, entries []core.AuditEntry) error {
	m.audited = append(m.audited, entries...)
	return nil
}

func (m *memory) Observe(ctx context.Context, w *core.Work, entries []core.AuditEntry) error {
	if m.observer == nil {
		return nil
	}
	return m.observer.Observe(ctx, w, entries)
}

func (m *memory) List(context.Context, core.Reach, core.AuditFilter, core.Window) ([]core.AuditEntry, error) {
	return nil, errors.New("a Runner never lists the audit log; use Harness.Audited")
}

func (m *memory) Reserve(_ context.Context, receipt core.Receipt) (core.Receipt, bool, error) {
	earlier, taken := m.receipts[keyOf(receipt)]
	return earlier, taken, nil
}

func (m *memory) Complete(_ context.Context, receipt core.Receipt) error {
	m.receipts[keyOf(receipt)] = receipt
	return nil
}

func (m *memory) DeleteBefore(_ context.Context, cutoff time.Time) error {
	maps.DeleteFunc(m.receipts, func(_ receiptKey, receipt core.Receipt) bool { return receipt.CreatedAt.Before(cutoff) })
	return nil
}

func (m *memory) Enqueue(_ context.Context, jobs []core.Job) error {
	m.jobs = append(m.jobs, jobs...)
	return nil
}
