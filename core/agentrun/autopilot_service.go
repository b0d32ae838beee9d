package agentrun

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// AutopilotService hands ready tickets to free agents.
type AutopilotService[A AutopilotRepository, R RunRepository] struct {
	autopilots A
	runs       R
	starter    starter
	finder     WorkFinder
	runner     *core.Runner
}

// AutopilotDeps is what an [AutopilotService] needs besides its repositories.
type AutopilotDeps struct {
	Runner  *core.Runner
	Catalog Catalog
	Tickets Tickets
	Claims  Claims
	Roster  Roster
	Finder  WorkFinder
}

// NewAutopilotService returns an AutopilotService.
func NewAutopilotService[A AutopilotRepository, R RunRepository](autopilots A, runs R, deps AutopilotDeps) *AutopilotService[A, R] {
	return &AutopilotService[A, R]{
		autopilots: autopilots, runs: runs, finder: deps.Finder, runner: deps.Runner,
		starter: starter{runs: runs, tickets: deps.Tickets, claims: deps.Claims, roster: deps.Roster, catalog: deps.Catalog},
	}
}

// Get returns a project's autopilot. Viewers may. It fails with [ErrAutopilotNotFound]
// or the tracker's error for a project that is not found.
func (s *AutopilotService[A, R]) Get(ctx context.Context, actor core.ActorContext, project core.ProjectID) (Autopilot, error) {
	return core.Read(ctx, s.runner, actor, OpGetAutopilot, func(ctx context.Context) (Autopilot, error) {
		return s.find(ctx, actor, project)
	})
}

// Set turns autopilot on, or changes its limit. Admins may. It fails with
// [core.ErrInvalidInput], or as starting a run with no agent named would.
func (s *AutopilotService[A, R]) Set(ctx context.Context, actor core.ActorContext, in SetAutopilot) (Autopilot, error) {
	return core.Write(ctx, s.runner, actor, OpSetAutopilot, func(ctx context.Context, w *core.Work) (Autopilot, error) {
		if _, err := s.starter.plan(ctx, actor, in.ProjectID, ""); err != nil {
			return Autopilot{}, err
		}
		var check core.Check
		after := Autopilot{OrgID: actor.OrgID, ProjectID: in.ProjectID, SetBy: actor.UserID}
		if after.Concurrency = check.Between("concurrency", in.Concurrency.Or(1), 1, maxConcurrency); check.Err() != nil {
			return Autopilot{}, check.Err()
		}
		switch before, err := s.autopilots.Get(ctx, actor.OrgID, in.ProjectID); {
		case errors.Is(err, ErrAutopilotNotFound):
			w.Audit(after.audit(actor, core.ActionCreate, core.Diff(nil, after.snapshot())))
		case err != nil:
			return Autopilot{}, err
		default:
			w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot())))
		}
		return after, s.autopilots.Put(ctx, after)
	})
}

// Unset turns autopilot off. Its runs go on. Admins may. It fails as Get does.
func (s *AutopilotService[A, R]) Unset(ctx context.Context, actor core.ActorContext, project core.ProjectID) error {
	return core.Do(ctx, s.runner, actor, OpUnsetAutopilot, func(ctx context.Context, w *core.Work) error {
		if err := s.runs.LockStarts(ctx, actor.OrgID); err != nil {
			return err
		}
		autopilot, err := s.find(ctx, actor, project)
		if err != nil {
			return err
		}
		w.Audit(autopilot.audit(actor, core.ActionDelete, core.Diff(autopilot.snapshot(), nil)))
		return s.autopilots.Delete(ctx, autopilot)
	})
}

// DispatchDue reports whether [AutopilotService.Dispatch] has a run to start. Only the operator may.
func (s *AutopilotService[A, R]) DispatchDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	due := false
	err := s.eachOpening(ctx, actor, func(Autopilot, plan, []Ticket) error {
		due = true
		return nil
	})
	return due, err
}

