package trackerrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Activity is the service behind a ticket's history.
type Activity interface {
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[core.AuditEntry], error)
}

type activityHandlers struct{ activity Activity }

func (h activityHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Tickets"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets/{id}/activity",
		Op: tracker.OpListActivity, Summary: "Read a ticket's history, newest first",
	}, h.list)
}

func (h activityHandlers) list(ctx context.Context, r route.Request[ticketPaging, route.None]) (route.List[route.AuditEntry], error) {
	page, err := h.activity.List(ctx, r.Actor, r.Params.Ticket, r.Params.Page())
	return route.ListOf(page, route.ShowAuditEntry), err
}
