package mcpserver

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Leases is the service behind the tools for claims.
type Leases interface {
	Claim(ctx context.Context, actor core.ActorContext, in tracker.ClaimTicket) (tracker.Ticket, error)
	ClaimNext(ctx context.Context, actor core.ActorContext, in tracker.ClaimNext) (*tracker.Ticket, error)
	Renew(ctx context.Context, actor core.ActorContext, in tracker.RenewLease) (tracker.Ticket, error)
	Release(ctx context.Context, actor core.ActorContext, in tracker.ReleaseLease) (tracker.Ticket, error)
}

type leaseTerm struct {
	TTLSeconds *int `json:"ttl_seconds,omitempty" jsonschema:"How long the lease lasts from now, up to 3600. A claim defaults to 300."`
}

type claimNext struct {
	Project string `json:"project" jsonschema:"The project's key, such as APP."`
	leaseTerm
}

type claimTicket struct {
	namedTicket
	leaseTerm
}

type renewLease struct {
	LeaseID tracker.LeaseID `json:"lease_id"`
	leaseTerm
}

type releaseLease struct {
	LeaseID tracker.LeaseID `json:"lease_id"`
	Status  tracker.Status  `json:"status,omitempty" jsonschema:"Where the ticket goes, such as in_review. Without it, back to todo for someone else."`
}

type claim struct {
	Claimed     bool            `json:"claimed"`
	LeaseID     tracker.LeaseID `json:"lease_id,omitempty"`
	ExpiresAt   time.Time       `json:"expires_at,omitzero"`
	Ticket      *ticket         `json:"ticket,omitempty"`
	Description string          `json:"description,omitempty"`
}

func showClaim(t *tracker.Ticket) claim {
	if t == nil {
		return claim{}
	}
	return claim{Claimed: true, LeaseID: t.Claim.LeaseID, ExpiresAt: t.Claim.ExpiresAt, Ticket: new(showTicket(*t)), Description: t.Description}
}

func leaseTools(deps Deps) []tool {
	return []tool{
		define("claim_next", tracker.OpClaimNext, changes,
			"Take a project's most urgent ready ticket, so that nobody else works on it, and get a lease to renew. claimed is false if none is ready.", deps.claimNext),
		define("claim_ticket", tracker.OpClaimTicket, changes,
			"Take one particular ticket, so that nobody else works on it, and get a lease to renew.", deps.claimTicket),
		define("renew_lease", tracker.OpRenewLease, adds,
			"Keep a ticket that you claimed. Call it before expires_at, or the ticket goes back to the queue.", deps.renewLease),
		define("release_lease", tracker.OpReleaseLease, changes,
			"Give up a ticket that you claimed, finished or not.", deps.releaseLease),
	}
}

func (d Deps) claimNext(ctx context.Context, actor core.ActorContext, in claimNext) (claim, error) {
	project, err := d.projectID(ctx, actor, in.Project)
	if err != nil {
		return claim{}, err
	}
	claimed, err := d.Leases.ClaimNext(ctx, actor, tracker.ClaimNext{ProjectID: project, TTLSeconds: core.Given(in.TTLSeconds)})
	return showClaim(claimed), err
}

func (d Deps) claimTicket(ctx context.Context, actor core.ActorContext, in claimTicket) (claim, error) {
	claimed, err := d.Leases.Claim(ctx, actor, tracker.ClaimTicket{Ticket: in.Ticket, TTLSeconds: core.Given(in.TTLSeconds)})
	return showClaim(&claimed), err
}

func (d Deps) renewLease(ctx context.Context, actor core.ActorContext, in renewLease) (claim, error) {
	renewed, err := d.Leases.Renew(ctx, actor, tracker.RenewLease{ID: in.LeaseID, TTLSeconds: core.Given(in.TTLSeconds)})
	return claim{Claimed: true, LeaseID: renewed.Claim.LeaseID, ExpiresAt: renewed.Claim.ExpiresAt}, err
}

func (d Deps) releaseLease(ctx context.Context, actor core.ActorContext, in releaseLease) (ticket, error) {
	released, err := d.Leases.Release(ctx, actor, tracker.ReleaseLease{ID: in.LeaseID, Status: in.Status})
	return showTicket(released), err
}
