package store_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func nothing(context.Context) error { return nil }

func TestFailedWriteIsUndone(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		err := org.Write(func(ctx context.Context) error { return errors.Join(addNote(ctx, org, "undone"), core.ErrNotOwner) })

		storetest.WantError(t, err, core.ErrNotOwner)
		wantNotes(t, org)
	})
}

func TestUncommittedWriteIsSeenOnlyFromInside(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		var inside, outside []string
		readInto := func(into *[]string) func(context.Context) error {
			return func(ctx context.Context) (err error) {
				*into, err = notes(ctx, org)
				return err
			}
		}

		storetest.Must(t, org.Write(func(ctx context.Context) error {
			return errors.Join(addNote(ctx, org, "new"), org.DB.Read(ctx, org.ID, readInto(&inside)), org.DB.Read(t.Context(), org.ID, readInto(&outside)))
		}))

		storetest.WantEqual(t, inside, []string{"new"})
		storetest.WantEqual(t, outside, nil)
	})
}

func TestMisusedTransactionsAreRefusedAlike(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		db := org.DB
		change := func(ctx context.Context) error { return addNote(ctx, org, "refused") }
		write := func(ctx context.Context) error { return db.Write(ctx, org.ID, change) }
		readAnotherOrg := func(ctx context.Context) error { return db.Read(ctx, org.Neighbour().ID, nothing) }

		wantRefused(t, "a change outside any transaction", change(t.Context()))
		wantRefused(t, "a change in a read", db.Read(t.Context(), org.ID, change))
		wantRefused(t, "a write in a read", db.Read(t.Context(), org.ID, write))
		wantRefused(t, "a write in a write", org.Write(write))
		wantRefused(t, "another org's read in a read", db.Read(t.Context(), org.ID, readAnotherOrg))
		wantRefused(t, "another org's read in a write", org.Write(readAnotherOrg))
		wantNotes(t, org)
	})
}

func TestCancelledCallerStartsNothing(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()

		storetest.WantError(t, org.DB.Read(ctx, org.ID, nothing), context.Canceled)
		storetest.WantError(t, org.DB.Write(ctx, org.ID, nothing), context.Canceled)
	})
}

func TestCallerCancelledMidwayLearnsTheTrueOutcome(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()

		err := org.DB.Write(ctx, org.ID, func(ctx context.Context) error {
			defer cancel()
			return addNote(ctx, org, "in doubt")
		})

		if err == nil {
			wantNotes(t, org, "in doubt")
			return
		}
		storetest.WantError(t, core.AsServiceError(err), core.ErrInterrupted)
		wantNotes(t, org)
	})
}

func TestNULAndInvalidUTF8AreRefusedAlike(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		for _, text := range []string{"nul\x00", "latin-1 \xe9", "half a pair \xed\xa0\x80"} {
			storetest.WantError(t, org.Write(func(ctx context.Context) error { return addNote(ctx, org, text) }), core.ErrInvalidContent)
			_, err := storetest.Read(org, func(ctx context.Context) ([]core.AuditEntry, error) {
				return store.NewAuditLog(org.DB).List(ctx, org.Reach(), core.AuditFilter{EntityID: core.ID(text)}, core.Window{Size: 1})
			})
			storetest.WantError(t, err, core.ErrInvalidContent)
		}
		wantNotes(t, org)
	})
}

func TestDeadlockedWriteIsRunAgain(t *testing.T) {
	t.Parallel()
	org := storetest.NewOrg(t, storetest.Open(t, storetest.Postgres(t)))
	var (
		bothHoldOne sync.WaitGroup
		attempts    atomic.Int32
	)
	bothHoldOne.Add(2)

	storetest.Must(t, errors.Join(storetest.Race(2, func(i int) error {
		return org.Write(func(ctx context.Context) error {
			err := exec(ctx, org.DB, "SELECT pg_advisory_xact_lock(?)", i)
			if attempts.Add(1) <= 2 {
				bothHoldOne.Done()
				bothHoldOne.Wait()
			}
			return errors.Join(err, exec(ctx, org.DB, "SELECT pg_advisory_xact_lock(?)", 1-i))
		})
	})...))

	if attempts.Load() < 3 {
		t.Errorf("%d attempts, so no deadlock was met", attempts.Load())
	}
}
