package gateway

import (
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// pullTurn is how long one job downloads before it leaves the rest to the next. Jobs can
// then have a short time limit, after which those of a crashed node are taken over.
const pullTurn = 90 * time.Second

// PullService brings files from the hub into the cache. All of it is the operator's.
type PullService[P PullRepository] struct {
	pulls  P
	hub    Hub
	runner *core.Runner
}

// PullDeps is what a [PullService] needs besides its repository.
type PullDeps struct {
	Runner *core.Runner
	Hub    Hub
}

// NewPullService returns a PullService.
func NewPullService[P PullRepository](pulls P, deps PullDeps) *PullService[P] {
	return &PullService[P]{pulls: pulls, hub: deps.Hub, runner: deps.Runner}
}

// Create queues a pull, or returns the one that is already fetching the file. The
// operator may. It fails with [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *PullService[P]) Create(ctx context.Context, actor core.ActorContext, file HubFile) (Pull, error) {
	return core.Write(ctx, s.runner, actor, OpCreatePull, func(ctx context.Context, w *core.Work) (Pull, error) {
		file, err := file.checked()
		if err != nil {
			return Pull{}, err
		}
		if active, err := s.pulls.LockActive(ctx, file); !errors.Is(err, ErrPullNotFound) {
			w.Unchanged()
			return active, err
		}
		pull := Pull{ID: PullID(w.NewID()), HubFile: file, Status: PullQueued, CreatedAt: w.Now(), UpdatedAt: w.Now()}
		w.Audit(pull.audit(actor, core.ActionCreate, core.Diff(nil, pull.snapshot())))
		JobPull.Enqueue(w, pull.ID)
		return pull, s.pulls.Create(ctx, pull)
	})
}

// Get returns a pull. The operator may. It fails with [ErrPullNotFound].
func (s *PullService[P]) Get(ctx context.Context, actor core.ActorContext, id PullID) (Pull, error) {
	return core.Read(ctx, s.runner, actor, OpGetPull, func(ctx context.Context) (Pull, error) { return s.pulls.Get(ctx, id) })
}

// List returns the pulls, newest first. The operator may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *PullService[P]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Pull], error) {
	return core.Read(ctx, s.runner, actor, OpListPulls, func(ctx context.Context) (core.Page[Pull], error) {
		return core.Paginate(OpListPulls, page, Pull.Position, func(window core.Window) ([]Pull, error) { return s.pulls.List(ctx, window) })
	})
}

// Delete stops and forgets a pull. What it has fetched stays in the cache. The operator
// may. It fails with [ErrPullNotFound].
func (s *PullService[P]) Delete(ctx context.Context, actor core.ActorContext, id PullID) error {
	return core.Do(ctx, s.runner, actor, OpDeletePull, func(ctx context.Context, w *core.Work) error {
		pull, err := s.pulls.Get(ctx, id)
		if err != nil {
			return err
		}
		w.Audit(pull.audit(actor, core.ActionDelete, core.Diff(pull.snapshot(), nil)))
		return s.pulls.Delete(ctx, pull)
	})
}

// Work downloads for one turn, and queues the next if that was not enough. Only the
// system may. The hub's failures end the pull, and are not returned.
func (s *PullService[P]) Work(ctx context.Context, actor core.ActorContext, id PullID) error {
	pull, err := s.Get(ctx, actor, id)
	if err == nil && !pull.Status.Ended() {
		err = s.takeTurn(ctx, actor, pull)
	}
	if errors.Is(err, ErrPullNotFound) {
		return nil
	}
	return err
}

func (s *PullService[P]) takeTurn(ctx context.Context, actor core.ActorContext, pull Pull) error {
	pull.Status = PullRunning
	turn, cancel := context.WithTimeout(ctx, pullTurn)
	defer cancel()
	var unsaved error
	outcome := s.hub.Fetch(turn, pull.HubFile, func(progress Progress) error {
		pull.Progress = progress
		unsaved = s.save(ctx, actor, pull, func(*core.Work) {})
		return unsaved
	})
	switch {
	case unsaved != nil:
		return unsaved
	case errors.Is(outcome, core.ErrInterrupted):
		return s.save(ctx, actor, pull, func(w *core.Work) { JobPull.Enqueue(w, pull.ID) })
	}
	return s.save(ctx, actor, pull.after(outcome), func(w *core.Work) { JobDiscoverModels.Enqueue(w, struct{}{}) })
}

func (s *PullService[P]) save(ctx context.Context, actor core.ActorContext, pull Pull, next func(*core.Work)) error {
	return core.Do(ctx, s.runner, actor, opKeepCache, func(ctx context.Context, w *core.Work) error {
		next(w)
		pull.UpdatedAt = w.Now()
		return s.pulls.Update(ctx, pull)
	})
}
