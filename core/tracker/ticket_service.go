package tracker

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// TicketService manages tickets.
type TicketService[T TicketRepository, P ProjectRepository] struct {
	tickets  T
	projects P
	graph    TicketGraph
	members  MemberDirectory
	runner   *core.Runner
}

// TicketDeps is what a [TicketService] needs besides its repositories.
type TicketDeps struct {
	Runner  *core.Runner
	Graph   TicketGraph
	Members MemberDirectory
}

// NewTicketService returns a TicketService.
func NewTicketService[T TicketRepository, P ProjectRepository](tickets T, projects P, deps TicketDeps) *TicketService[T, P] {
	return &TicketService[T, P]{tickets: tickets, projects: projects, graph: deps.Graph, members: deps.Members, runner: deps.Runner}
}

// Create files a ticket under the project's next number. Reporters may. It fails
// with [ErrProjectNotFound], [core.ErrInvalidContent], [core.ErrInvalidInput],
// [core.ErrIdempotencyKeyReused], [ErrTicketNotFound] for the parent or, for the
// assignee, the directory's error.
func (s *TicketService[T, P]) Create(ctx context.Context, actor core.ActorContext, in CreateTicket) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpCreateTicket, func(ctx context.Context, w *core.Work) (Ticket, error) {
		// A repeat skips the repository, and must not show a narrower key the first result.
		if !actor.HasProjectAccess(in.ProjectID) {
			return Ticket{}, ErrProjectNotFound
		}
		return core.Once(ctx, w, in.IdempotencyKey, in, func() (Ticket, error) {
			key, err := s.projects.NextTicketKey(ctx, actor.Reach(), in.ProjectID)
			if err != nil {
				return Ticket{}, err
			}
			ticket, err := newTicket(actor, in, key, w.NewID(), w.Now())
			if err != nil {
				return Ticket{}, err
			}
			if ticket.ParentID, err = findParent(ctx, actor, s.tickets, in.Parent); err != nil {
				return Ticket{}, err
			}
			if err := s.confirmAssignee(ctx, actor, Ticket{}, ticket); err != nil {
				return Ticket{}, err
			}
			w.Audit(ticket.audit(actor, core.ActionCreate, core.Diff(nil, ticket.snapshot())))
			return ticket, s.tickets.Create(ctx, ticket)
		})
	})
}

// Get returns a ticket. Viewers may. It fails with [ErrTicketNotFound].
func (s *TicketService[T, P]) Get(ctx context.Context, actor core.ActorContext, ref TicketRef) (Ticket, error) {
	return core.Read(ctx, s.runner, actor, OpGetTicket, func(ctx context.Context) (Ticket, error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		return ticket.asOf(s.runner.Now()), err
	})
}

// List returns the tickets within reach, newest first. Viewers may. It fails
// with [core.ErrInvalidInput], [core.ErrInvalidContent] or [core.ErrInvalidCursor].
func (s *TicketService[T, P]) List(ctx context.Context, actor core.ActorContext, filter TicketFilter, page core.PageRequest) (core.Page[Ticket], error) {
	return core.Read(ctx, s.runner, actor, OpListTickets, func(ctx context.Context) (core.Page[Ticket], error) {
		filter, err := filter.checked()
		if err != nil {
			return core.Page[Ticket]{}, err
		}
		return listTickets(ctx, actor, OpListTickets, s.tickets, filter, s.runner.Now(), page)
	})
}

// Update changes the fields that are set. Members may, on any ticket, but only
// its holder or an admin changes the status of a claimed one. It fails with
// [ErrTicketNotFound], [core.ErrVersionConflict], [core.ErrInvalidContent],
// [core.ErrInvalidInput], [ErrAlreadyClaimed], [ErrDependencyCycle] or, for the
// assignee, the directory's error.
func (s *TicketService[T, P]) Update(ctx context.Context, actor core.ActorContext, in UpdateTicket) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateTicket, func(ctx context.Context, w *core.Work) (Ticket, error) {
		if in.Parent.Value != "" {
			if err := s.graph.Lock(ctx, actor.OrgID); err != nil {
				return Ticket{}, err
			}
		}
		before, err := lockTicket(ctx, w, actor, s.tickets, in.Ticket)
		if err != nil {
			return Ticket{}, err
		}
		after, err := before.updated(in, w.Now())
		if err == nil && after.Status != before.Status {
			after, err = after.movedBy(actor)
		}
		if err != nil {
			return Ticket{}, err
		}
		if after.ParentID, err = newParent(ctx, actor, s.tickets, s.graph, before, in.Parent); err != nil {
			return Ticket{}, err
		}
		if err := s.confirmAssignee(ctx, actor, before, after); err != nil {
			return Ticket{}, err
		}
		return saveTicket(ctx, w, actor, s.tickets, before, after)
	})
}

// Delete removes a ticket and all that is in it. Only a member who reported it,
// or an admin, may. It fails with [ErrTicketNotFound], [core.ErrNotOwner] or
// [ErrAlreadyClaimed].
func (s *TicketService[T, P]) Delete(ctx context.Context, actor core.ActorContext, ref TicketRef) error {
	return core.Do(ctx, s.runner, actor, OpDeleteTicket, func(ctx context.Context, w *core.Work) error {
		ticket, err := lockTicket(ctx, w, actor, s.tickets, ref)
		if err != nil {
			return err
		}
		if err := actor.RequireOwnerOrAdmin(ticket.ReporterID, core.ScopeTrackerAdmin); err != nil {
			return err
		}
		if _, err := ticket.movedBy(actor); err != nil {
			return err
		}
		JobDiscardBlobs.Enqueue(w, DiscardBlobs{ProjectID: ticket.ProjectID, TicketID: ticket.ID})
		w.Audit(ticket.audit(actor, core.ActionDelete, core.Diff(ticket.snapshot(), nil)))
		return s.tickets.Delete(ctx, ticket)
	})
}

// confirmAssignee checks only a new assignee, so that a ticket stays editable
// after its assignee has left the org.
func (s *TicketService[T, P]) confirmAssignee(ctx context.Context, actor core.ActorContext, before, after Ticket) error {
	if after.AssigneeID == "" || after.AssigneeID == before.AssigneeID {
		return nil
	}
	return core.BlameField("assignee_id", s.members.Confirm(ctx, actor, after.AssigneeID))
}
