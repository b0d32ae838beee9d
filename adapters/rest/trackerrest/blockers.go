package trackerrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Blockers is the service behind the blocker routes.
type Blockers interface {
	Add(ctx context.Context, actor core.ActorContext, in tracker.Blocking) (tracker.Ticket, error)
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[tracker.Ticket], error)
	Remove(ctx context.Context, actor core.ActorContext, in tracker.Blocking) error
}

type blockerHandlers struct{ blockers Blockers }

func (h blockerHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Tickets"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets/{id}/blockers",
		Op: tracker.OpListBlockers, Summary: "List the tickets that a ticket waits on",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodPut, Path: "/tickets/{id}/blockers/{other}",
		Op: tracker.OpAddBlocker, Summary: "Make a ticket wait on another",
	}, h.add)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/tickets/{id}/blockers/{other}",
		Op: tracker.OpRemoveBlocker, Summary: "End a ticket's wait on another",
	}, h.remove)
}

type blockerPath struct {
	Ticket  tracker.TicketRef `path:"id" doc:"The ID or key of the ticket that waits."`
	Blocker tracker.TicketRef `path:"other" doc:"The ID or key of the ticket that it waits on."`
}

func (h blockerHandlers) list(ctx context.Context, r route.Request[ticketPaging, route.None]) (route.List[ticket], error) {
	page, err := h.blockers.List(ctx, r.Actor, r.Params.Ticket, r.Params.Page())
	return route.ListOf(page, showTicket), err
}

func (h blockerHandlers) add(ctx context.Context, r route.Request[blockerPath, route.None]) (ticket, error) {
	blocked, err := h.blockers.Add(ctx, r.Actor, tracker.Blocking{Ticket: r.Params.Ticket, Blocker: r.Params.Blocker})
	return showTicket(blocked), err
}

func (h blockerHandlers) remove(ctx context.Context, r route.Request[blockerPath, route.None]) (route.None, error) {
	return route.None{}, h.blockers.Remove(ctx, r.Actor, tracker.Blocking{Ticket: r.Params.Ticket, Blocker: r.Params.Blocker})
}
