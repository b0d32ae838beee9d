package tracker_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) setParent(ref tracker.TicketRef) error {
	return errOf(f.ticketService().Update(f.T.Context(), member, tracker.UpdateTicket{Ticket: ticketRef, Parent: core.Set(ref)}))
}

func TestATicketIsCreatedUnderAParentWithinReach(t *testing.T) {
	f, in := newFixture(t), tracker.CreateTicket{ProjectID: project.ID, Title: "A part", Parent: otherRef}
	f.projects.EXPECT().NextTicketKey(anyCtx, member.Reach(), project.ID).Return(ticket.Key, nil).Times(2)
	f.findOther().Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(errOf(f.ticketService().Create(t.Context(), member, in)), tracker.ErrTicketNotFound, "parent_id")

	f.findOther()
	f.tickets.EXPECT().Create(anyCtx, gomock.Any())
	got, err := f.ticketService().Create(t.Context(), member, in)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.ParentID, otherID)
}

func TestAParentIsSetAndCleared(t *testing.T) {
	f, child := newFixture(t), revised(ticket, func(t *tracker.Ticket) { t.ParentID = otherID })
	f.lockLink(ticket)
	f.graph.EXPECT().HasAncestor(anyCtx, member.OrgID, otherID, ticket.ID)
	f.tickets.EXPECT().Update(anyCtx, ticket, child)
	servicetest.WantSuccess(t, f.setParent(otherRef))

	f.lockTicket(member).Return(child, nil)
	f.tickets.EXPECT().Update(anyCtx, child, revised(child, func(t *tracker.Ticket) { t.ParentID = "" }))
	servicetest.WantSuccess(t, f.setParent(""))

	f.WantAudit(ticketUpdated(member, servicetest.Added("parent_id", quoted(otherID))), ticketUpdated(member, servicetest.Removed("parent_id", quoted(otherID))))
}

func TestAParentIsRefused(t *testing.T) {
	f := newFixture(t)
	f.lockLink(ticket).Return(ticket, nil)
	f.WantFailure(f.setParent(otherRef), tracker.ErrDependencyCycle, "parent_id")

	f.lockLink(ticket)
	f.graph.EXPECT().HasAncestor(anyCtx, member.OrgID, otherID, ticket.ID).Return(true, nil)
	f.WantFailure(f.setParent(otherRef), tracker.ErrDependencyCycle, "parent_id")

	f.lockLink(ticket).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(f.setParent(otherRef), tracker.ErrTicketNotFound, "parent_id")

	f.graph.EXPECT().Lock(anyCtx, member.OrgID).Return(errDisk)
	f.WantFailure(f.setParent(otherRef), core.ErrInternal)
}
