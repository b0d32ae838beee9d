package tracker_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestARepositoryGetsTheFilterInItsStoredForm(t *testing.T) {
	f := newFixture(t)
	given := tracker.TicketFilter{ProjectID: project.ID, AssigneeID: agent.UserID, Statuses: []tracker.Status{" TODO", "done", "todo"}, Label: " Bug "}
	want := tracker.TicketFilter{ProjectID: project.ID, AssigneeID: agent.UserID, Statuses: []tracker.Status{"done", "todo"}, Label: "bug"}
	f.tickets.EXPECT().List(anyCtx, viewer.Reach(), want, now, gomock.Any())

	_, err := f.ticketService().List(t.Context(), viewer, given, core.PageRequest{})

	servicetest.WantSuccess(t, err)
}

func TestABadFilterIsRefused(t *testing.T) {
	tests := map[string]struct {
		filter tracker.TicketFilter
		want   error
		field  string
	}{
		"unknown statuses, named once": {tracker.TicketFilter{Statuses: []tracker.Status{"todo", "open", "closed"}}, core.ErrInvalidInput, "status"},
		"a search that is too long":    {tracker.TicketFilter{Search: strings.Repeat("語", 201)}, core.ErrInvalidContent, "q"},
		"NUL in the label":             {tracker.TicketFilter{Label: "bug\x00"}, core.ErrInvalidContent, "label"},
		"invalid UTF-8 in the label":   {tracker.TicketFilter{Label: "bug\xff"}, core.ErrInvalidContent, "label"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)

			_, err := f.ticketService().List(t.Context(), viewer, tt.filter, core.PageRequest{})

			f.WantFailure(err, tt.want, tt.field)
		})
	}
}
