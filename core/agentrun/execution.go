package agentrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// execution is one run in the hands of one worker.
type execution struct {
	WorkerDeps
	runs    RunRepository
	outputs OutputRepository

	// run is as it was when its key was made. What changes later is read under its lock.
	run     Run
	repo    Repo
	profile Profile
	log     *transcript

	workspace Workspace
	gates     []GateResult
	// pushed is the change that is on the run's branch, if any.
	pushed Change
}

func (x *execution) carryOut(ctx context.Context, workspaces Workspaces) error {
	lasting := context.WithoutCancel(ctx)
	if err := x.prepare(lasting); err != nil {
		return x.end(lasting, setback{cause: err})
	}
	work, halt := context.WithCancelCause(lasting)
	defer halt(nil)
	defer context.AfterFunc(ctx, func() { halt(ErrWorkerLost) })()
	stopWatching := x.watch(lasting, halt)

	var outcome setback
	if x.workspace, outcome.cause = workspaces.Create(work, x.run, x.repo, x.profile); outcome.cause == nil {
		outcome = x.attempts(work)
	}
	if halted := context.Cause(work); halted != nil && x.pushed.Commit == "" {
		outcome = setback{cause: halted}
	}
	if x.workspace != nil {
		x.keepWork(lasting)
	}
	stopWatching()
	return x.end(lasting, outcome)
}

// salvage ends a run whose worker died, and keeps what its agent had done.
func (x *execution) salvage(ctx context.Context, workspaces Workspaces) (err error) {
	if err = x.lookUp(ctx); errors.Is(err, ErrRepositoryNotConfigured) || errors.Is(err, ErrInvalidProfile) {
		return cmp.Or(workspaces.Shelve(ctx, x.run.Ref()), x.end(ctx, setback{cause: ErrWorkerLost}))
	}
	if err != nil {
		return err
	}
	if x.workspace, err = workspaces.Reopen(ctx, x.run, x.repo, x.profile); err != nil {
		return err
	}
	lasting := context.WithoutCancel(ctx)
	x.keepWork(lasting)
	return x.end(lasting, setback{cause: ErrWorkerLost})
}

// lookUp finds the run's repo and profile as this worker's operator declares them.
func (x *execution) lookUp(ctx context.Context) error {
	slug, err := x.Roster.Slug(ctx, x.run.OrgID)
	if err != nil {
		return err
	}
	if x.repo, err = x.Catalog.repo(x.run.Repo, slug); err != nil {
		return err
	}
	x.profile, err = x.Catalog.profile(x.run.Profile, slug)
	return err
}

// prepare gives the run its key.
func (x *execution) prepare(ctx context.Context) error {
	if err := x.lookUp(ctx); err != nil {
		return err
	}
	run, err := x.change(ctx, func(ctx context.Context, w *core.Work, run Run) (_ Run, err error) {
		if err := x.Claims.Renew(ctx, run, runningClaim); err != nil {
			return Run{}, err
		}
		var key core.Secret
		if run.CredentialID, key, err = x.Keys.Issue(ctx, run, runScopes, w.Now().Add(x.profile.Timeout+keyMargin)); err != nil {
			return Run{}, err
		}
		x.log.key = []byte(key)
		return run, x.Meter.Attach(ctx, run)
	})
	if err == nil {
		x.run = run
	}
	return err
}

func (x *execution) attempts(ctx context.Context) (last setback) {
	for number := 1; number <= x.profile.MaxAttempts && ctx.Err() == nil; number++ {
		x.log.note(fmt.Sprintf("attempt %d of %d", number, x.profile.MaxAttempts))
		if last = x.attempt(ctx, last); !worthRetrying(last.cause) || ctx.Err() != nil {
			break
		}
		x.log.note(last.cause.Error())
	}
	return last
}

func (x *execution) attempt(ctx context.Context, last setback) setback {
	text, err := x.beginAttempt(ctx, last)
	if err != nil {
		return setback{cause: err}
	}
	code, err := x.workspace.RunAgent(ctx, core.Secret(x.log.key), text, x.log)
	output := x.log.endProcess()
	// An agent whose call was refused usually exits before the watcher notices.
	if _, refused, unread := x.Meter.Spent(ctx, x.run); cmp.Or(err, unread) != nil {
		return setback{cause: cmp.Or(err, unread)}
	} else if refused {
		return setback{cause: ErrCapReached}
	}
	if code != 0 {
		return setback{cause: ErrAgentFailed.WithMessage(fmt.Sprintf("the agent exited with status %d", code)), output: output}
	}
	change, err := x.workspace.Collect(ctx)
	if err != nil || change.Empty {
		return setback{cause: cmp.Or(err, error(ErrNoChanges))}
	}
	if failed := x.passGates(ctx, change.Commit); failed.cause != nil {
		return failed
	}
	// Without its claim the run could not send the ticket for review, and autopilot would take it again.
	if err := x.Claims.Renew(ctx, x.run, runningClaim); err != nil {
		return setback{cause: err}
	}
	return setback{cause: x.push(context.WithoutCancel(ctx), change)}
}

// beginAttempt counts an attempt and returns its prompt, from the ticket as it now stands.
func (x *execution) beginAttempt(ctx context.Context, last setback) (text string, err error) {
	_, err = x.change(ctx, func(ctx context.Context, _ *core.Work, run Run) (Run, error) {
		ticket, err := x.Tickets.Ticket(ctx, core.SystemActor(run.OrgID), TicketRef(run.TicketID))
		if err != nil {
			return Run{}, err
		}
		comments, err := x.Reporter.Comments(ctx, run)
		text = prompt(run, x.repo, ticket, comments, last)
		run.Attempts++
		return run, err
	})
	return text, err
}

// passGates stops at the first gate that fails. None runs twice on one commit.
func (x *execution) passGates(ctx context.Context, commit Commit) setback {
	for _, gate := range x.repo.Gates {
		i := slices.IndexFunc(x.gates, func(known GateResult) bool { return known.Commit == commit && slices.Equal(known.Command, gate) })
		if i < 0 {
			if err := x.runGate(ctx, commit, gate); err != nil {
				return setback{cause: err}
			}
			i = len(x.gates) - 1
		}
		if result := x.gates[i]; result.ExitCode != 0 {
			return setback{cause: ErrGateFailed.WithMessage(fmt.Sprintf("the gate %q exited with status %d", gate, result.ExitCode)), output: result.Output}
		}
	}
	return setback{}
}

func (x *execution) runGate(ctx context.Context, commit Commit, gate Command) error {
	x.log.note(fmt.Sprintf("gate on %.12s: %s", commit, gate))
	code, err := x.workspace.RunGate(ctx, commit, gate, x.log)
	output := x.log.endProcess()
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	x.gates = append(x.gates, GateResult{Commit: commit, Command: gate, ExitCode: code, Output: output})
	_, err = x.change(ctx, func(_ context.Context, _ *core.Work, run Run) (Run, error) {
		run.Gates = x.gates
		return run, nil
	})
	return err
}

func (x *execution) change(ctx context.Context, step func(context.Context, *core.Work, Run) (Run, error)) (Run, error) {
	return changeRun(ctx, x.Runner, x.runs, x.run.Ref(), step)
}
