package core_test

import (
	"context"
	"encoding/json"
	"errors"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

type reminder struct{ Note core.ID }

var jobRemind = core.NewJobType[reminder]("notes.remind")

func TestJobsCommitWithTheirWrite(t *testing.T) {
	h, tomorrow := mocks.NewHarness(), now.AddDate(0, 0, 1)
	write := func(failure error) error {
		return core.Do(t.Context(), h.Runner, member, opWriteNote.Bookkeeping(), func(ctx context.Context, w *core.Work) error {
			jobRemind.Enqueue(w, reminder{Note: "outer"})
			return errors.Join(failure, core.Do(ctx, h.Runner, member, opWriteNote.Bookkeeping(), func(_ context.Context, w *core.Work) error {
				jobRemind.EnqueueAt(w, tomorrow, reminder{Note: "nested"})
				return nil
			}))
		})
	}

	servicetest.WantError(t, write(errNoteNotFound), errNoteNotFound)
	servicetest.WantSuccess(t, write(nil))

	servicetest.WantEqual(t, h.Enqueued(), []core.Job{
		{Kind: "notes.remind", OrgID: member.OrgID, Payload: json.RawMessage(`{"Note":"outer"}`)},
		{Kind: "notes.remind", OrgID: member.OrgID, Payload: json.RawMessage(`{"Note":"nested"}`), NotBefore: tomorrow},
	})
}

func TestAJobThatCannotBeEncodedUndoesItsWrite(t *testing.T) {
	f := servicetest.NewFixture(t)

	err := core.Do(t.Context(), f.Runner, member, opWriteNote, func(_ context.Context, w *core.Work) error {
		w.Audit(noteCreated("note"))
		core.NewJobType[chan int]("notes.stream").Enqueue(w, make(chan int))
		return nil
	})

	f.WantFailure(err, core.ErrInternal)
}

func TestAJobIsHandledAsTheSystemInItsOrg(t *testing.T) {
	var handled []reminder
	handler := jobRemind.Handler(func(_ context.Context, actor core.ActorContext, payload reminder) error {
		servicetest.WantEqual(t, actor, core.SystemActor(otherOrg))
		handled = append(handled, payload)
		return errNoteNotFound
	})

	servicetest.WantEqual(t, handler.Kind, "notes.remind")
	servicetest.WantError(t, handler.Run(t.Context(), core.Job{OrgID: otherOrg, Payload: json.RawMessage(`{"Note":"note"}`)}), errNoteNotFound)
	if handler.Run(t.Context(), core.Job{OrgID: otherOrg, Payload: json.RawMessage(`[]`)}) == nil {
		t.Error("a payload of the wrong shape was accepted")
	}
	servicetest.WantEqual(t, handled, []reminder{{Note: "note"}})
}
