package tracker

import (
	"cmp"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// The lifetimes of a lease.
const (
	DefaultLeaseTTL = 5 * time.Minute
	MaxLeaseTTL     = time.Hour
)

// LeaseID identifies a lease.
type LeaseID core.ID

// Claim is one member's hold on a ticket. The zero value is no claim.
type Claim struct {
	LeaseID   LeaseID
	HolderID  core.UserID
	ExpiresAt time.Time
}

// Lease records that a ticket was claimed. It is live for as long as the ticket's
// claim names it.
type Lease struct {
	ID        LeaseID
	OrgID     core.OrgID
	ProjectID core.ProjectID
	TicketID  TicketID
	HolderID  core.UserID
	// TTL is what a renewal adds unless it says otherwise.
	TTL time.Duration
}

// LapsedClaim locates a ticket whose claim has run out.
type LapsedClaim struct {
	OrgID    core.OrgID
	TicketID TicketID
}

// ClaimTicket is the input of [LeaseService.Claim].
type ClaimTicket struct {
	Ticket     TicketRef
	TTLSeconds core.Optional[int]
}

// ClaimNext is the input of [LeaseService.ClaimNext].
type ClaimNext struct {
	ProjectID  core.ProjectID
	TTLSeconds core.Optional[int]
}

// RenewLease is the input of [LeaseService.Renew].
type RenewLease struct {
	ID LeaseID
	// TTLSeconds counts from now, and defaults to that of the claim.
	TTLSeconds core.Optional[int]
}

// ReleaseLease is the input of [LeaseService.Release].
type ReleaseLease struct {
	ID LeaseID
	// Status is where the ticket goes. By default one in progress returns to todo.
	Status Status
}

// QueueOrder compares tickets as claim-next does: the most urgent, then the oldest, comes first.
func QueueOrder(a, b Ticket) int {
	urgency := func(t Ticket) int { return slices.Index(Priorities(), t.Priority) }
	return cmp.Or(cmp.Compare(urgency(b), urgency(a)), cmp.Compare(a.ID, b.ID))
}

func checkTTL(seconds core.Optional[int], fallback time.Duration) (time.Duration, error) {
	var check core.Check
	checked := check.Between("ttl_seconds", seconds.Or(int(fallback.Seconds())), 1, int(MaxLeaseTTL.Seconds()))
	return time.Duration(checked) * time.Second, check.Err()
}

func (t Ticket) isClaimed() bool { return t.Claim.LeaseID != "" }

// asOf returns the ticket without a claim that has lapsed. The result does not
// depend on when that is noticed, so readers see just what will be stored.
func (t Ticket) asOf(now time.Time) Ticket {
	if !t.isClaimed() || now.Before(t.Claim.ExpiresAt) {
		return t
	}
	return t.unclaimed().revised(t.Claim.ExpiresAt)
}

// unclaimed leaves alone a status that the holder has already moved on.
func (t Ticket) unclaimed() Ticket {
	t.Claim = Claim{}
	if t.Status == StatusInProgress {
		t.Status = StatusTodo
	}
	return t
}

func (t Ticket) claimed(lease Lease, now time.Time) Ticket {
	t.Status, t.Claim = StatusInProgress, Claim{LeaseID: lease.ID, HolderID: lease.HolderID, ExpiresAt: now.Add(lease.TTL)}
	return t.revised(now)
}

func (t Ticket) released(status Status, now time.Time) (Ticket, error) {
	t = t.unclaimed()
	t.Status = cmp.Or(core.Fold(status), t.Status)
	return t.revised(now).checked()
}

// movedBy returns a ticket whose status the actor changes. Only the holder's move
// keeps a claim; an admin's ends it, so that the holder learns to stop.
func (t Ticket) movedBy(actor core.ActorContext) (Ticket, error) {
	if !t.isClaimed() || t.Claim.HolderID == actor.UserID {
		return t, nil
	}
	if actor.RequireOwnerOrAdmin(t.Claim.HolderID, core.ScopeTrackerAdmin) != nil {
		return Ticket{}, ErrAlreadyClaimed.WithMessage("while a ticket is claimed, only its holder or an admin may move it")
	}
	t.Claim = Claim{}
	return t, nil
}
