package tracker_test

import (
	"slices"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestActivityLeavesOutCredentialsAndTheTextOfComments(t *testing.T) {
	f := newFixture(t)
	stored := []core.AuditEntry{
		servicetest.Entry(reporter, core.ActionDelete, "comment", comment.ID, servicetest.Removed("body", `"A secret"`)), ticketUpdated(agent, backToTodo...),
	}
	want := slices.Clone(stored)
	want[0].CredentialID, want[0].Changes, want[1].CredentialID = "", nil, ""
	f.findTicket(viewer)
	f.log.EXPECT().List(anyCtx, viewer.Reach(), core.AuditFilter{About: core.ID(ticket.ID)}, gomock.Any()).Return(stored, nil)

	page, err := f.activityService().List(t.Context(), viewer, ticketRef, core.PageRequest{})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, page.Items, want)
}

func TestActivityIsOnlyForThoseWhoCanReadTheTicket(t *testing.T) {
	f, actor := newFixture(t), limitedTo(viewer)
	f.findTicket(actor).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)

	f.WantFailure(errOf(f.activityService().List(t.Context(), actor, ticketRef, core.PageRequest{})), tracker.ErrTicketNotFound)
}
