package core_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

// ports is a Runner whose every port is a mock, so an unexpected call fails the test.
type ports struct {
	runner     *core.Runner
	transactor *coremock.MockTransactor
	log        *coremock.MockAuditLogRepository
	receipts   *coremock.MockReceiptRepository
	clock      *coremock.MockClock
	ids        *coremock.MockIDSource

	rolledBack bool
}

func newPorts(t *testing.T) *ports {
	ctrl := gomock.NewController(t)
	p := &ports{
		transactor: coremock.NewMockTransactor(ctrl),
		log:        coremock.NewMockAuditLogRepository(ctrl),
		receipts:   coremock.NewMockReceiptRepository(ctrl),
		clock:      coremock.NewMockClock(ctrl),
		ids:        coremock.NewMockIDSource(ctrl),
	}
	p.runner = core.NewRunner(core.RunnerDeps{Transactor: p.transactor, AuditLog: p.log, Receipts: p.receipts, Clock: p.clock, IDs: p.ids})
	return p
}

type transactionKey struct{}

// inTransaction matches a context that came from the transactor.
type inTransaction struct{}

func (inTransaction) String() string { return "is the transaction's context" }

func (inTransaction) Matches(arg any) bool {
	ctx, ok := arg.(context.Context)
	return ok && ctx.Value(transactionKey{}) != nil
}

func (p *ports) transact(ctx context.Context, _ core.OrgID, fn func(context.Context) error) error {
	err := fn(context.WithValue(ctx, transactionKey{}, true))
	p.rolledBack = err != nil
	return err
}

// expectWrite expects one transaction in the member's org.
func (p *ports) expectWrite() *gomock.Call {
	p.clock.EXPECT().Now().Return(now).AnyTimes()
	p.ids.EXPECT().NewID(now).Return(nthID(1)).AnyTimes()
	return p.transactor.EXPECT().Write(anyCtx, member.OrgID, gomock.Any())
}

func createNote(_ context.Context, w *core.Work) (string, error) {
	w.Audit(noteCreated("note"))
	return "note", nil
}

func TestARefusedCallerTouchesNoPort(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		want  error
	}{
		"nobody":          {core.ActorContext{}, core.ErrUnauthenticated},
		"too low a role":  {viewer, core.ErrInsufficientRole},
		"a missing scope": {withScopes(member, core.ScopeTrackerRead), core.ErrInsufficientScope},
		"a limited reach": {limitedTo(member, "A"), core.ErrProjectLimited},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			runner, op := newPorts(t).runner, opWriteNote.OrgWide()

			_, readErr := core.Read(t.Context(), runner, tt.actor, op, func(context.Context) (string, error) { return "note", nil })
			_, writeErr := core.Write(t.Context(), runner, tt.actor, op, createNote)

			servicetest.WantError(t, readErr, tt.want)
			servicetest.WantError(t, writeErr, tt.want)
		})
	}
}

func TestAReadRunsWithinTheActorsOrg(t *testing.T) {
	p := newPorts(t)
	p.transactor.EXPECT().Read(anyCtx, otherOrg, gomock.Any()).DoAndReturn(p.transact)

	confined, err := core.Read(t.Context(), p.runner, inOrg(viewer, otherOrg), opReadNote, func(ctx context.Context) (bool, error) {
		return inTransaction{}.Matches(ctx), nil
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, confined, true)
}

func TestAWriteAppendsItsEntriesInsideItsTransaction(t *testing.T) {
	p := newPorts(t)
	entry := noteCreated("note")
	entry.ID, entry.CreatedAt = nthID(1), now
	p.expectWrite().DoAndReturn(p.transact)
	p.log.EXPECT().Append(inTransaction{}, []core.AuditEntry{entry})

	note, err := core.Write(t.Context(), p.runner, member, opWriteNote, createNote)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, note, "note")
	servicetest.WantEqual(t, p.rolledBack, false)
}

