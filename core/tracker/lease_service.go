package tracker

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// LeaseService lets many workers share one queue of tickets: each ticket has at
// most one holder, and comes back by itself when its holder goes quiet.
type LeaseService[L LeaseRepository, T TicketRepository, P ProjectRepository] struct {
	leases   L
	tickets  T
	projects P
	lapses   LapseFinder
	runner   *core.Runner
}

// LeaseDeps is what a [LeaseService] needs besides its repositories.
type LeaseDeps struct {
	Runner *core.Runner
	Lapses LapseFinder
}

// NewLeaseService returns a LeaseService.
func NewLeaseService[L LeaseRepository, T TicketRepository, P ProjectRepository](leases L, tickets T, projects P, deps LeaseDeps) *LeaseService[L, T, P] {
	return &LeaseService[L, T, P]{leases: leases, tickets: tickets, projects: projects, lapses: deps.Lapses, runner: deps.Runner}
}

// Claim takes one open ticket and sets it in progress. Members may. It fails with
// [ErrTicketNotFound], [core.ErrInvalidInput], [ErrTicketNotReady] or, even if the
// holder is the actor, [ErrAlreadyClaimed].
func (s *LeaseService[L, T, P]) Claim(ctx context.Context, actor core.ActorContext, in ClaimTicket) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpClaimTicket, func(ctx context.Context, w *core.Work) (Ticket, error) {
		ticket, err := lockTicket(ctx, w, actor, s.tickets, in.Ticket)
		if err != nil {
			return Ticket{}, err
		}
		ttl, err := checkTTL(in.TTLSeconds, DefaultLeaseTTL)
		if err != nil {
			return Ticket{}, err
		}
		if ticket.isClaimed() {
			return Ticket{}, ErrAlreadyClaimed
		}
		if blocked, err := s.leases.HasOpenBlocker(ctx, ticket); err != nil || blocked || !ticket.Status.Open() {
			return Ticket{}, cmp.Or(err, error(ErrTicketNotReady))
		}
		return s.grant(ctx, w, actor, ticket, ttl)
	})
}

// ClaimNext takes the project's most urgent, then oldest, ready ticket and sets
// it in progress. It returns nil when none is ready. Members may. It fails with
// [ErrProjectNotFound], [core.ErrInvalidInput] or, should the clock step back,
// [ErrAlreadyClaimed].
func (s *LeaseService[L, T, P]) ClaimNext(ctx context.Context, actor core.ActorContext, in ClaimNext) (*Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpClaimNext, func(ctx context.Context, w *core.Work) (*Ticket, error) {
		ttl, err := checkTTL(in.TTLSeconds, DefaultLeaseTTL)
		if err != nil {
			return nil, err
		}
		// Not w.Now: the lease must be dated after any wait for the lock.
		ticket, err := s.leases.NextReady(ctx, actor.Reach(), in.ProjectID, s.runner.Now())
		if errors.Is(err, ErrTicketNotFound) {
			w.Unchanged()
			_, err := s.projects.Get(ctx, actor.Reach(), in.ProjectID)
			return nil, err
		}
		if err != nil {
			return nil, err
		}
		if ticket, err = storeLapse(ctx, w, s.tickets, ticket); err != nil {
			return nil, err
		}
		if ticket.isClaimed() {
			return nil, ErrAlreadyClaimed.WithMessage("the server's clock has stepped back; try again")
		}
		ticket, err = s.grant(ctx, w, actor, ticket, ttl)
		return &ticket, err
	})
}

// Renew extends a live lease. It is not audited, and keeps the ticket's version.
// Only its holder or an admin may. It fails with [ErrLeaseNotFound],
// [core.ErrNotOwner], [ErrLeaseLost] or [core.ErrInvalidInput].
func (s *LeaseService[L, T, P]) Renew(ctx context.Context, actor core.ActorContext, in RenewLease) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpRenewLease, func(ctx context.Context, w *core.Work) (Ticket, error) {
		lease, before, err := s.held(ctx, w, actor, in.ID)
		if err != nil {
			return Ticket{}, err
		}
		ttl, err := checkTTL(in.TTLSeconds, lease.TTL)
		if err != nil {
			return Ticket{}, err
		}
		after := before
		after.Claim.ExpiresAt = w.Now().Add(ttl)
		return after, s.tickets.Update(ctx, before, after)
	})
}

