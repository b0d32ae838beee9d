package bridge

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// TicketGetter is the part of the tracker that the gateway needs.
type TicketGetter interface {
	Get(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef) (tracker.Ticket, error)
}

type gatewayTickets struct{ tickets TicketGetter }

// NewGatewayTickets lets a call to a model name a ticket that its caller can read.
func NewGatewayTickets(tickets TicketGetter) gateway.TicketDirectory { return gatewayTickets{tickets} }

func (b gatewayTickets) Identify(ctx context.Context, actor core.ActorContext, ref string) (gateway.TicketID, error) {
	ticket, err := b.tickets.Get(ctx, actor, tracker.TicketRef(ref))
	return gateway.TicketID(ticket.ID), err
}
