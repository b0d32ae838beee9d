package trackerstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestAProjectHasOneImportWhoseBatchesComeBackInOrder(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		imports, project := trackerstore.NewImports(f.org.DB), f.addProject("APP")
		job := tracker.Import{ID: storetest.NewID[core.ID](), OrgID: f.org.ID, ProjectID: project.ID, Accepted: true, Staged: 2, Stored: 1, TouchedAt: now}
		second := job
		second.ID = storetest.NewID[core.ID]()

		storetest.Must(t, storetest.Save(f.org, imports.Create, job))

		storetest.WantError(t, storetest.Save(f.org, imports.Create, second), tracker.ErrImportInProgress)
		storetest.CheckReach(t, f.org, project.ID, project.ID, tracker.ErrImportNotFound, imports.Get, imports.GetForUpdate)
		for cutoff, want := range map[int][]tracker.Import{9: {}, 10: {job}} {
			found, err := trackerstore.NewImportFinder(f.org.DB).FindUntouchedSince(t.Context(), storetest.Time(cutoff))
			storetest.Must(t, err)
			storetest.WantEqual(t, found, want)
		}
		batches := []tracker.ImportBatch{{Blocked: []tracker.Ticket{f.newTicket(project)}}, {Tickets: []tracker.Imported[tracker.Ticket]{{Entity: f.newTicket(project), Origin: "o"}}}}
		for _, batch := range batches {
			job.Staged += 8
			storetest.Must(t, f.org.Write(func(ctx context.Context) error { return imports.Stage(ctx, job, batch) }))
		}
		for _, want := range batches {
			var got tracker.ImportBatch
			storetest.Must(t, f.org.Write(func(ctx context.Context) (err error) {
				got, err = imports.Unstage(ctx, job)
				return err
			}))
			storetest.WantEqual(t, got, want)
		}
	})
}

func TestABatchLeavesOutWhatRefersToADeletedTicket(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		imports, project, gone := trackerstore.NewImports(f.org.DB), f.addProject("APP"), storetest.NewID[tracker.TicketID]()
		held, orphan := f.addTicket(project), f.newTicket(project)
		orphan.ParentID = gone
		on := func(ticket tracker.TicketID) tracker.Imported[tracker.Comment] {
			return tracker.Imported[tracker.Comment]{Origin: tracker.Origin(ticket), Entity: tracker.Comment{
				ID: storetest.NewID[tracker.CommentID](), OrgID: f.org.ID, ProjectID: project.ID, TicketID: ticket, Body: "zebra",
			}}
		}
		var holdings tracker.Holdings
		var found []tracker.Ticket

		storetest.Must(t, f.org.Write(func(ctx context.Context) error {
			err := imports.Insert(ctx, f.org.ID, tracker.ImportBatch{
				Tickets:  []tracker.Imported[tracker.Ticket]{{Entity: orphan, Origin: "o", Digest: "d"}},
				Comments: []tracker.Imported[tracker.Comment]{on(gone), on(held.ID), on(orphan.ID)},
				Blocked:  []tracker.Ticket{{ID: orphan.ID, BlockerIDs: []tracker.TicketID{gone, held.ID}}, {ID: gone, BlockerIDs: []tracker.TicketID{held.ID}}},
			})
			if err == nil {
				holdings, err = imports.Holdings(ctx, project)
			}
			if err == nil {
				found, err = f.tickets.List(ctx, core.SystemActor(f.org.ID).Reach(), tracker.TicketFilter{Search: "zebra"}, now, core.Window{Size: 9})
			}
			return err
		}))

		orphan.ParentID, orphan.BlockerIDs = "", []tracker.TicketID{held.ID}
		storetest.WantEqual(t, found, []tracker.Ticket{orphan, held})
		storetest.WantEqual(t, len(holdings.Origins), 2)
		storetest.WantEqual(t, holdings.Tickets, []tracker.HeldTicket{
			{ID: held.ID, Number: 1, Version: 1, CreatedAt: held.CreatedAt},
			{ID: orphan.ID, Number: 2, Version: 1, CreatedAt: held.CreatedAt, Origin: "o", Digest: "d", ImportedVersion: 1},
		})
	})
}
