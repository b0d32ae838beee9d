package sqldb_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// batch queues writes behind one that is held open. Time stands still in a
// synctest bubble, so all of them are committed together.
type batch struct {
	notebook
	release chan struct{}
	writes  sync.WaitGroup
}

func inBatch(t *testing.T, test func(t *testing.T, b *batch, first *error)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		b := &batch{notebook: openNotebook(t), release: make(chan struct{})}
		test(t, b, b.queue(t.Context(), func(ctx context.Context) error {
			<-b.release
			return b.add(ctx, "first")
		}))
	})
}

// queue returns where the write's outcome will be after commit.
func (b *batch) queue(ctx context.Context, fn func(context.Context) error) *error {
	outcome := new(errors.New("not answered yet"))
	b.writes.Go(func() { *outcome = b.Write(ctx, "", fn) })
	synctest.Wait()
	return outcome
}

func (b *batch) queueNote(ctx context.Context, text string) *error {
	return b.queue(ctx, func(ctx context.Context) error { return b.add(ctx, text) })
}

func (b *batch) commit() {
	close(b.release)
	b.writes.Wait()
}

func TestNoWriteIsAnsweredBeforeItsBatchIsCommitted(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		finish := make(chan struct{})
		last := b.queue(t.Context(), func(ctx context.Context) error {
			<-finish
			return b.add(ctx, "last")
		})

		close(b.release)
		synctest.Wait()
		answeredEarly := *first == nil
		committedEarly, err := b.column(t.Context(), "SELECT text FROM notes")
		close(finish)
		b.writes.Wait()

		storetest.Must(t, errors.Join(err, *first, *last))
		storetest.WantEqual(t, answeredEarly, false)
		storetest.WantEqual(t, committedEarly, nil)
		b.wantNotes("first", "last")
	})
}

func TestOneWritesFailureUndoesNoOther(t *testing.T) {
	for name, fail := range map[string]func(context.Context, *batch) error{
		"an error":     func(context.Context, *batch) error { return core.ErrNotOwner },
		"a constraint": func(ctx context.Context, b *batch) error { return b.add(ctx, "first") },
		"a panic":      func(context.Context, *batch) error { panic("a bug") },
	} {
		t.Run(name, func(t *testing.T) {
			inBatch(t, func(t *testing.T, b *batch, first *error) {
				failed := b.queue(t.Context(), func(ctx context.Context) error { return errors.Join(b.add(ctx, "undone"), fail(ctx, b)) })
				last := b.queueNote(t.Context(), "last")

				b.commit()

				if *failed == nil {
					t.Error("the failed write was acknowledged")
				}
				storetest.Must(t, errors.Join(*first, *last))
				b.wantNotes("first", "last")
			})
		})
	}
}

func TestCancellationWhileWaitingWithdrawsOnlyThatWrite(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		ctx, cancel := context.WithCancel(t.Context())
		withdrawn, last := b.queueNote(ctx, "withdrawn"), b.queueNote(t.Context(), "last")

		cancel()
		synctest.Wait()
		b.commit()

		storetest.WantError(t, *withdrawn, context.Canceled)
		storetest.Must(t, errors.Join(*first, *last))
		b.wantNotes("first", "last")
	})
}

func TestCancellationWhileRunningInterruptsNothing(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		cancelled := b.queue(ctx, func(ctx context.Context) error {
			cancel()
			return b.add(ctx, "cancelled")
		})
		last := b.queueNote(t.Context(), "last")

		b.commit()

		storetest.Must(t, errors.Join(*first, *cancelled, *last))
		b.wantNotes("first", "cancelled", "last")
	})
}

func TestLostTransactionFailsItsWholeBatch(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		culprit := b.queue(t.Context(), func(ctx context.Context) error {
			return errors.Join(b.exec(ctx, "INSERT OR ROLLBACK INTO notes VALUES ('first')"), core.ErrNotOwner)
		})
		next := b.queueNote(t.Context(), "in the next batch")

		b.commit()

		storetest.WantError(t, *culprit, core.ErrDatabaseUnavailable)
		storetest.WantError(t, *first, core.ErrDatabaseUnavailable)
		storetest.WantEqual(t, errors.Is(*first, core.ErrNotOwner), false)
		storetest.Must(t, *next)
		b.wantNotes("in the next batch")
	})
}

func TestCloseFinishesTheWriteInProgressAndRefusesTheRest(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		waiting := b.queueNote(t.Context(), "waiting")
		var closed error
		b.writes.Go(func() { closed = b.Close() })
		synctest.Wait()

		b.commit()

		storetest.Must(t, errors.Join(*first, closed))
		storetest.WantError(t, *waiting, core.ErrDatabaseUnavailable)
	})
}

func TestPostponedWorkIsDoneOnceAndOnlyForWritesThatStand(t *testing.T) {
	inBatch(t, func(t *testing.T, b *batch, first *error) {
		postpone := func(text string, outcome error) *error {
			return b.queue(t.Context(), func(ctx context.Context) error {
				return errors.Join(sqldb.Postpone(ctx, func() error { return b.add(ctx, text) }), outcome)
			})
		}
		kept, undone := postpone("kept", nil), postpone("undone", core.ErrNotOwner)
		caughtUp := b.queue(t.Context(), func(ctx context.Context) error { return errors.Join(sqldb.CatchUp(ctx), core.ErrNotOwner) })
		last := b.queueNote(t.Context(), "last")

		b.commit()

		storetest.Must(t, errors.Join(*first, *kept, *last))
		storetest.WantError(t, *undone, core.ErrNotOwner)
		storetest.WantError(t, *caughtUp, core.ErrNotOwner)
		b.wantNotes("first", "last", "kept")
	})
}
