package tracker

import (
	"cmp"
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// BlockerService manages which tickets wait on which, also across projects.
type BlockerService[B BlockerRepository, T TicketRepository] struct {
	blockers B
	tickets  T
	graph    TicketGraph
	runner   *core.Runner
}

// BlockerDeps is what a [BlockerService] needs besides its repositories.
type BlockerDeps struct {
	Runner *core.Runner
	Graph  TicketGraph
}

// NewBlockerService returns a BlockerService.
func NewBlockerService[B BlockerRepository, T TicketRepository](blockers B, tickets T, deps BlockerDeps) *BlockerService[B, T] {
	return &BlockerService[B, T]{blockers: blockers, tickets: tickets, graph: deps.Graph, runner: deps.Runner}
}

// Add makes a ticket wait on another, unless it does already. Members may. It
// fails with [ErrTicketNotFound], [ErrDependencyCycle] or [ErrTooManyBlockers].
func (s *BlockerService[B, T]) Add(ctx context.Context, actor core.ActorContext, in Blocking) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpAddBlocker, func(ctx context.Context, w *core.Work) (Ticket, error) {
		before, blocker, err := s.lock(ctx, w, actor, in)
		if err != nil || slices.Contains(before.BlockerIDs, blocker) {
			w.Unchanged()
			return before, err
		}
		if blocker == before.ID {
			return Ticket{}, ErrDependencyCycle
		}
		if cycle, err := s.graph.WaitsOn(ctx, actor.OrgID, blocker, before.ID); err != nil || cycle {
			return Ticket{}, cmp.Or(err, error(ErrDependencyCycle))
		}
		after, err := before.withBlocker(blocker, w.Now())
		if err != nil {
			return Ticket{}, err
		}
		if err := s.blockers.Add(ctx, after, blocker); err != nil {
			return Ticket{}, err
		}
		return saveTicket(ctx, w, actor, s.tickets, before, after)
	})
}

// List returns a ticket's blockers that are within reach, newest first. Viewers
// may. It fails with [ErrTicketNotFound], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *BlockerService[B, T]) List(ctx context.Context, actor core.ActorContext, ref TicketRef, page core.PageRequest) (core.Page[Ticket], error) {
	return core.Read(ctx, s.runner, actor, OpListBlockers, func(ctx context.Context) (core.Page[Ticket], error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		if err != nil {
			return core.Page[Ticket]{}, err
		}
		return listTickets(ctx, actor, OpListBlockers, s.tickets, TicketFilter{Blocking: ticket.ID}, s.runner.Now(), page)
	})
}

// Remove ends a ticket's wait on another, if there is one. Members may. It fails
// with [ErrTicketNotFound].
func (s *BlockerService[B, T]) Remove(ctx context.Context, actor core.ActorContext, in Blocking) error {
	return core.Do(ctx, s.runner, actor, OpRemoveBlocker, func(ctx context.Context, w *core.Work) error {
		before, blocker, err := s.lock(ctx, w, actor, in)
		if err != nil || !slices.Contains(before.BlockerIDs, blocker) {
			w.Unchanged()
			return err
		}
		if err := s.blockers.Remove(ctx, before, blocker); err != nil {
			return err
		}
		_, err = saveTicket(ctx, w, actor, s.tickets, before, before.withoutBlocker(blocker, w.Now()))
		return err
	})
}

// lock takes the whole graph's lock: locks on tickets alone would let two
// requests each add half of a cycle.
func (s *BlockerService[B, T]) lock(ctx context.Context, w *core.Work, actor core.ActorContext, in Blocking) (Ticket, TicketID, error) {
	if err := s.graph.Lock(ctx, actor.OrgID); err != nil {
		return Ticket{}, "", err
	}
	ticket, err := lockTicket(ctx, w, actor, s.tickets, in.Ticket)
	if err != nil {
		return Ticket{}, "", err
	}
	blocker, err := s.tickets.Get(ctx, actor.Reach(), in.Blocker)
	return ticket, blocker.ID, core.BlameField("other", err)
}
