package core_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestEntriesGetTheirOwnIDsAndTheTimeOfTheTransaction(t *testing.T) {
	h := mocks.NewHarness()
	first, second := noteCreated("first"), noteCreated("second")

	at, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(_ context.Context, w *core.Work) (time.Time, error) {
		w.Audit(first)
		h.Clock.Advance(time.Hour)
		w.Audit(second)
		return w.Now(), nil
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, at, now)
	first.ID, first.CreatedAt = nthID(1), now
	second.ID, second.CreatedAt = nthID(2), now
	servicetest.WantEqual(t, h.Audited(), []core.AuditEntry{first, second})
}

func TestAuditIfChanged(t *testing.T) {
	tests := map[string]struct {
		changes []core.Change
		save    bool
		audited []core.ID
	}{
		"audits an update with changes":  {[]core.Change{{Field: "title"}}, true, []core.ID{"note"}},
		"commits one without, unaudited": {nil, false, nil},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			h := mocks.NewHarness()

			save, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(_ context.Context, w *core.Work) (bool, error) {
				return w.AuditIfChanged(core.RecordAudit(member, "note", "note", core.ActionUpdate, tt.changes)), nil
			})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, save, tt.save)
			servicetest.WantEqual(t, auditedIDs(h), tt.audited)
		})
	}
}

func TestATransactionIsDatedWhenItFirstAsksTheTime(t *testing.T) {
	h := mocks.NewHarness()

	_, err := core.Write(t.Context(), h.Runner, member, opWriteNote, func(ctx context.Context, w *core.Work) (string, error) {
		h.Clock.Advance(time.Second)
		return createNote(ctx, w)
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, h.Audited()[0].CreatedAt, now.Add(time.Second))
}
