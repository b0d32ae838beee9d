package tracker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"

	"github.com/guildhall-hq/guildhall/core"
)

// AttachmentService manages the files on tickets. A blob is written before its row
// and removed after it, so a row never lacks its blob; and whatever could leave
// a blob behind first commits a job to discard it.
type AttachmentService[A AttachmentRepository, T TicketRepository] struct {
	attachments A
	tickets     T
	blobs       BlobStore
	runner      *core.Runner
}

// AttachmentDeps is what an [AttachmentService] needs besides its repositories.
type AttachmentDeps struct {
	Runner *core.Runner
	Blobs  BlobStore
}

// NewAttachmentService returns an AttachmentService.
func NewAttachmentService[A AttachmentRepository, T TicketRepository](attachments A, tickets T, deps AttachmentDeps) *AttachmentService[A, T] {
	return &AttachmentService[A, T]{attachments: attachments, tickets: tickets, blobs: deps.Blobs, runner: deps.Runner}
}

// Upload streams a file onto a ticket; do not call it inside a write. Reporters may.
// It fails with [ErrTicketNotFound], [core.ErrInvalidContent], [core.ErrInvalidInput],
// [ErrAttachmentTooLarge], [ErrStorageUnavailable] or the content's own error.
func (s *AttachmentService[A, T]) Upload(ctx context.Context, actor core.ActorContext, in UploadAttachment) (Attachment, error) {
	attachment, err := core.Write(ctx, s.runner, actor, OpUploadAttachment.Bookkeeping(), func(ctx context.Context, w *core.Work) (Attachment, error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), in.Ticket)
		if err != nil {
			return Attachment{}, err
		}
		attachment, err := newAttachment(actor, ticket, in, w.NewID(), w.Now())
		// Should this process die, the job discards whatever it had written.
		JobDiscardBlobs.EnqueueAt(w, w.Now().Add(abandonedAfter), attachment.blob())
		return attachment, err
	})
	if err != nil {
		return Attachment{}, err
	}
	content := &meter{content: in.Content, digest: sha256.New()}
	if err := s.blobs.Put(ctx, attachment.blobPath(), content); err != nil {
		if content.failure == nil {
			return Attachment{}, s.abandon(ctx, attachment, s.explain(ctx, actor, attachment, err))
		}
		return Attachment{}, s.abandon(ctx, attachment, content.failure)
	}
	attachment.Size, attachment.SHA256 = content.size, hex.EncodeToString(content.digest.Sum(nil))
	switch refused, err := s.record(context.WithoutCancel(ctx), actor, attachment); {
	case refused:
		return Attachment{}, s.abandon(ctx, attachment, err)
	case err != nil:
		// The commit may have happened all the same, so only the job may judge the blob.
		return Attachment{}, err
	}
	return attachment, nil
}

// Get describes an attachment. Viewers may. It fails with [ErrAttachmentNotFound].
func (s *AttachmentService[A, T]) Get(ctx context.Context, actor core.ActorContext, id AttachmentID) (Attachment, error) {
	return s.get(ctx, actor, OpGetAttachment, id)
}

// Download opens an attachment, for reading while ctx lasts. Viewers may. It fails
// with [ErrAttachmentNotFound] or [ErrStorageUnavailable].
func (s *AttachmentService[A, T]) Download(ctx context.Context, actor core.ActorContext, id AttachmentID) (Download, error) {
	attachment, err := s.get(ctx, actor, OpDownloadAttachment, id)
	if err != nil {
		return Download{}, err
	}
	content, err := s.blobs.Open(ctx, attachment.blobPath())
	if errors.Is(err, fs.ErrNotExist) {
		// Deleted a moment ago, or else this node looks in the wrong store.
		if _, err := s.get(ctx, actor, OpDownloadAttachment, id); err != nil {
			return Download{}, err
		}
	}
	if err != nil {
		return Download{}, ErrStorageUnavailable.WithCause(err)
	}
	return Download{Attachment: attachment, Content: content}, nil
}

// List returns a ticket's attachments, oldest first. Viewers may. It fails with
// [ErrTicketNotFound], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *AttachmentService[A, T]) List(ctx context.Context, actor core.ActorContext, ref TicketRef, page core.PageRequest) (core.Page[Attachment], error) {
	return core.Read(ctx, s.runner, actor, OpListAttachments, func(ctx context.Context) (core.Page[Attachment], error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		if err != nil {
			return core.Page[Attachment]{}, err
		}
		return core.Paginate(OpListAttachments, page, Attachment.Position, func(window core.Window) ([]Attachment, error) {
			return s.attachments.List(ctx, actor.Reach(), ticket.ID, window)
		})
	})
}

