package tracker_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// takeBlob expects a blob, and reads it after the job that would discard it is committed.
func (f *fixture) takeBlob(then func() error) {
	f.findTicket(reporter)
	f.blobs.EXPECT().Put(anyCtx, blobPath, gomock.Any()).DoAndReturn(func(_ context.Context, _ tracker.BlobPath, content io.Reader) error {
		f.wantDiscard(now.Add(30*time.Minute), itsBlob)
		return errors.Join(errOf(io.Copy(io.Discard, content)), then())
	})
}

func succeed() error { return nil }

func (f *fixture) lockUploadsTicket() *gomock.Call {
	return f.tickets.EXPECT().GetForUpdate(anyCtx, reporter.Reach(), ticket.ID.Ref()).Return(ticket, nil)
}

func (f *fixture) upload(mediaType string, content io.Reader) (tracker.Attachment, error) {
	return f.attachmentService().Upload(f.T.Context(), reporter, tracker.UploadAttachment{
		Ticket: ticketRef, FileName: attachment.FileName, MediaType: mediaType, Content: content,
	})
}

func TestUploadMeasuresTheFile(t *testing.T) {
	for given, kept := range map[string]string{"Text/Plain ; charset=utf-8": "text/plain", "": "application/octet-stream", "text/plain,text/html": "application/octet-stream"} {
		f, want := newFixture(t), attachment
		want.MediaType = kept
		f.takeBlob(succeed)
		f.attachments.EXPECT().Create(anyCtx, want).After(f.lockUploadsTicket())

		got, err := f.upload(given, iotest.DataErrReader(iotest.OneByteReader(strings.NewReader("abc"))))

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(attachmentEntry(reporter, core.ActionCreate, servicetest.Added))
	}
}

func TestUploadIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	f := newFixture(t)
	f.findTicket(reporter).Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
	f.WantFailure(errOf(f.upload("", strings.NewReader("abc"))), tracker.ErrTicketNotFound)

	f.findTicket(reporter)
	f.WantFailure(errOf(f.upload("", nil)), core.ErrInvalidInput, "file")

	servicetest.WantEqual(t, f.Enqueued(), nil)
}

func TestAFailedUploadRemovesItsBlob(t *testing.T) {
	failStore := func(lookup error) func(*fixture) {
		return func(f *fixture) {
			f.takeBlob(func() error { return errDisk })
			f.tickets.EXPECT().Get(anyCtx, reporter.Reach(), ticket.ID.Ref()).Return(ticket, lookup)
		}
	}
	for name, tt := range map[string]struct {
		content io.Reader
		arrange func(*fixture)
		want    error
		fields  []string
	}{
		"a byte too many":                  {bytes.NewReader(make([]byte, tracker.MaxAttachmentSize+1)), func(f *fixture) { f.takeBlob(succeed) }, tracker.ErrAttachmentTooLarge, []string{"file"}},
		"content that breaks off":          {iotest.ErrReader(context.Canceled), func(f *fixture) { f.takeBlob(succeed) }, core.ErrInterrupted, nil},
		"a store that fails":               {strings.NewReader("abc"), failStore(nil), tracker.ErrStorageUnavailable, nil},
		"a blob discarded with its ticket": {strings.NewReader("abc"), failStore(tracker.ErrTicketNotFound), tracker.ErrTicketNotFound, nil},
		"a ticket deleted meanwhile": {strings.NewReader("abc"), func(f *fixture) {
			f.takeBlob(succeed)
			f.lockUploadsTicket().Return(tracker.Ticket{}, tracker.ErrTicketNotFound)
		}, tracker.ErrTicketNotFound, nil},
		"so slow that the job may have run": {strings.NewReader("abc"), func(f *fixture) {
			f.takeBlob(succeed)
			f.lockUploadsTicket().Do(func(context.Context, core.Reach, tracker.TicketRef) {
				f.Clock.Advance(tracker.MaxUploadTime + time.Millisecond)
			})
		}, core.ErrInterrupted, nil},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			tt.arrange(f)
			f.blobs.EXPECT().Remove(anyCtx, blobPath)

			f.WantFailure(errOf(f.upload("", tt.content)), tt.want, tt.fields...)
		})
	}
}

func TestAnUploadLeavesItsBlobToTheJob(t *testing.T) {
	t.Run("when the row may have been stored", func(t *testing.T) {
		f := newFixture(t)
		f.takeBlob(succeed)
		f.lockUploadsTicket()
		f.attachments.EXPECT().Create(anyCtx, gomock.Any()).Return(core.ErrDatabaseUnavailable)

		f.WantFailure(errOf(f.upload("", strings.NewReader("abc"))), core.ErrDatabaseUnavailable)
	})

	t.Run("when it cannot be removed", func(t *testing.T) {
		f := newFixture(t)
		f.takeBlob(succeed)
		f.blobs.EXPECT().Remove(anyCtx, blobPath).Return(errDisk)

		_, err := f.upload("", iotest.ErrReader(context.Canceled))

		f.WantFailure(err, core.ErrInterrupted)
		servicetest.WantError(t, err, errDisk)
	})
}
