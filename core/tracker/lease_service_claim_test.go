package tracker_test

import (
	"context"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func claimedBy(holder core.ActorContext) core.AuditEntry {
	return ticketUpdated(holder, servicetest.Changed("status", `"todo"`, `"in_progress"`), servicetest.Added("claimed_by", quoted(holder.UserID)))
}

func (f *fixture) nextReady() *gomock.Call {
	return f.leases.EXPECT().NextReady(anyCtx, member.Reach(), project.ID, now).Return(ticket, nil)
}

func (f *fixture) claimNext() (*tracker.Ticket, error) {
	return f.leaseService().ClaimNext(f.T.Context(), member, tracker.ClaimNext{ProjectID: project.ID})
}

func TestClaimGrantsALease(t *testing.T) {
	for ttl, seconds := range map[time.Duration]core.Optional[int]{5 * time.Minute: {}, time.Second: core.Set(1), time.Hour: core.Set(3600)} {
		f, granted := newFixture(t), lease
		granted.ID, granted.TTL = firstID, ttl
		want := revised(heldUntil(now.Add(ttl)), func(t *tracker.Ticket) { t.Claim.LeaseID = firstID })
		f.lockTicket(agent)
		f.leases.EXPECT().HasOpenBlocker(anyCtx, ticket)
		f.leases.EXPECT().Create(anyCtx, granted)
		f.tickets.EXPECT().Update(anyCtx, ticket, want)

		got, err := f.leaseService().Claim(t.Context(), agent, tracker.ClaimTicket{Ticket: ticketRef, TTLSeconds: seconds})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(claimedBy(agent))
	}
}

func TestClaimIsRefused(t *testing.T) {
	for name, tt := range map[string]struct {
		stored                 tracker.Ticket
		blocked                bool
		lookup, blockers, want error
	}{
		"even to its holder":        {stored: held, want: tracker.ErrAlreadyClaimed},
		"when it is closed":         {stored: tracker.Ticket{Status: tracker.StatusCancelled}, want: tracker.ErrTicketNotReady},
		"when it is blocked":        {stored: ticket, blocked: true, want: tracker.ErrTicketNotReady},
		"when it is not found":      {lookup: tracker.ErrTicketNotFound, want: tracker.ErrTicketNotFound},
		"when blockers are unknown": {stored: ticket, blockers: errDisk, want: core.ErrInternal},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.lockTicket(agent).Return(tt.stored, tt.lookup)
			f.leases.EXPECT().HasOpenBlocker(anyCtx, tt.stored).Return(tt.blocked, tt.blockers).MaxTimes(1)

			f.WantFailure(errOf(f.leaseService().Claim(t.Context(), agent, tracker.ClaimTicket{Ticket: ticketRef})), tt.want)
		})
	}
}

func TestATermOutOfRangeIsRefused(t *testing.T) {
	for _, seconds := range []int{-1, 0, 3601, 1 << 30} {
		f, ctx, ttl := newFixture(t), t.Context(), core.Set(seconds)
		f.lockTicket(agent)
		f.findLease(held, nil)

		f.WantFailure(errOf(f.leaseService().Claim(ctx, agent, tracker.ClaimTicket{Ticket: ticketRef, TTLSeconds: ttl})), core.ErrInvalidInput, "ttl_seconds")
		f.WantFailure(errOf(f.leaseService().ClaimNext(ctx, agent, tracker.ClaimNext{TTLSeconds: ttl})), core.ErrInvalidInput, "ttl_seconds")
		f.WantFailure(errOf(f.leaseService().Renew(ctx, agent, tracker.RenewLease{ID: lease.ID, TTLSeconds: ttl})), core.ErrInvalidInput, "ttl_seconds")
	}
}

func TestClaimNext(t *testing.T) {
	t.Run("takes over a claim that has run out", func(t *testing.T) {
		f := newFixture(t)
		f.nextReady().Return(lapsed, nil)
		f.tickets.EXPECT().Update(anyCtx, lapsed, freed)
		f.leases.EXPECT().Create(anyCtx, gomock.Any())
		f.tickets.EXPECT().Update(anyCtx, freed, gomock.Any())

		servicetest.WantSuccess(t, errOf(f.claimNext()))

		f.WantAudit(ticketUpdated(system, backToTodo...), claimedBy(member))
	})

	t.Run("counts the lease from when it got the lock", func(t *testing.T) {
		f := newFixture(t)
		f.nextReady().Do(func(context.Context, core.Reach, core.ProjectID, time.Time) { f.Clock.Advance(time.Minute) })
		f.leases.EXPECT().Create(anyCtx, gomock.Any())
		f.tickets.EXPECT().Update(anyCtx, ticket, gomock.Any())

		got, err := f.claimNext()

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Claim.ExpiresAt, now.Add(time.Minute+tracker.DefaultLeaseTTL))
	})

	t.Run("takes no claim that is live again, as when the clock steps back", func(t *testing.T) {
		f := newFixture(t)
		f.nextReady().Return(lapsed, nil).Do(func(context.Context, core.Reach, core.ProjectID, time.Time) { f.Clock.Advance(-time.Second) })

		f.WantFailure(errOf(f.claimNext()), tracker.ErrAlreadyClaimed)
	})

	t.Run("tells an empty queue from a project that is not found", func(t *testing.T) {
		for _, want := range []error{nil, tracker.ErrProjectNotFound} {
			f := newFixture(t)
			f.nextReady().Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
			f.projects.EXPECT().Get(anyCtx, member.Reach(), project.ID).Return(project, want)

			got, err := f.claimNext()

			f.WantFailure(err, want)
			servicetest.WantEqual(t, got, nil)
		}
	})

	t.Run("fails with any repository", func(t *testing.T) {
		f := newFixture(t)
		f.nextReady().Return(tracker.Ticket{}, errDisk)
		f.nextReady().Return(lapsed, nil)
		f.tickets.EXPECT().Update(anyCtx, lapsed, freed).Return(errDisk)
		f.nextReady()
		f.leases.EXPECT().Create(anyCtx, gomock.Any()).Return(errDisk)

		for range 3 {
			f.WantFailure(errOf(f.claimNext()), core.ErrInternal)
		}
	})
}
