package tracker

import (
	"context"
	"io"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// ProjectRepository stores projects. A project beyond reach is [ErrProjectNotFound].
type ProjectRepository interface {
	// Create fails with ErrProjectKeyTaken.
	Create(ctx context.Context, project Project) error
	Get(ctx context.Context, reach core.Reach, id core.ProjectID) (Project, error)
	GetByKey(ctx context.Context, reach core.Reach, key ProjectKey) (Project, error)
	// GetForUpdate also keeps other writers from the project until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, id core.ProjectID) (Project, error)
	// List returns projects oldest first.
	List(ctx context.Context, reach core.Reach, window core.Window) ([]Project, error)
	Update(ctx context.Context, project Project) error
	// Delete removes the project and all that is in it.
	Delete(ctx context.Context, project Project) error
	// NextTicketKey uses up the project's next ticket number.
	NextTicketKey(ctx context.Context, reach core.Reach, id core.ProjectID) (TicketKey, error)
}

// TicketRepository stores tickets. A ticket beyond reach is [ErrTicketNotFound].
type TicketRepository interface {
	Create(ctx context.Context, ticket Ticket) error
	Get(ctx context.Context, reach core.Reach, ref TicketRef) (Ticket, error)
	// GetForUpdate also keeps other writers from the ticket until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, ref TicketRef) (Ticket, error)
	// List returns tickets newest first. It matches a ticket whose claim has
	// lapsed by now as if the lapse were stored.
	List(ctx context.Context, reach core.Reach, filter TicketFilter, now time.Time, window core.Window) ([]Ticket, error)
	// Update stores the fields in which after differs, but for its blockers.
	Update(ctx context.Context, before, after Ticket) error
	// Delete removes the ticket and all that is in it.
	Delete(ctx context.Context, ticket Ticket) error
}

// TicketGraph answers for the links between an org's tickets, in all its projects.
type TicketGraph interface {
	// Lock keeps other writers from linking the org's tickets until the
	// transaction ends. Take it before any ticket's lock.
	Lock(ctx context.Context, org core.OrgID) error
	// HasAncestor reports whether following parents from ticket leads to ancestor.
	HasAncestor(ctx context.Context, org core.OrgID, ticket, ancestor TicketID) (bool, error)
	// WaitsOn reports whether following blockers from ticket leads to blocker.
	WaitsOn(ctx context.Context, org core.OrgID, ticket, blocker TicketID) (bool, error)
}

// BlockerRepository stores which tickets wait on which.
type BlockerRepository interface {
	// Add fails with ErrTicketNotFound if the blocker has just been deleted.
	Add(ctx context.Context, ticket Ticket, blocker TicketID) error
	Remove(ctx context.Context, ticket Ticket, blocker TicketID) error
}

// LeaseRepository remembers every lease, also those that have ended, and finds
// tickets to claim. A lease beyond reach is [ErrLeaseNotFound].
type LeaseRepository interface {
	Create(ctx context.Context, lease Lease) error
	Get(ctx context.Context, reach core.Reach, id LeaseID) (Lease, error)
	// NextReady locks and returns the project's most urgent, then oldest, ticket
	// that is ready at now. It fails with ErrTicketNotFound if there is none.
	NextReady(ctx context.Context, reach core.Reach, project core.ProjectID, now time.Time) (Ticket, error)
	// HasOpenBlocker counts blockers in every project of the ticket's org.
	HasOpenBlocker(ctx context.Context, ticket Ticket) (bool, error)
}

// LapseFinder looks through every org for claims that have run out.
type LapseFinder interface {
	FindLapsed(ctx context.Context, now time.Time, limit int) ([]LapsedClaim, error)
}

// AttachmentRepository stores what is known of attachments. One beyond reach is
// [ErrAttachmentNotFound].
type AttachmentRepository interface {
	Create(ctx context.Context, attachment Attachment) error
	Get(ctx context.Context, reach core.Reach, id AttachmentID) (Attachment, error)
	// List returns a ticket's attachments oldest first.
	List(ctx context.Context, reach core.Reach, ticket TicketID, window core.Window) ([]Attachment, error)
	// Delete fails with ErrAttachmentNotFound if another writer deleted it first.
	Delete(ctx context.Context, attachment Attachment) error
}

// BlobStore keeps the content of attachments.
type BlobStore interface {
	// Put streams content to a new blob, which is durable when it returns nil. An
	// error from content is in the chain of the one it returns.
	Put(ctx context.Context, path BlobPath, content io.Reader) error
	// Open fails with an error that matches fs.ErrNotExist if there is no such blob.
	Open(ctx context.Context, path BlobPath) (io.ReadCloser, error)
	// Remove deletes the blob at path or all those below it, if there are any.
	Remove(ctx context.Context, path BlobPath) error
}

// TimeEntryRepository stores time entries. One beyond reach is [ErrTimeEntryNotFound].
type TimeEntryRepository interface {
	// Create and Update fail with ErrProjectNotFound if the project has just been deleted.
	Create(ctx context.Context, entry TimeEntry) error
	Get(ctx context.Context, reach core.Reach, id TimeEntryID) (TimeEntry, error)
	// GetForUpdate also keeps other writers from the entry until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, id TimeEntryID) (TimeEntry, error)
	// List returns entries, those logged last first.
	List(ctx context.Context, reach core.Reach, filter TimeFilter, window core.Window) ([]TimeEntry, error)
	Update(ctx context.Context, entry TimeEntry) error
	Delete(ctx context.Context, entry TimeEntry) error
	// Sum totals entries in no particular order. For GroupByWeek it totals each
	// day, with the date as the key.
	Sum(ctx context.Context, reach core.Reach, filter TimeFilter, by TimeGrouping) ([]TimeTotal, error)
}

// CommentRepository stores comments. A comment beyond reach is [ErrCommentNotFound].
type CommentRepository interface {
	Create(ctx context.Context, comment Comment) error
	Get(ctx context.Context, reach core.Reach, id CommentID) (Comment, error)
	// GetForUpdate also keeps other writers from the comment until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, id CommentID) (Comment, error)
	// List returns a ticket's comments oldest first.
	List(ctx context.Context, reach core.Reach, ticket TicketID, window core.Window) ([]Comment, error)
	Update(ctx context.Context, comment Comment) error
	Delete(ctx context.Context, comment Comment) error
}

// MemberDirectory is what the tracker needs to know of an org's members.
type MemberDirectory interface {
	// Confirm fails with a not-found error unless the user is in the actor's org.
	Confirm(ctx context.Context, actor core.ActorContext, user core.UserID) error
	// CountAdmins counts the admins and owners of the actor's org.
	CountAdmins(ctx context.Context, actor core.ActorContext) (int, error)
}

// Roster lists the members of the actor's org, for matching them with the people in a file.
type Roster interface {
	List(ctx context.Context, actor core.ActorContext) (map[core.UserID]Person, error)
}

// RecordReader makes sense of a file that some tracker or spreadsheet wrote.
type RecordReader interface {
	// Read fails with ErrInvalidImport, ErrAmbiguousDate, ErrImportTooLarge,
	// core.ErrInvalidInput for an option, or the content's own error.
	Read(content io.Reader, options ReadOptions) (RecordFile, error)
}

// ImportRepository keeps the imports that are under way, at most one a project,
// and their batches. One beyond reach is [ErrImportNotFound].
type ImportRepository interface {
	// Create fails with ErrImportInProgress.
	Create(ctx context.Context, job Import) error
	Get(ctx context.Context, reach core.Reach, project core.ProjectID) (Import, error)
	// GetForUpdate also keeps other writers from the import until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, project core.ProjectID) (Import, error)
	Update(ctx context.Context, job Import) error
	// Delete removes the import and its batches.
	Delete(ctx context.Context, job Import) error

	// Stage keeps a batch where no reader sees it. The import's count includes it.
	Stage(ctx context.Context, job Import, batch ImportBatch) error
	// Unstage removes and returns the first batch. There must be one.
	Unstage(ctx context.Context, job Import) (ImportBatch, error)

	// Holdings describes what a project has already.
	Holdings(ctx context.Context, project Project) (Holdings, error)
	// RaiseLastNumber makes new tickets' numbers start above least, and returns the
	// last number used. It keeps others from taking one until the transaction ends.
	RaiseLastNumber(ctx context.Context, project Project, least int) (int, error)
	// Insert stores all of a batch but its revisions. It leaves out links to, and
	// comments on, tickets that have been deleted.
	Insert(ctx context.Context, org core.OrgID, batch ImportBatch) error
	// MarkRevised stores the digest of a ticket that an import has updated, and its version.
	MarkRevised(ctx context.Context, ticket Imported[Ticket]) error
}

// ImportFinder looks through every org for imports that nobody is working on.
type ImportFinder interface {
	FindUntouchedSince(ctx context.Context, cutoff time.Time) ([]Import, error)
}

// ExportRepository reads a project's tickets in bulk.
type ExportRepository interface {
	// Tickets returns those whose number is above after, in its order.
	Tickets(ctx context.Context, project Project, after, limit int) ([]Ticket, error)
	// Comments returns those on the tickets, each one's oldest first.
	Comments(ctx context.Context, org core.OrgID, tickets []TicketID) ([]Comment, error)
	// Keys returns the keys of those of the tickets that are within reach.
	Keys(ctx context.Context, reach core.Reach, tickets []TicketID) (map[TicketID]TicketKey, error)
}
