package core_test

import (
	"context"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestANestedWriteJoinsTheOuterTransaction(t *testing.T) {
	p := newPorts(t)
	p.expectWrite().DoAndReturn(p.transact).Times(1)
	p.log.EXPECT().Append(inTransaction{}, gomock.Len(2)).Times(1)

	note, err := core.Write(t.Context(), p.runner, member, opWriteNote, func(ctx context.Context, w *core.Work) (string, error) {
		w.Audit(noteCreated("outer"))
		return core.Write(ctx, p.runner, member, opWriteNote, createNote)
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, note, "note")
}

func TestANestedWritesEntryCountsForTheOuter(t *testing.T) {
	h := mocks.NewHarness()

	_, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, _ *core.Work) (string, error) {
		return core.Write(ctx, h.Runner, member, opWriteNote, createNote)
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, auditedIDs(h), []core.ID{"note"})
}

func TestAnOuterFailureUndoesANestedWrite(t *testing.T) {
	h := mocks.NewHarness()

	err := core.Do(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, _ *core.Work) error {
		_, err := core.Write(ctx, h.Runner, member, opWriteNote, createNote)
		servicetest.WantSuccess(t, err)
		return errNoteNotFound
	})

	servicetest.WantError(t, err, errNoteNotFound)
	servicetest.WantEqual(t, h.Audited(), nil)
}

func TestAnIgnoredNestedFailureDoomsTheOuterWrite(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		inner func(context.Context, *core.Work) (string, error)
		want  error
	}{
		"it fails":                   {member, failToFindNote, errNoteNotFound},
		"it records no entry itself": {member, func(context.Context, *core.Work) (string, error) { return "note", nil }, core.ErrInternal},
		"it is for another org":      {inOrg(member, otherOrg), createNote, core.ErrInternal},
		"its actor is refused":       {viewer, createNote, core.ErrInsufficientRole},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			p := newPorts(t)
			p.expectWrite().DoAndReturn(p.transact)

			err := core.Do(t.Context(), p.runner, member, opWriteNote, func(ctx context.Context, w *core.Work) error {
				w.Audit(noteCreated("outer"))
				_, err := core.Write(ctx, p.runner, tt.actor, opWriteNote, tt.inner)
				servicetest.WantError(t, err, tt.want)
				return nil
			})

			servicetest.WantError(t, err, tt.want)
			servicetest.WantEqual(t, p.rolledBack, true)
		})
	}
}

func TestADoomedWriteReportsTheNestedFailureRatherThanItsMissingEntry(t *testing.T) {
	h := mocks.NewHarness()

	err := core.Do(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, _ *core.Work) error {
		_, err := core.Write(ctx, h.Runner, member, opWriteNote, failToFindNote)
		servicetest.WantError(t, err, errNoteNotFound)
		return nil
	})

	servicetest.WantError(t, err, errNoteNotFound)
}

func TestANestedUnchangedDoesNotExcuseTheOuterWrite(t *testing.T) {
	h := mocks.NewHarness()

	err := core.Do(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, _ *core.Work) error {
		return core.Do(ctx, h.Runner, member, opWriteNote, func(_ context.Context, w *core.Work) error {
			w.Unchanged()
			return nil
		})
	})

	servicetest.WantError(t, err, core.ErrInternal)
}

func TestTheContextOfAnEndedWriteCannotWrite(t *testing.T) {
	h := mocks.NewHarness()
	kept, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, w *core.Work) (context.Context, error) {
		w.Unchanged()
		return ctx, nil
	})
	servicetest.WantSuccess(t, err)

	_, err = core.Write(kept, h.Runner, member, opWriteNote, createNote)

	servicetest.WantError(t, err, core.ErrInternal)
}

func TestAFailedReadDoesNotDoomAWrite(t *testing.T) {
	h := mocks.NewHarness()

	_, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, w *core.Work) (string, error) {
		_, err := core.Read(ctx, h.Runner, member, opReadNote, func(context.Context) (string, error) { return "", errNoteNotFound })
		servicetest.WantError(t, err, errNoteNotFound)
		return createNote(ctx, w)
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, auditedIDs(h), []core.ID{"note"})
}

func failToFindNote(context.Context, *core.Work) (string, error) { return "", errNoteNotFound }
