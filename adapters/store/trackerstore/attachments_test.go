package trackerstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) addAttachment(ticket tracker.Ticket) tracker.Attachment {
	f.t.Helper()
	attachment := tracker.Attachment{
		ID: storetest.NewID[tracker.AttachmentID](), OrgID: f.org.ID, ProjectID: ticket.ProjectID, TicketID: ticket.ID,
		UploaderID: storetest.NewID[core.UserID](), FileName: storetest.Prose, MediaType: "text/plain", Size: 1 << 33, SHA256: "digest", CreatedAt: now,
	}
	storetest.Must(f.t, storetest.Save(f.org, f.attachments.Create, attachment))
	return attachment
}

func (f *fixture) checkAttachments(reach core.Reach, ticket tracker.Ticket, want ...tracker.Attachment) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]tracker.Attachment, error) {
		return f.attachments.List(ctx, reach, ticket.ID, window)
	})
}

func TestAttachmentsAreFoundAndListedWithinReach(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app := f.addProject("APP")
		ticket := f.addTicket(app)
		first, second := f.addAttachment(ticket), f.addAttachment(ticket)
		f.addAttachment(f.addTicket(app))

		storetest.WantComplete(t, first)
		storetest.CheckFound(t, f.org, f.attachments.Get, f.org.Reach(), first.ID, first)
		storetest.CheckReach(t, f.org, app.ID, first.ID, tracker.ErrAttachmentNotFound, f.attachments.Get)
		f.checkAttachments(f.org.Reach(), ticket, first, second)
		for _, reach := range storetest.BeyondReach(f.org, app.ID) {
			f.checkAttachments(reach, ticket)
		}
	})
}

func TestAnAttachmentIsDeletedOnceOrWithItsTicket(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		ticket := f.addTicket(f.addProject("APP"))
		doomed, kept := f.addAttachment(ticket), f.addAttachment(ticket)

		results := storetest.Race(8, func(int) error { return storetest.Save(f.org, f.attachments.Delete, doomed) })
		storetest.WantOneWinner(t, results, tracker.ErrAttachmentNotFound)
		f.checkAttachments(f.org.Reach(), ticket, kept)

		storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, ticket))
		f.checkAttachments(f.org.Reach(), ticket)
	})
}
