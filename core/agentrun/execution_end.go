package agentrun

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	endAttempts   = 5
	endRetryDelay = time.Second
)

func (x *execution) push(ctx context.Context, change Change) error {
	if err := x.workspace.Push(ctx, change.Commit); err != nil {
		return err
	}
	x.pushed = change
	x.log.note(fmt.Sprintf("pushed %.12s to %s", change.Commit, x.run.Branch()))
	return nil
}

// keepWork puts an unsuccessful run's work on its branch too, and gives up the workspace.
func (x *execution) keepWork(ctx context.Context) {
	var unsaved error
	if x.pushed.Commit == "" {
		var change Change
		if change, unsaved = x.workspace.Collect(ctx); unsaved == nil && change.Moved {
			unsaved = x.push(ctx, change)
		}
	}
	if unsaved != nil {
		x.log.note("the work could not be put on its branch, so the worker has kept its worktree")
	}
	if err := errors.Join(unsaved, x.workspace.Close(ctx, unsaved != nil)); err != nil {
		x.Logger.WarnContext(ctx, "a run's worktree is left on this worker", "run_id", x.run.ID, "error", core.AsServiceError(err))
	}
}

// end records the run's end. It tries again, since a lease that lapses just then undoes it.
func (x *execution) end(ctx context.Context, outcome setback) (err error) {
	if errors.Unwrap(outcome.cause) != nil {
		x.Logger.WarnContext(ctx, "a run failed", "run_id", x.run.ID, "error", core.AsServiceError(outcome.cause))
	}
	for range endAttempts {
		_, err = x.change(ctx, func(ctx context.Context, w *core.Work, run Run) (Run, error) {
			return x.conclude(ctx, w, run, outcome)
		})
		if err == nil || errors.Is(err, ErrRunNotFound) || x.Timer.Sleep(ctx, endRetryDelay) != nil {
			break
		}
	}
	return err
}

// conclude ends a locked run with all that follows from that, so that whoever sees
// it ended also finds its key dead and its ticket told. Of a run that the
// controller has already ended, it tells only of the work that was saved.
func (x *execution) conclude(ctx context.Context, w *core.Work, before Run, outcome setback) (run Run, err error) {
	run = before.ended(outcome.cause, w.Now())
	if x.pushed.Commit != "" {
		run.Commit, run.DiffSummary = x.pushed.Commit, x.pushed.Summary
		if err := x.outputs.PutDiff(ctx, run, x.log.masked(x.pushed.Diff)); err != nil {
			return Run{}, err
		}
	}
	if !before.Status.Active() {
		return run, x.postscript(ctx, before, run)
	}
	lastLine := strings.TrimSuffix(fmt.Sprintf("[guildhall] %s: %s", run.Status, run.Failure.Message), ": ") + "\n"
	if err := x.outputs.AppendLog(ctx, run, x.log.pending()+lastLine); err != nil {
		return Run{}, err
	}
	if run.CredentialID != "" {
		if run.Spent, _, err = x.Meter.Spent(ctx, run); err != nil {
			return Run{}, err
		}
		if err := x.Keys.Revoke(ctx, run); err != nil {
			return Run{}, err
		}
	}
	succeeded, minutes := run.Status == StatusSucceeded, 0
	if succeeded {
		minutes = run.minutes()
	}
	if err := x.Claims.Release(ctx, run, succeeded); err != nil {
		return Run{}, err
	}
	return run, x.Reporter.Report(ctx, run, closingComment(run, outcome.output), minutes)
}

func (x *execution) postscript(ctx context.Context, before, after Run) error {
	if text := x.log.pending(); text != "" {
		if err := x.outputs.AppendLog(ctx, after, text); err != nil {
			return err
		}
	}
	if after.Commit == before.Commit {
		return nil
	}
	return x.Reporter.Report(ctx, after, paragraphs(fmt.Sprintf("The worker of run %s is back.", after.ID), whereWorkIs(after)), 0)
}
