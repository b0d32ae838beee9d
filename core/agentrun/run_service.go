package agentrun

import (
	"cmp"
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// logPageSize is in chunks.
const logPageSize = 50

// RunService starts, shows and stops runs.
type RunService[R RunRepository, O OutputRepository] struct {
	runs      R
	outputs   O
	starter   starter
	preflight Preflight
	runner    *core.Runner
}

// RunDeps is what a [RunService] needs besides its repositories.
type RunDeps struct {
	Runner  *core.Runner
	Catalog Catalog
	Tickets Tickets
	Claims  Claims
	Roster  Roster
	// Preflight is nil on a node that runs no agents, and so cannot tell what would work.
	Preflight Preflight
}

// NewRunService returns a RunService.
func NewRunService[R RunRepository, O OutputRepository](runs R, outputs O, deps RunDeps) *RunService[R, O] {
	return &RunService[R, O]{
		runs: runs, outputs: outputs, preflight: deps.Preflight, runner: deps.Runner,
		starter: starter{runs: runs, tickets: deps.Tickets, claims: deps.Claims, roster: deps.Roster, catalog: deps.Catalog},
	}
}

// Start claims a ticket for an agent, and queues the run. Members may. It fails with
// [ErrRepositoryNotConfigured], [ErrAgentNotFound], [ErrInvalidProfile], [ErrWorktreeFailed],
// [ErrAlreadyClaimed], [ErrAgentBusy], [core.ErrInvalidInput], [core.ErrIdempotencyKeyReused],
// or the tracker's error for a ticket that is not found or cannot be claimed.
func (s *RunService[R, O]) Start(ctx context.Context, actor core.ActorContext, in StartRun) (Run, error) {
	var ticket Ticket
	p, err := core.Read(ctx, s.runner, actor, OpStartRun, func(ctx context.Context) (_ plan, err error) {
		var check core.Check
		in.Cap.check(&check)
		if ticket, err = s.starter.tickets.Ticket(ctx, actor, in.Ticket); cmp.Or(err, check.Err()) != nil {
			return plan{}, cmp.Or(err, check.Err())
		}
		return s.starter.plan(ctx, actor, ticket.ProjectID, in.Agent)
	})
	if err != nil {
		return Run{}, err
	}
	if p, err = s.tried(ctx, p); err != nil {
		return Run{}, core.AsServiceError(err)
	}
	return core.Write(ctx, s.runner, actor, OpStartRun, func(ctx context.Context, w *core.Work) (Run, error) {
		active, err := s.starter.lockActive(ctx, actor.OrgID)
		if err != nil {
			return Run{}, err
		}
		return core.Once(ctx, w, in.IdempotencyKey, in, func() (Run, error) {
			return s.starter.queue(ctx, w, actor, p, ticket, in.Cap, active)
		})
	})
}

// Get returns a run. Viewers may. It fails with [ErrRunNotFound].
func (s *RunService[R, O]) Get(ctx context.Context, actor core.ActorContext, id RunID) (Run, error) {
	return readRun(ctx, s.runner, actor, OpGetRun, s.runs, id)
}

// List returns the runs within reach, newest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *RunService[R, O]) List(ctx context.Context, actor core.ActorContext, filter RunFilter, page core.PageRequest) (core.Page[Run], error) {
	return core.Read(ctx, s.runner, actor, OpListRuns, func(ctx context.Context) (core.Page[Run], error) {
		var check core.Check
		filter.Statuses = core.AnyOf(&check, "status", filter.Statuses, Statuses())
		filter.IncludeClosed = filter.IncludeClosed || filter.TicketID != ""
		if err := check.Err(); err != nil {
			return core.Page[Run]{}, err
		}
		return core.Paginate(OpListRuns, page, Run.Position, func(window core.Window) ([]Run, error) {
			return s.runs.List(ctx, actor.Reach(), filter, window)
		})
	})
}

// Log returns some of the chunks of a run's log that follow the one numbered after.
// Viewers may. It fails with [ErrRunNotFound].
func (s *RunService[R, O]) Log(ctx context.Context, actor core.ActorContext, id RunID, after int) (LogPage, error) {
	return core.Read(ctx, s.runner, actor, OpReadLog, func(ctx context.Context) (LogPage, error) {
		// The run is read first: its last chunk is stored with its end.
		run, err := s.runs.Get(ctx, actor.Reach(), id)
		if err != nil {
			return LogPage{}, err
		}
		chunks, err := s.outputs.Log(ctx, run, after, logPageSize)
		return LogPage{Chunks: chunks, Status: run.Status, Complete: !run.Status.Active() && len(chunks) < logPageSize}, err
	})
}

// Diff returns an ended run's change against the base branch, which is empty
// before then. Viewers may. It fails with [ErrRunNotFound].
func (s *RunService[R, O]) Diff(ctx context.Context, actor core.ActorContext, id RunID) (string, error) {
	return core.Read(ctx, s.runner, actor, OpReadDiff, func(ctx context.Context) (string, error) {
		run, err := s.runs.Get(ctx, actor.Reach(), id)
		if err != nil {
			return "", err
		}
		return s.outputs.Diff(ctx, run)
	})
}

// Stop asks for a run to end. It is running still, until its processes are gone.
// Only whoever started it, or an admin, may. It fails with [ErrRunNotFound],
// [core.ErrNotOwner] or [ErrRunEnded].
func (s *RunService[R, O]) Stop(ctx context.Context, actor core.ActorContext, id RunID) (Run, error) {
	return core.Write(ctx, s.runner, actor, OpStopRun, func(ctx context.Context, w *core.Work) (Run, error) {
		before, err := s.runs.GetForUpdate(ctx, actor.Reach(), id)
		if err != nil {
			return Run{}, err
		}
		if err := actor.RequireOwnerOrAdmin(before.StartedBy, core.ScopeRunsAdmin); err != nil {
			return Run{}, err
		}
		after, err := before.askedToStop(w.Now())
		if err == nil && !after.Status.Active() {
			err = s.starter.claims.Release(ctx, after, false)
		}
		if err != nil {
			return Run{}, err
		}
		return saveRun(ctx, w, actor, s.runs, before, after)
	})
}

// tried returns the plan without the agents that this machine could not start.
func (s *RunService[R, O]) tried(ctx context.Context, p plan) (plan, error) {
	if s.preflight == nil {
		return p, nil
	}
	var why error
	p.candidates = slices.DeleteFunc(p.candidates, func(agent candidate) bool {
		err := s.preflight.CheckProfile(ctx, agent.profile)
		why = cmp.Or(why, err)
		return err != nil
	})
	if len(p.candidates) == 0 {
		return plan{}, why
	}
	return p, s.preflight.CheckRepo(ctx, p.repo)
}
