package jobs_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestOnlyACommittedJobRuns(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		queue, err := jobs.NewQueue(f.db, quiet)
		storetest.Must(t, err)
		undone := []core.Job{{Kind: "test.count", OrgID: mocks.OrgID, Payload: json.RawMessage("1")}}
		storetest.WantError(t, f.db.Write(t.Context(), mocks.OrgID, func(ctx context.Context) error {
			return cmp.Or(queue.Enqueue(ctx, undone), errFlaky)
		}), errFlaky)
		if queue.Enqueue(t.Context(), undone) == nil {
			t.Error("a job was taken outside a transaction")
		}
		f.enqueue(2, time.Time{})
		storetest.WantEqual(t, len(f.stored("job")), 1)

		var done counter
		f.startWorker(done.handler(0))

		f.awaitCompleted("job", 1)
		storetest.WantEqual(t, done.seen(), []int{2})
	})
}

func TestAFailedJobIsTriedAgain(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		var done counter
		f.enqueue(1, time.Time{})

		f.startWorker(done.handler(1))

		f.awaitCompleted("job", 1)
		storetest.WantEqual(t, done.seen(), []int{1, 1})
	})
}

func TestAJobOfAnUnknownKindIsKeptForANewerWorker(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		f.enqueue(1, time.Time{})
		stop := f.startWorker()
		storetest.Eventually(t, "the older worker has tried", func() bool { return f.stored("job")[0].Attempt > 0 })
		stop()

		var done counter
		f.startController()
		f.startWorker(done.handler(0))

		storetest.WantEqual(t, len(f.awaitCompleted("job", 1)[0].Errors) > 0, true)
		storetest.WantEqual(t, done.seen(), []int{1})
	})
}

func TestTheControllerWakesAJobAtItsTime(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		var done counter
		f.enqueue(1, time.Now().Add(time.Hour))
		f.enqueue(2, time.Now().Add(500*time.Millisecond))

		f.startWorker(done.handler(0))
		f.startController()

		f.awaitCompleted("job", 1)
		storetest.WantEqual(t, done.seen(), []int{2})
	})
}

// On SQLite the queue's own statements share one connection with all the writers.
func TestEveryJobRunsOnceUnderParallelWrites(t *testing.T) {
	const writers, each = 16, 16
	onEachDatabase(t, func(t *testing.T, f fixture) {
		var done counter
		writing := jobCount.Handler(func(ctx context.Context, actor core.ActorContext, number int) error {
			return errors.Join(
				core.Do(ctx, f.runner, actor, opEnqueue, func(_ context.Context, w *core.Work) error {
					w.Audit(core.RecordAudit(actor, "number", strconv.Itoa(number), core.ActionCall, nil))
					return nil
				}),
				done.handler(0).Run(ctx, core.Job{OrgID: actor.OrgID, Payload: json.RawMessage(strconv.Itoa(number))}))
		})
		f.startController()
		f.startWorker(writing)
		newFixture(t, f.config).startWorker(writing)

		storetest.Must(t, errors.Join(storetest.Race(writers, func(writer int) error {
			for number := writer * each; number < (writer+1)*each; number++ {
				want := map[bool]error{true: errFlaky}[number%2 == 1]
				if err := f.write(func(w *core.Work) error {
					jobCount.Enqueue(w, number)
					return want
				}); !errors.Is(err, want) {
					return err
				}
			}
			return nil
		})...))

		var want []int
		for number := 0; number < writers*each; number += 2 {
			want = append(want, number)
		}
		f.awaitCompleted("job", len(want))
		storetest.WantEqual(t, done.seen(), want)
	})
}
