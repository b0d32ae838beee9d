package trackerrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Leases is the service behind the routes of claims.
type Leases interface {
	Claim(ctx context.Context, actor core.ActorContext, in tracker.ClaimTicket) (tracker.Ticket, error)
	ClaimNext(ctx context.Context, actor core.ActorContext, in tracker.ClaimNext) (*tracker.Ticket, error)
	Renew(ctx context.Context, actor core.ActorContext, in tracker.RenewLease) (tracker.Ticket, error)
	Release(ctx context.Context, actor core.ActorContext, in tracker.ReleaseLease) (tracker.Ticket, error)
}

type leaseHandlers struct{ leases Leases }

func (h leaseHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Claims"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/tickets/{id}/claim",
		Op: tracker.OpClaimTicket, Summary: "Claim a ticket, and set it in progress",
	}, h.claim)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/projects/{id}/claim-next",
		Op: tracker.OpClaimNext, Summary: "Claim the most urgent, then oldest, ready ticket; 204 if there is none",
	}, h.claimNext)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/leases/{id}/renew",
		Op: tracker.OpRenewLease, Summary: "Keep a claim for longer",
	}, h.renew)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/leases/{id}/release",
		Op: tracker.OpReleaseLease, Summary: "Give up a claim",
	}, h.release)
}

type leasePath struct {
	ID tracker.LeaseID `path:"id"`
}

type leaseTerm struct {
	TTLSeconds *int `json:"ttl_seconds,omitempty" example:"300" doc:"From 1 to 3600. A claim defaults to 300, and a renewal to what the claim had."`
}

type releaseLease struct {
	Status tracker.Status `json:"status,omitempty" doc:"Where the ticket goes. By default one in progress returns to todo."`
}

type lease struct {
	LeaseID   tracker.LeaseID `json:"lease_id"`
	ExpiresAt *time.Time      `json:"expires_at" doc:"Null once it is released."`
	Ticket    ticket          `json:"ticket"`
}

func showLease(t tracker.Ticket) lease {
	return lease{LeaseID: t.Claim.LeaseID, ExpiresAt: route.Nullable(t.Claim.ExpiresAt), Ticket: showTicket(t)}
}

func (h leaseHandlers) claim(ctx context.Context, r route.Request[ticketPath, leaseTerm]) (lease, error) {
	claimed, err := h.leases.Claim(ctx, r.Actor, tracker.ClaimTicket{Ticket: r.Params.Ticket, TTLSeconds: core.Given(r.Body.TTLSeconds)})
	return showLease(claimed), err
}

func (h leaseHandlers) claimNext(ctx context.Context, r route.Request[projectPath, leaseTerm]) (*lease, error) {
	claimed, err := h.leases.ClaimNext(ctx, r.Actor, tracker.ClaimNext{ProjectID: r.Params.ID, TTLSeconds: core.Given(r.Body.TTLSeconds)})
	if claimed == nil {
		return nil, err
	}
	return new(showLease(*claimed)), err
}

func (h leaseHandlers) renew(ctx context.Context, r route.Request[leasePath, leaseTerm]) (lease, error) {
	renewed, err := h.leases.Renew(ctx, r.Actor, tracker.RenewLease{ID: r.Params.ID, TTLSeconds: core.Given(r.Body.TTLSeconds)})
	return showLease(renewed), err
}

func (h leaseHandlers) release(ctx context.Context, r route.Request[leasePath, releaseLease]) (lease, error) {
	released, err := h.leases.Release(ctx, r.Actor, tracker.ReleaseLease{ID: r.Params.ID, Status: r.Body.Status})
	return lease{LeaseID: r.Params.ID, Ticket: showTicket(released)}, err
}
