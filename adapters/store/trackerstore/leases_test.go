package trackerstore_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) nextReady(reach core.Reach, project tracker.Project) (tracker.Ticket, error) {
	return storetest.Call(f.org, func(ctx context.Context) (tracker.Ticket, error) {
		return f.leases.NextReady(ctx, reach, project.ID, now)
	})
}

func at(priority tracker.Priority) func(*tracker.Ticket) {
	return func(ticket *tracker.Ticket) { ticket.Priority = priority }
}

func TestLeaseRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		ticket := f.addTicket(f.addProject("APP"))
		lease := tracker.Lease{
			ID: storetest.NewID[tracker.LeaseID](), OrgID: f.org.ID, ProjectID: ticket.ProjectID, TicketID: ticket.ID,
			HolderID: storetest.NewID[core.UserID](), TTL: time.Minute,
		}
		storetest.WantComplete(t, lease)
		storetest.Must(t, storetest.Save(f.org, f.leases.Create, lease))

		storetest.CheckFound(t, f.org, f.leases.Get, f.org.Reach(), lease.ID, lease)
		storetest.CheckReach(t, f.org, ticket.ProjectID, lease.ID, tracker.ErrLeaseNotFound, f.leases.Get)

		storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, ticket))
		storetest.CheckMissing(t, f.org, f.leases.Get, f.org.Reach(), lease.ID, tracker.ErrLeaseNotFound)
	})
}

func TestTheQueueIsMostUrgentThenOldest(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, web := f.addProject("APP"), f.addProject("WEB")
		none, low := f.addTicket(app, bare), f.addTicket(app, bare, at("low"))
		lapsed, high := f.addTicket(app, at("high"), claimedUntil(now)), f.addTicket(app, bare, at("high"))
		lapsedLater := f.addTicket(app, at("high"), claimedUntil(earlier))
		raised := f.editTicket(f.addTicket(app, bare), at("urgent"))
		freed := f.block(f.addTicket(app, bare, at("medium")), f.addTicket(web, in("cancelled")))
		f.block(f.addTicket(app, bare, at("urgent")), f.addTicket(web, bare))
		f.addTicket(app, at("urgent"), claimedUntil(later))
		f.addTicket(app, at("urgent"), claimedUntil(later), in("todo"))
		f.addTicket(app, at("urgent"), claimedUntil(earlier), in("in_review"))
		f.addTicket(app, at("urgent"), in("backlog"))

		for name, reach := range storetest.BeyondReach(f.org, app.ID) {
			if _, err := f.nextReady(reach, app); !errors.Is(err, tracker.ErrTicketNotFound) {
				t.Errorf("with %s: error = %v", name, err)
			}
		}
		for _, want := range []tracker.Ticket{raised, lapsed, high, lapsedLater, freed, low, none} {
			got, err := f.nextReady(f.org.Reach(), app)
			storetest.Must(t, err)
			storetest.WantEqual(t, got, want)
			f.editTicket(got, claimedUntil(later))
		}
		_, err := f.nextReady(f.org.Reach(), app)
		storetest.WantError(t, err, tracker.ErrTicketNotFound)
	})
}

func TestListsTreatALapseAsIfItWereStored(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		app, all := f.addProject("APP"), f.org.Reach()
		ready, notReady := tracker.TicketFilter{Ready: core.Set(true)}, tracker.TicketFilter{Ready: core.Set(false)}
		free, held := f.addTicket(app, bare), f.addTicket(app, claimedUntil(later))
		blocked := f.block(f.addTicket(app, bare), held)
		f.checkTickets(all, ready, free)
		f.checkTickets(all, notReady, blocked, held)

		lapsed, movedOn := f.addTicket(app, claimedUntil(now)), f.addTicket(app, claimedUntil(now), in("in_review"))

		f.checkTickets(all, ready, lapsed, free)
		f.checkTickets(all, notReady, movedOn, blocked, held)
		f.checkTickets(all, tracker.TicketFilter{Statuses: []tracker.Status{"todo"}}, lapsed, blocked, free)
		f.checkTickets(all, tracker.TicketFilter{Statuses: []tracker.Status{"in_progress", "in_review"}}, movedOn, held)
	})
}

func TestLapsedClaimsAreFoundInEveryOrg(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		app, neighbour := f.addProject("APP"), f.neighbour()
		ours, theirs := f.addTicket(app, claimedUntil(now)), neighbour.addTicket(neighbour.addProject("APP"), claimedUntil(earlier))
		f.addTicket(app, claimedUntil(later))
		f.addTicket(app)
		want := []tracker.LapsedClaim{{OrgID: ours.OrgID, TicketID: ours.ID}, {OrgID: theirs.OrgID, TicketID: theirs.ID}}

		for limit := 1; limit <= 3; limit++ {
			got, err := trackerstore.NewLapseFinder(f.org.DB).FindLapsed(t.Context(), now, limit)
			storetest.Must(t, err)
			storetest.WantEqual(t, got, want[:min(limit, len(want))])
		}
	})
}
