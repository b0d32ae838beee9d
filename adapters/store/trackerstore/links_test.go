package trackerstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// checkWalk checks that a walk leads from each ticket of a chain to the later ones, and nowhere else.
func (f *fixture) checkWalk(walk func(context.Context, core.OrgID, tracker.TicketID, tracker.TicketID) (bool, error), chain ...tracker.Ticket) {
	f.t.Helper()
	for _, org := range []core.OrgID{f.org.ID, f.org.Neighbour().ID} {
		for i, from := range chain {
			for j, to := range chain {
				got, err := storetest.Read(f.org, func(ctx context.Context) (bool, error) { return walk(ctx, org, from.ID, to.ID) })
				storetest.Must(f.t, err)
				if got != (i < j && org == f.org.ID) {
					f.t.Errorf("in org %s, from %s to %s: %v", org, from.Key, to.Key, got)
				}
			}
		}
	}
}

func TestParents(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, web, all := f.addProject("APP"), f.addProject("WEB"), f.org.Reach()
		top := f.addTicket(app)
		middle := f.addTicket(web, under(top))
		bottom := f.addTicket(app, under(middle))

		f.checkWalk(f.graph.HasAncestor, bottom, middle, top)
		f.checkTickets(all, tracker.TicketFilter{Parent: top.ID.Ref()}, middle)
		f.checkTickets(all, tracker.TicketFilter{Parent: "web-2"}, bottom)
		f.checkTickets(f.org.LimitedTo(app.ID), tracker.TicketFilter{Parent: "web-2"})

		storetest.Must(t, storetest.Save(f.org, f.projects.Delete, web))
		bottom.ParentID = ""
		f.checkTickets(all, tracker.TicketFilter{}, bottom, top)
	})
}

func TestBlockers(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, all := f.addProject("APP"), f.org.Reach()
		last := f.addTicket(f.addProject("WEB"))
		middle := f.block(f.addTicket(app), last)
		first := f.block(f.block(f.addTicket(app), middle), last)

		storetest.CheckFound(t, f.org, f.tickets.Get, all, first.ID.Ref(), first)
		f.checkTickets(all, tracker.TicketFilter{Blocking: first.ID}, middle, last)
		f.checkTickets(f.org.LimitedTo(app.ID), tracker.TicketFilter{Blocking: first.ID}, middle)

		storetest.Must(t, f.org.Write(func(ctx context.Context) error { return f.blockers.Remove(ctx, first, last.ID) }))
		f.checkTickets(all, tracker.TicketFilter{Blocking: first.ID}, middle)
		f.checkWalk(f.graph.WaitsOn, first, middle, last)

		storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, middle))
		first.BlockerIDs = nil
		f.checkTickets(all, tracker.TicketFilter{}, first, last)
		err := f.org.Write(func(ctx context.Context) error { return f.blockers.Add(ctx, first, middle.ID) })
		storetest.WantError(t, err, tracker.ErrTicketNotFound)
	})
}

func TestOnlyAnOpenBlockerBlocks(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		for _, status := range tracker.Statuses() {
			ticket := f.block(f.addTicket(app), f.addTicket(app, in(status)))
			blocked, err := storetest.Read(f.org, func(ctx context.Context) (bool, error) { return f.leases.HasOpenBlocker(ctx, ticket) })
			storetest.Must(t, err)
			storetest.WantEqual(t, blocked, status.Open())
		}
	})
}

func TestTheGraphIsLocked(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		storetest.CheckLock(t, f.org, func(ctx context.Context) (struct{}, error) { return struct{}{}, f.graph.Lock(ctx, f.org.ID) })
	})
}