func TestAWriteWithNoAuditEntry(t *testing.T) {
	tests := map[string]struct {
		op   core.Operation
		work func(*core.Work)
		want error
	}{
		"is rolled back":               {opWriteNote, func(*core.Work) {}, core.ErrInternal},
		"commits if nothing changed":   {opWriteNote, (*core.Work).Unchanged, nil},
		"commits if it is bookkeeping": {opWriteNote.Bookkeeping(), func(*core.Work) {}, nil},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			p := newPorts(t)
			p.expectWrite().DoAndReturn(p.transact)

			err := core.Do(t.Context(), p.runner, member, tt.op, func(_ context.Context, w *core.Work) error {
				tt.work(w)
				return nil
			})

			servicetest.WantError(t, err, tt.want)
			servicetest.WantEqual(t, p.rolledBack, tt.want != nil)
		})
	}
}

func TestAFailedAuditAppendUndoesTheWrite(t *testing.T) {
	p := newPorts(t)
	p.expectWrite().DoAndReturn(p.transact)
	p.log.EXPECT().Append(anyCtx, gomock.Any()).Return(errDisk)

	note, err := core.Write(t.Context(), p.runner, member, opWriteNote, createNote)

	servicetest.WantError(t, err, core.ErrInternal)
	servicetest.WantError(t, err, errDisk)
	servicetest.WantEqual(t, note, "")
	servicetest.WantEqual(t, p.rolledBack, true)
}

func TestAFailedCommitGivesNoResult(t *testing.T) {
	p := newPorts(t)
	p.expectWrite().Do(p.transact).Return(core.ErrDatabaseUnavailable)
	p.log.EXPECT().Append(anyCtx, gomock.Any())

	note, err := core.Write(t.Context(), p.runner, member, opWriteNote, createNote)

	servicetest.WantError(t, err, core.ErrDatabaseUnavailable)
	servicetest.WantEqual(t, note, "")
}

func TestARetriedTransactionStartsAfresh(t *testing.T) {
	p := newPorts(t)
	p.expectWrite().DoAndReturn(func(ctx context.Context, _ core.OrgID, fn func(context.Context) error) error {
		servicetest.WantError(t, fn(ctx), core.ErrDatabaseUnavailable)
		return fn(ctx)
	})
	p.log.EXPECT().Append(anyCtx, gomock.Len(1))
	outcomes := []error{core.ErrDatabaseUnavailable, nil}

	err := core.Do(t.Context(), p.runner, member, opWriteNote, func(_ context.Context, w *core.Work) (err error) {
		w.Audit(noteCreated("note"))
		err, outcomes = outcomes[0], outcomes[1:]
		return err
	})

	servicetest.WantSuccess(t, err)
}

func TestAFailureIsAServiceErrorWithItsCauseAndNothingElse(t *testing.T) {
	tests := map[string]struct{ cause, want error }{
		"a service error": {errNoteNotFound, errNoteNotFound},
		"cancellation":    {context.Canceled, core.ErrInterrupted},
		"any other error": {errDisk, core.ErrInternal},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			h := mocks.NewHarness()

			read, readErr := core.Read(t.Context(), h.Runner, member, opReadNote, func(context.Context) (string, error) {
				return "half made", tt.cause
			})
			written, writeErr := core.Write(t.Context(), h.Runner, member, opWriteNote, func(_ context.Context, w *core.Work) (string, error) {
				w.Audit(noteCreated("note"))
				return "half made", tt.cause
			})

			for _, err := range []error{readErr, writeErr} {
				servicetest.WantError(t, err, tt.want)
				servicetest.WantError(t, err, tt.cause)
				servicetest.WantEqual(t, strings.Contains(err.Error(), errDisk.Error()), false)
			}
			servicetest.WantEqual(t, read+written, "")
			servicetest.WantEqual(t, h.Audited(), nil)
		})
	}
}

func TestARunnerKeepsTimeInUTCMilliseconds(t *testing.T) {
	p := newPorts(t)
	p.clock.EXPECT().Now().Return(now.Add(time.Microsecond).In(time.FixedZone("UTC+14", 14*60*60))).Times(2)
	p.ids.EXPECT().NewID(now).Return(nthID(7))

	servicetest.WantEqual(t, p.runner.Now().Format(time.RFC3339Nano), "2030-01-15T12:00:00Z")
	servicetest.WantEqual(t, p.runner.NewID(), nthID(7))
}
