package agentrun

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// silenceLimit is how long a running run may go without a heartbeat.
	silenceLimit = 30 * time.Second
	// runningClaim outlasts silenceLimit, and frees the ticket even if no controller runs.
	runningClaim = time.Minute
	// keyMargin is how long a run's key would outlive its time-out, were it never revoked.
	keyMargin = time.Minute

	takeBatchSize = 10
)

// runScopes are those of a run's key. Without org or runs, it can make no key and start no run.
var runScopes = []core.Scope{core.ScopeTrackerWrite, core.ScopeForumWrite, core.ScopeModelsWrite, core.ScopeToolsWrite}

// WorkerService carries runs out. Only the operator may call it.
type WorkerService[R RunRepository, O OutputRepository] struct {
	runs    R
	outputs O
	deps    WorkerDeps
	runner  *core.Runner
}

// WorkerDeps is what a [WorkerService] needs besides its repositories.
type WorkerDeps struct {
	Runner   *core.Runner
	Catalog  Catalog
	Finder   WorkFinder
	Tickets  Tickets
	Claims   Claims
	Reporter Reporter
	Roster   Roster
	Keys     Keys
	Meter    Meter
	Timer    Timer
	// Logger hears the causes of failures, which users are not shown.
	Logger *slog.Logger
}

// NewWorkerService returns a WorkerService.
func NewWorkerService[R RunRepository, O OutputRepository](runs R, outputs O, deps WorkerDeps) *WorkerService[R, O] {
	return &WorkerService[R, O]{runs: runs, outputs: outputs, deps: deps, runner: deps.Runner}
}

// Take marks the oldest queued run of any org as running, and returns it for
// [WorkerService.Execute]. It returns nil when there is none.
func (s *WorkerService[R, O]) Take(ctx context.Context, actor core.ActorContext) (*Run, error) {
	queued, err := core.Read(ctx, s.runner, actor, opAdvanceRun, func(ctx context.Context) ([]RunRef, error) {
		return s.deps.Finder.Queued(ctx, takeBatchSize)
	})
	for _, ref := range queued {
		taken := false
		run, err := changeRun(ctx, s.runner, s.runs, ref, func(_ context.Context, w *core.Work, run Run) (Run, error) {
			run, taken = run.begun(w.Now())
			return run, nil
		})
		switch {
		case err != nil:
			return nil, err
		case taken:
			return &run, nil
		}
	}
	return nil, err
}

// Execute carries a taken run to its end, and fails only if it cannot record that.
// When ctx ends first, the run fails and its work is kept.
func (s *WorkerService[R, O]) Execute(ctx context.Context, actor core.ActorContext, run Run, workspaces Workspaces) error {
	if err := opAdvanceRun.Authorize(actor); err != nil {
		return err
	}
	return s.execution(run).carryOut(ctx, workspaces)
}

// Recover saves the work in the workspaces of workers that died, and ends their runs.
func (s *WorkerService[R, O]) Recover(ctx context.Context, actor core.ActorContext, workspaces Workspaces) error {
	if err := opAdvanceRun.Authorize(actor); err != nil {
		return err
	}
	abandoned, failure := workspaces.Abandoned(ctx)
	for _, ref := range abandoned {
		run, err := readRun(ctx, s.runner, core.SystemActor(ref.OrgID), opAdvanceRun, s.runs, ref.ID)
		switch {
		case errors.Is(err, ErrRunNotFound):
			err = workspaces.Shelve(ctx, ref)
		case err == nil:
			err = s.execution(run).salvage(ctx, workspaces)
		}
		failure = cmp.Or(failure, err)
	}
	if failure != nil {
		return core.AsServiceError(failure)
	}
	return nil
}

// SweepDue reports whether [WorkerService.Sweep] has anything to do.
func (s *WorkerService[R, O]) SweepDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	silent, err := s.findSilent(ctx, actor)
	return len(silent) > 0, err
}

// Sweep fails the runs whose workers have gone silent, in every org.
func (s *WorkerService[R, O]) Sweep(ctx context.Context, actor core.ActorContext) error {
	silent, failure := s.findSilent(ctx, actor)
	for _, ref := range silent {
		_, err := changeRun(ctx, s.runner, s.runs, ref, func(ctx context.Context, w *core.Work, run Run) (Run, error) {
			if w.Now().Sub(run.HeartbeatAt) < silenceLimit {
				return run, nil
			}
			return s.execution(run).conclude(ctx, w, run, setback{cause: ErrWorkerLost})
		})
		failure = cmp.Or(failure, err)
	}
	return failure
}

func (s *WorkerService[R, O]) findSilent(ctx context.Context, actor core.ActorContext) ([]RunRef, error) {
	return core.Read(ctx, s.runner, actor, opAdvanceRun, func(ctx context.Context) ([]RunRef, error) {
		return s.deps.Finder.Silent(ctx, s.runner.Now().Add(-silenceLimit))
	})
}

func (s *WorkerService[R, O]) execution(run Run) *execution {
	return &execution{WorkerDeps: s.deps, runs: s.runs, outputs: s.outputs, run: run, log: &transcript{}}
}
