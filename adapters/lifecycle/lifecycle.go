// Package lifecycle starts long-running services in two phases. The first takes
// what a service needs and may fail; only when all have passed it does any run.
package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// InitError is a failure before a service ran: a taken port, an unreachable
// database, a bad setting. Trying again unchanged is unlikely to help.
type InitError struct{ Err error }

func (e *InitError) Error() string { return "cannot start: " + e.Err.Error() }

// Unwrap returns the cause.
func (e *InitError) Unwrap() error { return e.Err }

// CannotStart returns err as an [*InitError], unless it holds one already.
func CannotStart(err error) error {
	if _, typed := errors.AsType[*InitError](err); typed {
		return err
	}
	return &InitError{Err: err}
}

// RunError is the failure of a service that had started.
type RunError struct{ Err error }

func (e *RunError) Error() string { return "stopped: " + e.Err.Error() }

// Unwrap returns the cause.
func (e *RunError) Unwrap() error { return e.Err }

// Run is a service's second phase. It serves until ctx ends, stops gracefully,
// releases what the first phase took and returns nil. Given a context that has
// already ended, it only releases.
type Run = func(ctx context.Context) error

// Start carries out every first phase, in order, and returns one Run for all. If
// one fails, it releases what the others took and returns an [*InitError].
//
// In the Run, the first service to stop stops the rest. If they take longer than
// grace, or any fails, it returns a [*RunError].
func Start(grace time.Duration, phases ...func() (Run, error)) (Run, error) {
	var runs []Run
	for _, phase := range phases {
		run, err := phase()
		if err != nil {
			ended, cancel := context.WithCancel(context.Background())
			cancel()
			return nil, errors.Join(CannotStart(err), runAll(ended, grace, runs))
		}
		runs = append(runs, run)
	}
	return func(ctx context.Context) error {
		if err := runAll(ctx, grace, runs); err != nil {
			return &RunError{Err: err}
		}
		return nil
	}, nil
}

func runAll(ctx context.Context, grace time.Duration, runs []Run) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	results := make(chan error, len(runs))
	for _, run := range runs {
		go func() {
			defer stop()
			results <- run(ctx)
		}()
	}
	<-ctx.Done()
	deadline := time.After(grace)
	var failures error
	for range runs {
		select {
		case err := <-results:
			failures = errors.Join(failures, err)
		case <-deadline:
			return errors.Join(failures, fmt.Errorf("a service did not stop within %s", grace))
		}
	}
	return failures
}

// Every returns a Run that calls task at each interval.
func Every(interval time.Duration, task func(context.Context)) Run {
	return func(ctx context.Context) error {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				task(ctx)
			case <-ctx.Done():
				return nil
			}
		}
	}
}
