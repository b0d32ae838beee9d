package tracker

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// The steps that every service takes to change a ticket.

// lockTicket returns a ticket as it now stands, and keeps other writers from it.
func lockTicket(ctx context.Context, w *core.Work, actor core.ActorContext, tickets TicketRepository, ref TicketRef) (Ticket, error) {
	ticket, err := tickets.GetForUpdate(ctx, actor.Reach(), ref)
	if err != nil {
		return Ticket{}, err
	}
	return storeLapse(ctx, w, tickets, ticket)
}

// storeLapse ends a locked ticket's claim if it has run out. Nobody chose that,
// so it is audited as the system's doing.
func storeLapse(ctx context.Context, w *core.Work, tickets TicketRepository, stored Ticket) (Ticket, error) {
	current := stored.asOf(w.Now())
	if current.Version == stored.Version {
		return stored, nil
	}
	return saveTicket(ctx, w, core.SystemActor(stored.OrgID), tickets, stored, current)
}

// saveTicket audits and stores a change to a locked ticket, if there is one.
func saveTicket(ctx context.Context, w *core.Work, actor core.ActorContext, tickets TicketRepository, before, after Ticket) (Ticket, error) {
	if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
		return before, nil
	}
	return after, tickets.Update(ctx, before, after)
}

// listTickets returns a page of tickets as they stand at now.
func listTickets(ctx context.Context, actor core.ActorContext, op core.Operation, tickets TicketRepository, filter TicketFilter, now time.Time, page core.PageRequest) (core.Page[Ticket], error) {
	return core.Paginate(op, page, Ticket.Position, func(window core.Window) ([]Ticket, error) {
		found, err := tickets.List(ctx, actor.Reach(), filter, now, window)
		for i := range found {
			found[i] = found[i].asOf(now)
		}
		return found, err
	})
}

// newParent returns the parent that an update leaves the ticket with.
func newParent(ctx context.Context, actor core.ActorContext, tickets TicketRepository, graph TicketGraph, ticket Ticket, ref core.Optional[TicketRef]) (TicketID, error) {
	if ref.Or(ticket.ParentID.Ref()) == ticket.ParentID.Ref() {
		return ticket.ParentID, nil
	}
	parent, err := findParent(ctx, actor, tickets, ref.Value)
	if err != nil || parent == "" {
		return "", err
	}
	cycle := parent == ticket.ID
	if !cycle {
		cycle, err = graph.HasAncestor(ctx, actor.OrgID, parent, ticket.ID)
	}
	if cycle {
		return "", ErrDependencyCycle.WithField("parent_id", "is this ticket or one below it")
	}
	return parent, err
}

func findParent(ctx context.Context, actor core.ActorContext, tickets TicketRepository, ref TicketRef) (TicketID, error) {
	if ref == "" {
		return "", nil
	}
	parent, err := tickets.Get(ctx, actor.Reach(), ref)
	return parent.ID, core.BlameField("parent_id", err)
}
