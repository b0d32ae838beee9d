package agentrun

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// watchInterval is how soon output can be read, and a stop is noticed.
	watchInterval     = 250 * time.Millisecond
	heartbeatInterval = 2 * time.Second
)

// watch stores the log and keeps the run alive until stop is called, and halts the
// run when it must not go on.
func (x *execution) watch(ctx context.Context, halt context.CancelCauseFunc) (stop func()) {
	watching, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		lastBeat := x.Runner.Now()
		for x.Timer.Sleep(watching, watchInterval) == nil {
			now := x.Runner.Now()
			cause, err := x.inspect(ctx, now)
			if now.Sub(lastBeat) >= heartbeatInterval {
				if err = x.heartbeat(ctx); err == nil {
					lastBeat = now
				}
			}
			switch {
			case cause != nil:
				halt(cause)
			case errors.Is(err, ErrClaimLost), errors.Is(err, ErrKeyRevoked):
				halt(err)
			case now.Sub(lastBeat) >= silenceLimit:
				// By now the controller has given the run up, and the ticket may be another's.
				halt(ErrWorkerLost.WithCause(err))
			}
		}
	})
	return func() {
		cancel()
		watcher.Wait()
	}
}

// inspect stores the log so far, and returns the cause for which the run must end, if any.
func (x *execution) inspect(ctx context.Context, now time.Time) (cause, err error) {
	if now.Sub(x.run.StartedAt) > x.profile.Timeout {
		return ErrTimedOut, nil
	}
	system := core.SystemActor(x.run.OrgID)
	if text := x.log.pending(); text != "" {
		err := core.Do(ctx, x.Runner, system, opRecordProgress, func(ctx context.Context, _ *core.Work) error {
			if _, err := x.runs.GetForUpdate(ctx, system.Reach(), x.run.ID); err != nil {
				return err
			}
			return x.outputs.AppendLog(ctx, x.run, text)
		})
		if err != nil {
			return nil, err
		}
		x.log.saved(text)
	}
	run, err := readRun(ctx, x.Runner, system, opAdvanceRun, x.runs, x.run.ID)
	switch {
	case err != nil:
		return nil, err
	case run.StopRequested:
		return errStopped, nil
	case !run.Status.Active():
		return ErrWorkerLost, nil
	}
	if _, refused, err := x.Meter.Spent(ctx, run); !refused {
		return nil, err
	}
	return ErrCapReached, nil
}

// heartbeat beats even when the claim is lost, for the run has yet to be wound up.
func (x *execution) heartbeat(ctx context.Context) error {
	_, err := x.change(ctx, func(ctx context.Context, w *core.Work, run Run) (_ Run, err error) {
		run.HeartbeatAt = w.Now()
		run.Spent, _, err = x.Meter.Spent(ctx, run)
		return run, err
	})
	return cmp.Or(err, x.keepStanding(ctx))
}

// keepStanding renews the run's claim, and fails if that or its key has been taken away.
func (x *execution) keepStanding(ctx context.Context) error {
	return cmp.Or(x.Claims.Renew(ctx, x.run, runningClaim), x.Keys.Confirm(ctx, x.run))
}