// Release ends a live lease. Only its holder or an admin may. It fails with
// [ErrLeaseNotFound], [core.ErrNotOwner], [ErrLeaseLost] or [core.ErrInvalidInput].
func (s *LeaseService[L, T, P]) Release(ctx context.Context, actor core.ActorContext, in ReleaseLease) (Ticket, error) {
	return core.Write(ctx, s.runner, actor, OpReleaseLease, func(ctx context.Context, w *core.Work) (Ticket, error) {
		_, before, err := s.held(ctx, w, actor, in.ID)
		if err != nil {
			return Ticket{}, err
		}
		after, err := before.released(in.Status, w.Now())
		if err != nil {
			return Ticket{}, err
		}
		return saveTicket(ctx, w, actor, s.tickets, before, after)
	})
}

// SweepDue reports whether [LeaseService.Sweep] has anything to do. Only the operator may.
func (s *LeaseService[L, T, P]) SweepDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	lapsed, err := s.findLapsed(ctx, actor, 1)
	return len(lapsed) > 0, err
}

// Sweep stores and audits the lapse of claims that have run out, in every org.
// Only the operator may.
func (s *LeaseService[L, T, P]) Sweep(ctx context.Context, actor core.ActorContext) error {
	const batchSize = 1000
	lapsed, failure := s.findLapsed(ctx, actor, batchSize)
	for _, claim := range lapsed {
		system := core.SystemActor(claim.OrgID)
		// What was found is only a hint: the claim is judged again under the ticket's lock.
		err := core.Do(ctx, s.runner, system, opSweepClaims, func(ctx context.Context, w *core.Work) error {
			w.Unchanged()
			_, err := lockTicket(ctx, w, system, s.tickets, claim.TicketID.Ref())
			return err
		})
		if !errors.Is(err, ErrTicketNotFound) {
			failure = cmp.Or(failure, err)
		}
	}
	return failure
}

func (s *LeaseService[L, T, P]) findLapsed(ctx context.Context, actor core.ActorContext, limit int) ([]LapsedClaim, error) {
	return core.Read(ctx, s.runner, actor, opSweepClaims, func(ctx context.Context) ([]LapsedClaim, error) {
		return s.lapses.FindLapsed(ctx, s.runner.Now(), limit)
	})
}

func (s *LeaseService[L, T, P]) grant(ctx context.Context, w *core.Work, actor core.ActorContext, ticket Ticket, ttl time.Duration) (Ticket, error) {
	lease := Lease{ID: LeaseID(w.NewID()), OrgID: ticket.OrgID, ProjectID: ticket.ProjectID, TicketID: ticket.ID, HolderID: actor.UserID, TTL: ttl}
	if err := s.leases.Create(ctx, lease); err != nil {
		return Ticket{}, err
	}
	return saveTicket(ctx, w, actor, s.tickets, ticket, ticket.claimed(lease, w.Now()))
}

// held returns a live lease that the actor may use, and its ticket, locked. The
// lease's ID decides, not its holder, so workers that share a key stay apart.
func (s *LeaseService[L, T, P]) held(ctx context.Context, w *core.Work, actor core.ActorContext, id LeaseID) (Lease, Ticket, error) {
	lease, err := s.leases.Get(ctx, actor.Reach(), id)
	if err != nil {
		return Lease{}, Ticket{}, err
	}
	if err := actor.RequireOwnerOrAdmin(lease.HolderID, core.ScopeTrackerAdmin); err != nil {
		return Lease{}, Ticket{}, err
	}
	ticket, err := lockTicket(ctx, w, actor, s.tickets, lease.TicketID.Ref())
	if errors.Is(err, ErrTicketNotFound) || (err == nil && ticket.Claim.LeaseID != id) {
		err = ErrLeaseLost
	}
	return lease, ticket, err
}