// Delete removes an attachment. Only its uploader or an admin may. It fails with
// [ErrAttachmentNotFound] or [core.ErrNotOwner].
func (s *AttachmentService[A, T]) Delete(ctx context.Context, actor core.ActorContext, id AttachmentID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteAttachment, func(ctx context.Context, w *core.Work) error {
		attachment, err := s.attachments.Get(ctx, actor.Reach(), id)
		if err != nil {
			return err
		}
		if err := actor.RequireOwnerOrAdmin(attachment.UploaderID, core.ScopeTrackerAdmin); err != nil {
			return err
		}
		JobDiscardBlobs.Enqueue(w, attachment.blob())
		w.Audit(attachment.audit(actor, core.ActionDelete, core.Diff(attachment.snapshot(), nil)))
		return s.attachments.Delete(ctx, attachment)
	})
}

// DiscardBlobs does a [JobDiscardBlobs]. It spares the blob of an attachment that
// exists. Only the operator may. It fails with [core.ErrInvalidInput] or
// [ErrStorageUnavailable].
func (s *AttachmentService[A, T]) DiscardBlobs(ctx context.Context, actor core.ActorContext, job DiscardBlobs) error {
	_, err := core.Read(ctx, s.runner, actor, opDiscardBlobs, func(ctx context.Context) (Attachment, error) {
		switch {
		case !job.valid():
			return Attachment{}, core.ErrInvalidInput
		case job.AttachmentID == "":
			return Attachment{}, ErrAttachmentNotFound
		}
		return s.attachments.Get(ctx, actor.Reach(), job.AttachmentID)
	})
	if !errors.Is(err, ErrAttachmentNotFound) {
		return err
	}
	if err := s.blobs.Remove(ctx, job.path(actor.OrgID)); err != nil {
		return ErrStorageUnavailable.WithCause(err)
	}
	return nil
}

func (s *AttachmentService[A, T]) get(ctx context.Context, actor core.ActorContext, op core.Operation, id AttachmentID) (Attachment, error) {
	return core.Read(ctx, s.runner, actor, op, func(ctx context.Context) (Attachment, error) {
		return s.attachments.Get(ctx, actor.Reach(), id)
	})
}

// record stores the row of a blob that is whole. refused means that it surely did not.
func (s *AttachmentService[A, T]) record(ctx context.Context, actor core.ActorContext, attachment Attachment) (refused bool, err error) {
	err = core.Do(ctx, s.runner, actor, OpUploadAttachment, func(ctx context.Context, w *core.Work) error {
		refused = true
		// The lock keeps the ticket from being deleted under the new attachment.
		if _, err := s.tickets.GetForUpdate(ctx, actor.Reach(), attachment.TicketID.Ref()); err != nil {
			return err
		}
		if w.Now().Sub(attachment.CreatedAt) > MaxUploadTime {
			return core.ErrInterrupted.WithMessage("the upload took too long")
		}
		refused = false
		w.Audit(attachment.audit(actor, core.ActionCreate, core.Diff(nil, attachment.snapshot())))
		return s.attachments.Create(ctx, attachment)
	})
	return refused, err
}

// explain tells a store that failed from one whose blob was discarded in mid-write,
// along with its ticket.
func (s *AttachmentService[A, T]) explain(ctx context.Context, actor core.ActorContext, attachment Attachment, failure error) error {
	_, err := core.Read(ctx, s.runner, actor, OpUploadAttachment, func(ctx context.Context) (Ticket, error) {
		return s.tickets.Get(ctx, actor.Reach(), attachment.TicketID.Ref())
	})
	if errors.Is(err, ErrTicketNotFound) {
		return err
	}
	return ErrStorageUnavailable.WithCause(failure)
}

// abandon removes the blob of a failed upload, and returns the failure.
func (s *AttachmentService[A, T]) abandon(ctx context.Context, attachment Attachment, cause error) error {
	failure := core.AsServiceError(cause)
	if err := s.blobs.Remove(context.WithoutCancel(ctx), attachment.blobPath()); err != nil {
		// The job will try again.
		return failure.WithCause(errors.Join(failure.Unwrap(), err))
	}
	return failure
}
