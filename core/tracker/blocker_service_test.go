package tracker_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const (
	otherID  tracker.TicketID  = "0T1CKET0000000000000000002"
	otherRef tracker.TicketRef = "WEB-7"
)

var blocking = tracker.Blocking{Ticket: ticketRef, Blocker: otherRef}

func waitingOn(blockers ...tracker.TicketID) tracker.Ticket {
	waiting := ticket
	waiting.BlockerIDs = blockers
	return waiting
}

// lockLink expects the graph's lock, then the ticket's, and then a look for the other ticket.
func (f *fixture) lockLink(stored tracker.Ticket) *gomock.Call {
	locked := f.lockTicket(member).Return(stored, nil).After(f.graph.EXPECT().Lock(anyCtx, member.OrgID))
	return f.findOther().After(locked)
}

func (f *fixture) findOther() *gomock.Call {
	return f.tickets.EXPECT().Get(anyCtx, member.Reach(), otherRef).Return(tracker.Ticket{ID: otherID}, nil)
}

func TestAddBlocker(t *testing.T) {
	t.Run("keeps the blockers sorted", func(t *testing.T) {
		f, before := newFixture(t), waitingOn("9")
		want := revised(waitingOn(otherID, "9"), func(*tracker.Ticket) {})
		f.lockLink(before)
		f.graph.EXPECT().WaitsOn(anyCtx, member.OrgID, otherID, ticket.ID)
		f.blockers.EXPECT().Add(anyCtx, want, otherID)
		f.tickets.EXPECT().Update(anyCtx, before, want)

		servicetest.WantSuccess(t, errOf(f.blockerService().Add(t.Context(), member, blocking)))

		f.WantAudit(ticketUpdated(member, servicetest.Changed("blocker_ids", `["9"]`, "["+quoted(otherID)+`,"9"]`)))
	})

	for name, tt := range map[string]struct {
		stored          tracker.Ticket
		cycle           bool
		walk, add, want error
	}{
		"changes nothing the second time": {stored: waitingOn(otherID)},
		"refuses the ticket itself":       {stored: tracker.Ticket{ID: otherID}, want: tracker.ErrDependencyCycle},
		"refuses a cycle":                 {stored: ticket, cycle: true, want: tracker.ErrDependencyCycle},
		"refuses the 101st":               {stored: waitingOn(make([]tracker.TicketID, 100)...), want: tracker.ErrTooManyBlockers},
		"fails with the graph":            {stored: ticket, walk: errDisk, want: core.ErrInternal},
		"fails if the blocker has gone":   {stored: ticket, add: tracker.ErrTicketNotFound, want: tracker.ErrTicketNotFound},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.lockLink(tt.stored)
			f.graph.EXPECT().WaitsOn(anyCtx, member.OrgID, otherID, ticket.ID).Return(tt.cycle, tt.walk).MaxTimes(1)
			if tt.add != nil {
				f.blockers.EXPECT().Add(anyCtx, gomock.Any(), otherID).Return(tt.add)
			}

			f.WantFailure(errOf(f.blockerService().Add(t.Context(), member, blocking)), tt.want)
		})
	}
}

func TestRemoveBlocker(t *testing.T) {
	f, before := newFixture(t), waitingOn(otherID)
	remove := func() error { return f.blockerService().Remove(t.Context(), member, blocking) }

	f.graph.EXPECT().Lock(anyCtx, member.OrgID).Return(errDisk)
	f.WantFailure(remove(), core.ErrInternal)

	f.lockTicket(member).Return(tracker.Ticket{}, tracker.ErrTicketNotFound).After(f.graph.EXPECT().Lock(anyCtx, member.OrgID))
	f.WantFailure(remove(), tracker.ErrTicketNotFound)

	f.lockLink(before).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(remove(), tracker.ErrTicketNotFound, "other")

	f.lockLink(before)
	f.blockers.EXPECT().Remove(anyCtx, before, otherID).Return(errDisk)
	f.WantFailure(remove(), core.ErrInternal)

	f.lockLink(before)
	f.blockers.EXPECT().Remove(anyCtx, before, otherID)
	f.tickets.EXPECT().Update(anyCtx, before, freed)
	servicetest.WantSuccess(t, remove())

	f.lockLink(freed)
	servicetest.WantSuccess(t, remove())
	f.WantAudit(ticketUpdated(member, servicetest.Removed("blocker_ids", "["+quoted(otherID)+"]")))
}

func TestListBlockers(t *testing.T) {
	f := newFixture(t)
	list := func(page core.PageRequest) (core.Page[tracker.Ticket], error) {
		return f.blockerService().List(t.Context(), viewer, ticketRef, page)
	}
	f.findTicket(viewer).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(errOf(list(core.PageRequest{})), tracker.ErrTicketNotFound)

	f.findTicket(viewer).AnyTimes()
	servicetest.WantPaging(f.Fixture, tracker.Ticket{ID: otherID}, tracker.Ticket{ID: firstID}, core.ID(otherID), func(window core.Window, rows []tracker.Ticket) {
		f.tickets.EXPECT().List(anyCtx, viewer.Reach(), tracker.TicketFilter{Blocking: ticket.ID}, now, window).Return(rows, nil)
	}, list)
}
