// Package runworker keeps a worker supplied with agent runs.
package runworker

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const (
	pollInterval    = 250 * time.Millisecond
	recoverInterval = 5 * time.Second
)

// Runs is the service that carries runs out.
type Runs interface {
	Take(ctx context.Context, actor core.ActorContext) (*agentrun.Run, error)
	Execute(ctx context.Context, actor core.ActorContext, run agentrun.Run, workspaces agentrun.Workspaces) error
	Recover(ctx context.Context, actor core.ActorContext, workspaces agentrun.Workspaces) error
}

// Config is what is fixed for a worker's life.
type Config struct {
	// MaxRuns is how many runs it carries out at once.
	MaxRuns int
}

// Deps is what a worker works with.
type Deps struct {
	Runs       Runs
	Workspaces agentrun.Workspaces
	Logger     *slog.Logger
}

var system = core.SystemActor(core.InstallationOrgID)

// New returns the part of a worker that takes queued runs. When it is stopped, its
// runs fail and their work is kept.
func New(config Config, deps Deps) lifecycle.Run {
	return func(ctx context.Context) error {
		var running sync.WaitGroup
		defer running.Wait()
		recoverRuns := deps.reporting("could not recover abandoned runs", func(ctx context.Context) error {
			return deps.Runs.Recover(ctx, system, deps.Workspaces)
		})
		// First, so that a ticket's next run starts from what its last one left.
		recoverRuns(ctx)
		running.Go(func() { _ = lifecycle.Every(recoverInterval, recoverRuns)(ctx) }) // It never fails.
		var busy atomic.Int64
		return lifecycle.Every(pollInterval, deps.reporting("could not take a run", func(ctx context.Context) error {
			for busy.Load() < int64(config.MaxRuns) {
				run, err := deps.Runs.Take(ctx, system)
				if run == nil {
					return err
				}
				busy.Add(1)
				running.Go(func() {
					defer busy.Add(-1)
					if err := deps.Runs.Execute(ctx, system, *run, deps.Workspaces); err != nil {
						deps.Logger.ErrorContext(ctx, "could not record the end of a run", "run_id", run.ID, "error", err)
					}
				})
			}
			return nil
		}))(ctx)
	}
}

// reporting logs a recurring task's failure once, until it has succeeded again.
func (d Deps) reporting(message string, task func(context.Context) error) func(context.Context) {
	failing := false
	return func(ctx context.Context) {
		if ctx.Err() != nil {
			return
		}
		err := task(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			d.Logger.WarnContext(ctx, message, "error", err)
		}
		failing = err != nil
	}
}
