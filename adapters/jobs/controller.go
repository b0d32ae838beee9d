package jobs

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/riverqueue/river"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	controllerQueue = "controller"
	// controllerPoll is how soon a controller takes up a task. It polls rather than
	// listens, which saves a connection.
	controllerPoll = 500 * time.Millisecond
	dueTimeout     = 5 * time.Second
)

// Task is work that recurs for the whole installation. Its functions are called
// as the system.
type Task struct {
	Name string
	// Every is at least a second.
	Every time.Duration
	Run   func(ctx context.Context, actor core.ActorContext) error
	// Due, if set, is a cheap read that says whether Run has anything to do. It lets
	// a frequent task cost an idle installation no writes.
	Due func(ctx context.Context, actor core.ActorContext) (bool, error)
}

// ControllerDeps is what a controller works with.
type ControllerDeps struct {
	Database *store.DB
	Tasks    []Task
	Logger   *slog.Logger
}

// turn is one period's run of a task.
type turn struct {
	Task string `json:"task"`
}

func (turn) Kind() string { return "task" }

var system = core.SystemActor(core.InstallationOrgID)

// NewController prepares a controller, or fails with a [*lifecycle.InitError].
// Nothing happens until run is called. However many controllers share a database,
// a task runs at most once in each of its periods.
func NewController(deps ControllerDeps) (run lifecycle.Run, err error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(deps.work))
	// Never called. River would discard a crashed worker's job if its kind were unknown here.
	river.AddWorker(workers, river.WorkFunc(WorkerDeps{Logger: deps.Logger}.work))
	var schedule []*river.PeriodicJob
	for _, task := range deps.Tasks {
		schedule = append(schedule, deps.periodic(task))
	}
	return newService(deps.Database, deps.Logger, river.Config{
		Workers:           workers,
		Queues:            map[string]river.QueueConfig{controllerQueue: {MaxWorkers: max(len(deps.Tasks), 1)}},
		PeriodicJobs:      schedule,
		PollOnly:          true,
		FetchPollInterval: controllerPoll,
	})
}

// periodic is consulted only by the elected controller. Uniqueness covers the
// moment when another takes over.
func (deps ControllerDeps) periodic(task Task) *river.PeriodicJob {
	options := &river.InsertOpts{Queue: controllerQueue, MaxAttempts: 1, UniqueOpts: river.UniqueOpts{ByArgs: true, ByPeriod: task.Every}}
	return river.NewPeriodicJob(river.PeriodicInterval(task.Every), func() (river.JobArgs, *river.InsertOpts) {
		if task.Due != nil {
			ctx, cancel := context.WithTimeout(context.Background(), dueTimeout)
			defer cancel()
			// If it cannot tell, the task runs and reports what is wrong.
			if due, err := task.Due(ctx, system); err == nil && !due {
				return nil, nil
			}
		}
		return turn{Task: task.Name}, options
	}, &river.PeriodicJobOpts{ID: task.Name, RunOnStart: true})
}

func (deps ControllerDeps) work(ctx context.Context, queued *river.Job[turn]) error {
	i := slices.IndexFunc(deps.Tasks, func(task Task) bool { return task.Name == queued.Args.Task })
	if i < 0 {
		return nil
	}
	err := deps.Tasks[i].Run(ctx, system)
	if err != nil {
		deps.Logger.WarnContext(ctx, "a periodic task failed", "task", queued.Args.Task, "error", err)
	}
	return err
}
