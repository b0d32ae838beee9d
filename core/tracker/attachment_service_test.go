package tracker_test

import (
	"encoding/json"
	"io"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// attachment is the reporter's file, which holds "abc".
var attachment = tracker.Attachment{
	ID: firstID, OrgID: mocks.OrgID, ProjectID: project.ID, TicketID: ticket.ID, UploaderID: reporter.UserID, FileName: "../名前.txt",
	MediaType: "text/plain", Size: 3, SHA256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", CreatedAt: now,
}

var (
	itsBlob  = tracker.DiscardBlobs{ProjectID: project.ID, TicketID: ticket.ID, AttachmentID: attachment.ID}
	blobPath = pathOf(string(project.ID), string(ticket.ID), firstID)
)

func pathOf(ids ...string) tracker.BlobPath {
	return tracker.BlobPath(string(mocks.OrgID) + "/" + strings.Join(ids, "/"))
}

func (f *fixture) findAttachment() *gomock.Call {
	return f.attachments.EXPECT().Get(anyCtx, viewer.Reach(), attachment.ID).Return(attachment, nil)
}

// wantDiscard asserts the one job that was committed.
func (f *fixture) wantDiscard(notBefore time.Time, blobs tracker.DiscardBlobs) {
	f.T.Helper()
	payload, err := json.Marshal(blobs)
	servicetest.WantSuccess(f.T, err)
	servicetest.WantEqual(f.T, f.Enqueued(), []core.Job{{Kind: "tracker.discard-blobs", OrgID: mocks.OrgID, Payload: payload, NotBefore: notBefore}})
}

func attachmentEntry(by core.ActorContext, action core.Action, change func(field, value string) core.Change) core.AuditEntry {
	return servicetest.Entry(by, action, "attachment", attachment.ID,
		change("filename", quoted(attachment.FileName)), change("size", "3"), change("sha256", quoted(attachment.SHA256)),
	).InProject(project.ID).Under("ticket", core.ID(ticket.ID))
}

func TestGetAndDownloadAttachment(t *testing.T) {
	f, content := newFixture(t), io.NopCloser(strings.NewReader("abc"))
	f.findAttachment().Times(2)
	f.blobs.EXPECT().Open(anyCtx, blobPath).Return(content, nil)

	got, err := f.attachmentService().Get(t.Context(), viewer, attachment.ID)
	servicetest.WantSuccess(t, err)
	opened, err := f.attachmentService().Download(t.Context(), viewer, attachment.ID)
	servicetest.WantSuccess(t, err)

	servicetest.WantEqual(t, got, attachment)
	servicetest.WantEqual(t, opened == tracker.Download{Attachment: attachment, Content: content}, true)
}

func TestDownloadTellsADeletedFileFromALostOne(t *testing.T) {
	f := newFixture(t)
	download := func() error { return errOf(f.attachmentService().Download(t.Context(), viewer, attachment.ID)) }
	f.blobs.EXPECT().Open(anyCtx, blobPath).Return(nil, fs.ErrNotExist).Times(2)

	f.findAttachment().Times(3)
	f.WantFailure(download(), tracker.ErrStorageUnavailable)

	f.findAttachment().Return(tracker.Attachment{}, tracker.ErrAttachmentNotFound).Times(2)
	f.WantFailure(download(), tracker.ErrAttachmentNotFound)
	f.WantFailure(download(), tracker.ErrAttachmentNotFound)
}

func TestListAttachments(t *testing.T) {
	f := newFixture(t)
	list := func(page core.PageRequest) (core.Page[tracker.Attachment], error) {
		return f.attachmentService().List(t.Context(), viewer, ticketRef, page)
	}
	f.findTicket(viewer).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(errOf(list(core.PageRequest{})), tracker.ErrTicketNotFound)

	f.findTicket(viewer).AnyTimes()
	servicetest.WantPaging(f.Fixture, attachment, tracker.Attachment{ID: "next"}, firstID, func(window core.Window, rows []tracker.Attachment) {
		f.attachments.EXPECT().List(anyCtx, viewer.Reach(), ticket.ID, window).Return(rows, nil)
	}, list)
}

func TestTheUploaderOrAnAdminDeletesAnAttachment(t *testing.T) {
	for _, actor := range []core.ActorContext{reporter, admin} {
		f := newFixture(t)
		f.findAttachment().Return(tracker.Attachment{}, tracker.ErrAttachmentNotFound)
		f.WantFailure(f.attachmentService().Delete(t.Context(), actor, attachment.ID), tracker.ErrAttachmentNotFound)

		f.findAttachment().Times(2)
		f.WantFailure(f.attachmentService().Delete(t.Context(), member, attachment.ID), core.ErrNotOwner)

		f.attachments.EXPECT().Delete(anyCtx, attachment)
		servicetest.WantSuccess(t, f.attachmentService().Delete(t.Context(), actor, attachment.ID))
		f.WantAudit(attachmentEntry(actor, core.ActionDelete, servicetest.Removed))
		f.wantDiscard(time.Time{}, itsBlob)
	}
}

func TestDiscardBlobs(t *testing.T) {
	for name, tt := range map[string]struct {
		job                   tracker.DiscardBlobs
		removes               tracker.BlobPath
		lookup, removal, want error
	}{
		"of a project":             {job: tracker.DiscardBlobs{ProjectID: project.ID}, removes: pathOf(string(project.ID))},
		"of a ticket":              {job: tracker.DiscardBlobs{ProjectID: project.ID, TicketID: ticket.ID}, removes: pathOf(string(project.ID), string(ticket.ID))},
		"of no attachment":         {job: itsBlob, lookup: tracker.ErrAttachmentNotFound, removes: blobPath},
		"spares one in use":        {job: itsBlob},
		"spares one in doubt":      {job: itsBlob, lookup: errDisk, want: core.ErrInternal},
		"fails with the store":     {job: itsBlob, lookup: tracker.ErrAttachmentNotFound, removes: blobPath, removal: errDisk, want: tracker.ErrStorageUnavailable},
		"refuses the whole org":    {want: core.ErrInvalidInput},
		"refuses a path for an ID": {job: tracker.DiscardBlobs{ProjectID: project.ID, TicketID: ".."}, want: core.ErrInvalidInput},
		"refuses a gap":            {job: tracker.DiscardBlobs{ProjectID: project.ID, AttachmentID: firstID}, want: core.ErrInvalidInput},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findAttachment().Return(attachment, tt.lookup).MaxTimes(1)
			if tt.removes != "" {
				f.blobs.EXPECT().Remove(anyCtx, tt.removes).Return(tt.removal)
			}

			f.WantFailure(f.attachmentService().DiscardBlobs(t.Context(), system, tt.job), tt.want)
		})
	}
}
