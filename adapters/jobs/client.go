package jobs

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/riverqueue/river"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/store"
)

const (
	jobTimeout = 2 * time.Minute
	// rescueAfter is when a job that is still marked as running counts as its node's crash.
	rescueAfter   = jobTimeout + time.Minute
	keepCompleted = time.Hour
	// stopTimeout is how long running jobs get to finish before they are cancelled, to be retried.
	stopTimeout = 10 * time.Second
)

// newService is the first phase of a River client with the settings that all share.
func newService(db *store.DB, logger *slog.Logger, config river.Config) (lifecycle.Run, error) {
	config.Logger = troubleOnly(logger)
	config.JobTimeout, config.RescueStuckJobsAfter = jobTimeout, rescueAfter
	config.CompletedJobRetentionPeriod, config.SoftStopTimeout = keepCompleted, stopTimeout
	client, err := river.NewClient(store.JobDriver(db), &config)
	if err != nil {
		return nil, lifecycle.CannotStart(err)
	}
	return func(ctx context.Context) error {
		if ctx.Err() != nil {
			return nil //nolint:nilerr // Asked only to release, and nothing was taken.
		}
		// Stopped by a call rather than by its context, River finishes its own writes.
		lasting := context.WithoutCancel(ctx)
		if err := client.Start(lasting); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return client.Stop(lasting)
		case <-client.Stopped():
			return errors.New("the job queue stopped by itself")
		}
	}, nil
}

// troubleOnly keeps River's running commentary out of the log.
func troubleOnly(logger *slog.Logger) *slog.Logger { return slog.New(warnings{logger.Handler()}) }

type warnings struct{ slog.Handler }

func (w warnings) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}

func (w warnings) WithAttrs(attrs []slog.Attr) slog.Handler {
	return warnings{w.Handler.WithAttrs(attrs)}
}
func (w warnings) WithGroup(name string) slog.Handler { return warnings{w.Handler.WithGroup(name)} }