// Dispatch starts as many runs as every project on autopilot has room, agents and
// ready tickets for. It passes over a ticket whose latest run failed or was
// stopped, until someone starts one by hand. Only the operator may.
func (s *AutopilotService[A, R]) Dispatch(ctx context.Context, actor core.ActorContext) error {
	return s.eachOpening(ctx, actor, func(autopilot Autopilot, p plan, tickets []Ticket) error {
		for _, ticket := range tickets {
			switch err := s.start(ctx, autopilot, p, ticket); {
			case errors.Is(err, ErrAgentBusy), errors.Is(err, ErrAutopilotNotFound):
				return nil
			case err != nil && !refusesOneTicket(err):
				return err
			}
		}
		return nil
	})
}

func refusesOneTicket(err error) bool {
	kind := core.AsServiceError(err).Kind
	return kind == core.KindConflict || kind == core.KindNotFound
}

// eachOpening visits every project that could start a run now. One's failure does not hold up the rest.
func (s *AutopilotService[A, R]) eachOpening(ctx context.Context, actor core.ActorContext, visit func(Autopilot, plan, []Ticket) error) error {
	autopilots, failure := core.Read(ctx, s.runner, actor, opAdvanceRun, func(ctx context.Context) ([]Autopilot, error) {
		return s.finder.Autopilots(ctx)
	})
	for _, autopilot := range autopilots {
		var p plan
		tickets, err := core.Read(ctx, s.runner, autopilot.actor(), opAdvanceRun, func(ctx context.Context) (_ []Ticket, err error) {
			if p, err = s.starter.plan(ctx, autopilot.actor(), autopilot.ProjectID, ""); err != nil {
				return nil, err
			}
			return s.waiting(ctx, autopilot, p)
		})
		if err == nil && len(tickets) > 0 {
			err = visit(autopilot, p, tickets)
		}
		// A project that has lost its repo or its agents simply waits for them.
		if !errors.Is(err, ErrRepositoryNotConfigured) && !errors.Is(err, ErrAgentNotFound) && !errors.Is(err, ErrInvalidProfile) {
			failure = cmp.Or(failure, err)
		}
	}
	return failure
}

// waiting returns the tickets to start, or none if nothing could be.
func (s *AutopilotService[A, R]) waiting(ctx context.Context, autopilot Autopilot, p plan) ([]Ticket, error) {
	active, err := s.runs.Active(ctx, autopilot.OrgID)
	if _, busy := p.firstFree(active); err != nil || busy != nil || !autopilot.hasRoom(active) {
		return nil, err
	}
	ready, err := s.starter.tickets.Ready(ctx, autopilot.actor(), autopilot.ProjectID)
	if err != nil {
		return nil, err
	}
	givenUp, err := s.runs.GivenUp(ctx, autopilot.OrgID, autopilot.ProjectID)
	return slices.DeleteFunc(ready, func(ticket Ticket) bool { return slices.Contains(givenUp, ticket.ID) }), err
}

func (s *AutopilotService[A, R]) start(ctx context.Context, autopilot Autopilot, p plan, ticket Ticket) error {
	actor := autopilot.actor()
	return core.Do(ctx, s.runner, actor, OpStartRun, func(ctx context.Context, w *core.Work) error {
		active, err := s.starter.lockActive(ctx, actor.OrgID)
		if err != nil {
			return err
		}
		current, err := s.autopilots.Get(ctx, actor.OrgID, autopilot.ProjectID)
		if err != nil || !current.hasRoom(active) {
			return cmp.Or(err, error(ErrAgentBusy))
		}
		_, err = s.starter.queue(ctx, w, actor, p, ticket, Spend{}, active)
		return err
	})
}

func (s *AutopilotService[A, R]) find(ctx context.Context, actor core.ActorContext, project core.ProjectID) (Autopilot, error) {
	if _, err := s.starter.tickets.RepoOf(ctx, actor, project); err != nil {
		return Autopilot{}, err
	}
	return s.autopilots.Get(ctx, actor.OrgID, project)
}
