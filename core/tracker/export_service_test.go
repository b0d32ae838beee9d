package tracker_test

import (
	"slices"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/trackermock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestExportNamesPeopleAndTheLinksWithinReachPageByPage(t *testing.T) {
	f, exports := newFixture(t), trackermock.NewMockExportRepository(gomock.NewController(t))
	linked := ticket
	linked.ParentID, linked.BlockerIDs, linked.AssigneeID, linked.ImportedAssignee = "P", []tracker.TicketID{"HIDDEN", "P"}, "", "Outsider"
	f.projects.EXPECT().Get(anyCtx, viewer.Reach(), project.ID).Return(project, nil).Times(2)
	exports.EXPECT().Tickets(anyCtx, project, 0, 200).Return(slices.Repeat([]tracker.Ticket{linked}, 200), nil).Times(2)
	exports.EXPECT().Tickets(anyCtx, project, 12, 200)
	exports.EXPECT().Keys(anyCtx, viewer.Reach(), linked.BlockerIDs).Return(map[tracker.TicketID]tracker.TicketKey{"P": {Project: "WEB", Number: 1}}, nil).Times(2)
	exports.EXPECT().Comments(anyCtx, project.OrgID, gomock.Any()).Return([]tracker.Comment{comment}, nil).Times(2)
	var got []tracker.TicketRecord

	err := f.exportService(exports).Tickets(t.Context(), viewer, project.ID, func(r tracker.TicketRecord) error {
		got = append(got, r)
		return nil
	})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, slices.Repeat([]tracker.TicketRecord{{
		Key: "APP-12", Number: 12, Title: "Fix login", Description: "It hangs", Status: "todo", Priority: "high", Labels: ticket.Labels,
		Reporter: roster[member.UserID], Assignee: tracker.Person{Name: "Outsider"}, DueDate: "2030-02-01", Parent: "WEB-1", Blockers: []string{"WEB-1"},
		Comments:  []tracker.CommentRecord{{Author: tracker.Person{Name: "Former member"}, Body: "Seen twice", CreatedAt: yesterday}},
		CreatedAt: yesterday, UpdatedAt: yesterday,
	}}, 200))
	err = f.exportService(exports).Tickets(t.Context(), viewer, project.ID, func(tracker.TicketRecord) error { return errDisk })
	f.WantFailure(err, core.ErrInternal)
}
