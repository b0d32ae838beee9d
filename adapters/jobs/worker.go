package jobs

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"github.com/riverqueue/river"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
)

const concurrentJobs = 8

// WorkerDeps is what a worker works with.
type WorkerDeps struct {
	Database *store.DB
	Handlers []core.JobHandler
	Logger   *slog.Logger
}

// NewWorker prepares a worker, or fails with a [*lifecycle.InitError]. No job is
// done until run is called. A job that fails is retried, ever more slowly, for weeks.
func NewWorker(deps WorkerDeps) (run lifecycle.Run, err error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(deps.work))
	return newService(deps.Database, deps.Logger, river.Config{
		Workers:                workers,
		Queues:                 map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: concurrentJobs}},
		LeaderElectionDisabled: true,
	})
}

func (deps WorkerDeps) work(ctx context.Context, queued *river.Job[envelope]) error {
	job := core.Job{Kind: queued.Args.Job, OrgID: queued.Args.OrgID, Payload: queued.Args.Payload}
	err := errors.New("this version of Guildhall does not know the job")
	if i := slices.IndexFunc(deps.Handlers, func(h core.JobHandler) bool { return h.Kind == job.Kind }); i >= 0 {
		err = deps.Handlers[i].Run(ctx, job)
	}
	if err != nil {
		deps.Logger.WarnContext(ctx, "a job failed", "job", job.Kind, "org_id", job.OrgID, "attempt", queued.Attempt, "error", err)
	}
	return err
}
