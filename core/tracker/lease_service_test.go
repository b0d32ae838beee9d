package tracker_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// findLease expects the lease to be read, and answers for its ticket.
func (f *fixture) findLease(stored tracker.Ticket, err error) {
	f.leases.EXPECT().Get(anyCtx, agent.Reach(), lease.ID).Return(lease, nil)
	f.tickets.EXPECT().GetForUpdate(anyCtx, agent.Reach(), ticket.ID.Ref()).Return(stored, err).MaxTimes(1)
}

func TestRenewCountsFromNowAndLeavesNoTrace(t *testing.T) {
	for ttl, seconds := range map[time.Duration]core.Optional[int]{lease.TTL: {}, time.Hour: core.Set(3600)} {
		f, want := newFixture(t), heldUntil(now.Add(ttl))
		f.findLease(held, nil)
		f.tickets.EXPECT().Update(anyCtx, held, want)

		got, err := f.leaseService().Renew(t.Context(), agent, tracker.RenewLease{ID: lease.ID, TTLSeconds: seconds})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit()
	}
}

func TestRelease(t *testing.T) {
	t.Run("by an admin returns the ticket to todo", func(t *testing.T) {
		f := newFixture(t)
		f.findLease(held, nil)
		f.tickets.EXPECT().Update(anyCtx, held, freed)

		servicetest.WantSuccess(t, errOf(f.leaseService().Release(t.Context(), admin, tracker.ReleaseLease{ID: lease.ID})))

		f.WantAudit(ticketUpdated(admin, backToTodo...))
	})

	t.Run("moves it to a status", func(t *testing.T) {
		f := newFixture(t)
		f.findLease(held, nil)
		f.tickets.EXPECT().Update(anyCtx, held, revised(ticket, func(t *tracker.Ticket) { t.Status = tracker.StatusDone }))

		servicetest.WantSuccess(t, errOf(f.leaseService().Release(t.Context(), agent, tracker.ReleaseLease{ID: lease.ID, Status: " Done"})))
	})

	t.Run("refuses an unknown status", func(t *testing.T) {
		f := newFixture(t)
		f.findLease(held, nil)

		f.WantFailure(errOf(f.leaseService().Release(t.Context(), agent, tracker.ReleaseLease{ID: lease.ID, Status: "over"})), core.ErrInvalidInput, "status")
	})
}

func TestRenewAndReleaseFailAlike(t *testing.T) {
	reclaimed := held
	reclaimed.Claim.LeaseID = firstID
	for name, tt := range map[string]struct {
		actor   core.ActorContext
		arrange func(*fixture)
		want    error
	}{
		"for another member":              {member, func(f *fixture) { f.findLease(held, nil) }, core.ErrNotOwner},
		"after a release":                 {agent, func(f *fixture) { f.findLease(ticket, nil) }, tracker.ErrLeaseLost},
		"when the holder has a new lease": {agent, func(f *fixture) { f.findLease(reclaimed, nil) }, tracker.ErrLeaseLost},
		"when the ticket has just gone":   {agent, func(f *fixture) { f.findLease(tracker.Ticket{}, tracker.ErrTicketNotFound) }, tracker.ErrLeaseLost},
		"when the lease has run out": {agent, func(f *fixture) {
			f.findLease(lapsed, nil)
			f.tickets.EXPECT().Update(anyCtx, lapsed, freed)
		}, tracker.ErrLeaseLost},
		"when the lease is not found": {agent, func(f *fixture) {
			f.leases.EXPECT().Get(anyCtx, agent.Reach(), lease.ID).Return(tracker.Lease{}, tracker.ErrLeaseNotFound)
		}, tracker.ErrLeaseNotFound},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			tt.arrange(f)
			f.WantFailure(errOf(f.leaseService().Renew(t.Context(), tt.actor, tracker.RenewLease{ID: lease.ID})), tt.want)
			tt.arrange(f)
			f.WantFailure(errOf(f.leaseService().Release(t.Context(), tt.actor, tracker.ReleaseLease{ID: lease.ID})), tt.want)
		})
	}
}

func TestSweepJudgesEachClaimAgainAndOutlastsAFailure(t *testing.T) {
	for lookup, want := range map[error]error{tracker.ErrTicketNotFound: nil, errDisk: core.ErrInternal} {
		f := newFixture(t)
		f.lapses.EXPECT().FindLapsed(anyCtx, now, gomock.Any()).Return([]tracker.LapsedClaim{
			{OrgID: mocks.OrgID, TicketID: "failing"}, {OrgID: mocks.OrgID, TicketID: "renewed"}, {OrgID: mocks.OrgID, TicketID: ticket.ID},
		}, nil)
		f.tickets.EXPECT().GetForUpdate(anyCtx, system.Reach(), tracker.TicketRef("failing")).Return(tracker.Ticket{}, lookup)
		f.tickets.EXPECT().GetForUpdate(anyCtx, system.Reach(), tracker.TicketRef("renewed")).Return(held, nil)
		f.tickets.EXPECT().GetForUpdate(anyCtx, system.Reach(), ticket.ID.Ref()).Return(lapsed, nil)
		f.tickets.EXPECT().Update(anyCtx, lapsed, freed)

		servicetest.WantError(t, f.leaseService().Sweep(t.Context(), core.SystemActor(core.InstallationOrgID)), want)

		f.WantAudit(ticketUpdated(system, backToTodo...))
	}
}

func TestASweepIsDueWhileAClaimHasRunOut(t *testing.T) {
	for want, found := range map[bool][]tracker.LapsedClaim{false: nil, true: {{TicketID: ticket.ID}}} {
		f := newFixture(t)
		f.lapses.EXPECT().FindLapsed(anyCtx, now, 1).Return(found, nil)

		due, err := f.leaseService().SweepDue(t.Context(), system)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, due, want)
	}
}
