package agentrun

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	mergePoll  = 100 * time.Millisecond
	mergePolls = 200
)

// JobMerge is for [MergeService.Perform].
var JobMerge = core.NewJobType[RunID]("agentrun.merge")

// MergeService puts the work of runs on their base branches.
type MergeService[R RunRepository] struct {
	runs   R
	deps   MergeDeps
	runner *core.Runner
}

// MergeDeps is what a [MergeService] needs besides its repository.
type MergeDeps struct {
	Runner   *core.Runner
	Catalog  Catalog
	Roster   Roster
	Tickets  Tickets
	Reporter Reporter
	Merger   Merger
	Locker   core.Locker
	Timer    Timer
	// Logger hears what git said, which users are not shown.
	Logger *slog.Logger
}

// NewMergeService returns a MergeService.
func NewMergeService[R RunRepository](runs R, deps MergeDeps) *MergeService[R] {
	return &MergeService[R]{runs: runs, deps: deps, runner: deps.Runner}
}

// Merge has a worker squash a run's commit onto the base branch and mark its ticket
// done. It waits some 20 seconds for the outcome, and otherwise returns the merge as
// queued. Members who are people may. It fails with [ErrRunNotFound], [ErrPersonRequired],
// [ErrNotMergeable], [ErrMergeConflict], [ErrPushRefused], [ErrWorktreeFailed] or
// [ErrRepositoryNotConfigured].
func (s *MergeService[R]) Merge(ctx context.Context, actor core.ActorContext, id RunID) (Run, error) {
	run, err := core.Write(ctx, s.runner, actor, OpMergeRun, func(ctx context.Context, w *core.Work) (Run, error) {
		before, err := s.runs.GetForUpdate(ctx, actor.Reach(), id)
		if err != nil {
			return Run{}, err
		}
		after, err := before.askedToMerge(actor)
		if err != nil {
			return Run{}, err
		}
		if before.Merge.Status != MergeQueued {
			JobMerge.Enqueue(w, id)
		}
		return saveRun(ctx, w, actor, s.runs, before, after)
	})
	for polls := 0; err == nil && run.Merge.Status == MergeQueued && polls < mergePolls && s.deps.Timer.Sleep(ctx, mergePoll) == nil; polls++ {
		run, err = readRun(ctx, s.runner, actor, OpMergeRun, s.runs, id)
	}
	if refusal := mergeRefusal(run.Merge.Failure.Code); err == nil && refusal != nil {
		return Run{}, refusal.WithMessage(run.Merge.Failure.Message)
	}
	return run, err
}

// Perform does a [JobMerge], and records its outcome on the run. Only the operator may.
func (s *MergeService[R]) Perform(ctx context.Context, actor core.ActorContext, id RunID) error {
	run, err := readRun(ctx, s.runner, actor, opAdvanceRun, s.runs, id)
	if errors.Is(err, ErrRunNotFound) || (err == nil && run.Merge.Status != MergeQueued) {
		return nil
	}
	if err != nil {
		return err
	}
	commit, refusal := s.squash(ctx, actor, run)
	if refusal != nil {
		if mergeRefusal(core.AsServiceError(refusal).Code) == nil || ctx.Err() != nil {
			return core.AsServiceError(refusal)
		}
		s.deps.Logger.WarnContext(ctx, "a merge failed", "run_id", run.ID, "error", refusal)
	}
	_, err = changeRun(ctx, s.runner, s.runs, run.Ref(), func(ctx context.Context, _ *core.Work, before Run) (Run, error) {
		after := before.merged(commit, refusal)
		if after.Merge.Status != MergeDone || before.Merge.Status == MergeDone {
			return after, nil
		}
		return after, s.deps.Reporter.Close(ctx, after, fmt.Sprintf("Merged run %s as %s.", after.ID, commit))
	})
	return err
}

func (s *MergeService[R]) squash(ctx context.Context, actor core.ActorContext, run Run) (commit Commit, err error) {
	slug, err := s.deps.Roster.Slug(ctx, run.OrgID)
	if err != nil {
		return "", err
	}
	repo, err := s.deps.Catalog.repo(run.Repo, slug)
	if err != nil {
		return "", err
	}
	ticket, err := s.deps.Tickets.Ticket(ctx, actor, TicketRef(run.TicketID))
	if err != nil {
		return "", err
	}
	// Two merges at once would each refuse the other's push.
	err = s.deps.Locker.WithLock(ctx, "merge "+string(repo.Name), func(ctx context.Context) (err error) {
		commit, err = s.deps.Merger.Squash(ctx, repo, run, mergeMessage(run, ticket.Title))
		return err
	})
	return commit, err
}

// mergeRefusal returns the error with this code if trying again unasked would not help.
func mergeRefusal(code core.ErrorCode) *core.ServiceError {
	for _, refusal := range []*core.ServiceError{ErrMergeConflict, ErrPushRefused, ErrWorktreeFailed, ErrRepositoryNotConfigured} {
		if refusal.Code == code {
			return refusal
		}
	}
	return nil
}
