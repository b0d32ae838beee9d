package tracker

import (
	"cmp"
	"hash"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAttachment is an attachment's type in the audit log.
const EntityAttachment core.EntityType = "attachment"

// The limits of an upload.
const (
	MaxAttachmentSize = 25 << 20
	MaxUploadTime     = 15 * time.Minute
)

const (
	maxFileNameLength = 255
	unknownMediaType  = "application/octet-stream"
	// abandonedAfter is when an upload's blob is discarded unless it was recorded.
	// The margin over MaxUploadTime is for clocks that disagree.
	abandonedAfter = 2 * MaxUploadTime
)

// AttachmentID identifies an attachment.
type AttachmentID core.ID

// Attachment is a file on a ticket.
type Attachment struct {
	ID         AttachmentID
	OrgID      core.OrgID
	ProjectID  core.ProjectID
	TicketID   TicketID
	UploaderID core.UserID
	// FileName and MediaType are the uploader's word. Neither is ever part of a path.
	FileName  string
	MediaType string
	Size      int64
	// SHA256 is the digest of the content, in hexadecimal.
	SHA256    string
	CreatedAt time.Time
}

// UploadAttachment is the input of [AttachmentService.Upload].
type UploadAttachment struct {
	Ticket    TicketRef
	FileName  string
	MediaType string
	Content   io.Reader
}

// Download is an attachment with its content, which the caller must close.
type Download struct {
	Attachment Attachment
	Content    io.ReadCloser
}

// Position returns the attachment's place in a list.
func (a Attachment) Position() core.Position { return core.Position{ID: core.ID(a.ID)} }

var mediaTypeForm = regexp.MustCompile(`^[a-z0-9][\w.+-]{0,126}/[a-z0-9][\w.+-]{0,126}$`)

// newAttachment returns an attachment whose content is yet to be measured.
func newAttachment(actor core.ActorContext, ticket Ticket, in UploadAttachment, id core.ID, now time.Time) (Attachment, error) {
	mediaType, _, _ := strings.Cut(in.MediaType, ";")
	if mediaType = core.Fold(mediaType); !mediaTypeForm.MatchString(mediaType) {
		mediaType = unknownMediaType
	}
	var check core.Check
	check.That(in.Content != nil, "file", "must be given")
	return Attachment{
		ID:         AttachmentID(id),
		OrgID:      ticket.OrgID,
		ProjectID:  ticket.ProjectID,
		TicketID:   ticket.ID,
		UploaderID: actor.UserID,
		FileName:   check.Line("filename", in.FileName, 1, maxFileNameLength),
		MediaType:  mediaType,
		CreatedAt:  now,
	}, check.Err()
}

func (a Attachment) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("filename", a.FileName), core.Field("size", a.Size), core.Field("sha256", a.SHA256)}
}

func (a Attachment) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAttachment, a.ID, action, changes).
		InProject(a.ProjectID).
		Under(EntityTicket, core.ID(a.TicketID))
}

// meter measures content as it passes, and cuts it off past the limit.
type meter struct {
	content io.Reader
	digest  hash.Hash
	size    int64
	// failure is the content's own, as opposed to that of where it was going.
	failure error
}

func (m *meter) Read(into []byte) (int, error) {
	count, err := m.content.Read(into)
	m.digest.Write(into[:count])
	if m.size += int64(count); m.size > MaxAttachmentSize {
		err = ErrAttachmentTooLarge
	}
	// A reader's end is this very value; a wrapped one is a failure.
	if err != io.EOF {
		m.failure = cmp.Or(m.failure, err)
	}
	return count, err
}
