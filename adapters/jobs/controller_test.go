package jobs_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func counting(name string, every time.Duration, runs *atomic.Int32) jobs.Task {
	return jobs.Task{Name: name, Every: every, Run: func(_ context.Context, actor core.ActorContext) error {
		runs.Add(1)
		return actor.RequireScope(core.ScopeInstanceAdmin)
	}}
}

func TestSeveralControllersRunEachPeriodOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		var runs atomic.Int32
		var stops []func()
		for range 3 {
			stops = append(stops, newFixture(t, f.config).startController(counting("often", time.Second, &runs)))
		}

		f.awaitCompleted("task", 3)
		for _, stop := range stops {
			stop()
		}

		completed, periods := f.awaitCompleted("task", 3), map[int64]bool{}
		for _, turn := range completed {
			periods[turn.ScheduledAt.Unix()] = true
		}
		storetest.WantEqual(t, int(runs.Load()), len(periods))
	})
}

func TestAControllerThatTakesOverDoesNotRepeatThePeriod(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		const century = 100 * 365 * 24 * time.Hour
		var runs, witness atomic.Int32
		stop := f.startController(counting("rare", century, &runs))
		f.awaitCompleted("task", 1)
		stop()

		newFixture(t, f.config).startController(counting("rare", century, &runs), counting("witness", century, &witness))

		storetest.Eventually(t, "the next controller has begun", func() bool { return witness.Load() > 0 })
		storetest.WantEqual(t, len(f.stored("task")), 2)
		storetest.WantEqual(t, runs.Load(), 1)
	})
}

func TestATaskRunsUnlessItIsKnownNotToBeDue(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		var idleRuns, failingRuns atomic.Int32
		idle := counting("idle", time.Second, &idleRuns)
		idle.Due = func(context.Context, core.ActorContext) (bool, error) { return false, nil }

		f.startController(idle, jobs.Task{
			Name: "failing", Every: time.Second,
			Due: func(context.Context, core.ActorContext) (bool, error) { return false, errFlaky },
			Run: func(context.Context, core.ActorContext) error {
				failingRuns.Add(1)
				return errFlaky
			},
		})

		storetest.Eventually(t, "a task that failed has had another turn", func() bool { return failingRuns.Load() >= 2 })
		storetest.WantEqual(t, idleRuns.Load(), 0)
	})
}
