package jobs_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

var (
	jobCount  = core.NewJobType[int]("test.count")
	opEnqueue = core.NewOperation("enqueue", core.RoleMember, core.AnyScope).Bookkeeping()
	errFlaky  = errors.New("not this time")
	quiet     = slog.New(slog.DiscardHandler)
)

// fixture is one process's hold on a database.
type fixture struct {
	t      *testing.T
	config store.Config
	db     *store.DB
	runner *core.Runner
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Helper()
	t.Parallel()
	storetest.Each(t, func(t *testing.T, config store.Config) { test(t, newFixture(t, config)) })
}

func newFixture(t *testing.T, config store.Config) fixture {
	t.Helper()
	db := storetest.Open(t, config)
	queue, err := jobs.NewQueue(db, quiet)
	storetest.Must(t, err)
	deps := core.RunnerDeps{Transactor: db, AuditLog: store.NewAuditLog(db), Jobs: queue, Clock: system.NewClock(), IDs: system.NewIDs()}
	return fixture{t: t, config: config, db: db, runner: core.NewRunner(deps)}
}

func (f fixture) write(fn func(w *core.Work) error) error {
	return core.Do(f.t.Context(), f.runner, mocks.Person(core.RoleMember), opEnqueue, func(_ context.Context, w *core.Work) error { return fn(w) })
}

func (f fixture) enqueue(number int, notBefore time.Time) {
	f.t.Helper()
	storetest.Must(f.t, f.write(func(w *core.Work) error {
		jobCount.EnqueueAt(w, notBefore, number)
		return nil
	}))
}

// start runs a service until stop is called or the test ends.
func (f fixture) start(run lifecycle.Run, err error) (stop func()) {
	f.t.Helper()
	storetest.Must(f.t, err)
	ctx, cancel := context.WithCancel(f.t.Context())
	ended := make(chan error)
	go func() { ended <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		storetest.Must(f.t, <-ended)
	})
	f.t.Cleanup(stop)
	return stop
}

func (f fixture) startWorker(handlers ...core.JobHandler) (stop func()) {
	f.t.Helper()
	return f.start(jobs.NewWorker(jobs.WorkerDeps{Database: f.db, Handlers: handlers, Logger: quiet}))
}

func (f fixture) startController(tasks ...jobs.Task) (stop func()) {
	f.t.Helper()
	return f.start(jobs.NewController(jobs.ControllerDeps{Database: f.db, Tasks: tasks, Logger: quiet}))
}

// stored returns the jobs of one of River's kinds, oldest first.
func (f fixture) stored(kind string) []*rivertype.JobRow {
	f.t.Helper()
	client, err := river.NewClient(store.JobDriver(f.db), &river.Config{Logger: quiet})
	storetest.Must(f.t, err)
	listed, err := client.JobList(f.t.Context(), river.NewJobListParams().Kinds(kind).First(1000))
	storetest.Must(f.t, err)
	return listed.Jobs
}

func (f fixture) awaitCompleted(kind string, count int) (completed []*rivertype.JobRow) {
	f.t.Helper()
	storetest.Eventually(f.t, "the jobs are completed", func() bool {
		completed = slices.DeleteFunc(f.stored(kind), func(job *rivertype.JobRow) bool { return job.State != rivertype.JobStateCompleted })
		return len(completed) >= count
	})
	return completed
}

// counter notes the number of each job that it is given.
type counter struct {
	sync.Mutex
	numbers []int
}

// handler fails its first calls.
func (c *counter) handler(failures int) core.JobHandler {
	return jobCount.Handler(func(_ context.Context, actor core.ActorContext, number int) error {
		c.Lock()
		defer c.Unlock()
		if c.numbers = append(c.numbers, number); len(c.numbers) <= failures || actor.OrgID != mocks.OrgID {
			return errFlaky
		}
		return nil
	})
}

func (c *counter) seen() []int {
	c.Lock()
	defer c.Unlock()
	return slices.Sorted(slices.Values(c.numbers))
}
