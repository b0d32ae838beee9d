package tracker

import (
	"path"

	"github.com/guildhall-hq/guildhall/core"
)

// BlobPath locates a blob, or a folder of them: ORG/PROJECT/TICKET/ATTACHMENT, or
// the start of that. It holds nothing but IDs.
type BlobPath string

// JobDiscardBlobs is for [AttachmentService.DiscardBlobs].
var JobDiscardBlobs = core.NewJobType[DiscardBlobs]("tracker.discard-blobs")

// DiscardBlobs names the blobs of a deleted project or ticket, or the blob of one
// attachment that may not exist.
type DiscardBlobs struct {
	ProjectID    core.ProjectID `json:"project_id"`
	TicketID     TicketID       `json:"ticket_id,omitempty"`
	AttachmentID AttachmentID   `json:"attachment_id,omitempty"`
}

// valid keeps a path from naming more than was meant, such as a whole org.
func (d DiscardBlobs) valid() bool {
	hasTicket := core.ID(d.TicketID).Valid()
	return core.ID(d.ProjectID).Valid() && (hasTicket || d.TicketID == "") &&
		(d.AttachmentID == "" || (hasTicket && core.ID(d.AttachmentID).Valid()))
}

func (d DiscardBlobs) path(org core.OrgID) BlobPath {
	return BlobPath(path.Join(string(org), string(d.ProjectID), string(d.TicketID), string(d.AttachmentID)))
}

func (a Attachment) blob() DiscardBlobs {
	return DiscardBlobs{ProjectID: a.ProjectID, TicketID: a.TicketID, AttachmentID: a.ID}
}

func (a Attachment) blobPath() BlobPath { return a.blob().path(a.OrgID) }
