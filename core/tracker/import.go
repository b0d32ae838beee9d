package tracker

import (
	"io"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityImport is an import's type in the audit log.
const EntityImport core.EntityType = "import"

// The limits of an import.
const (
	MaxImportSize = 100 << 20
	MaxImportRows = 250_000
	// ImportTimeout is how long an adapter should let one take.
	ImportTimeout = 30 * time.Minute
)

const (
	// resumeAfter is how long an accepted import is left untouched before another
	// process carries on. Two may work on it at once, so a wrong guess does no harm.
	resumeAfter = 5 * time.Second
	// discardAfter is the same for one that is not yet accepted, and is then dropped.
	discardAfter = 30 * time.Second
)

// ImportFile is the input of [ImportService.Import].
type ImportFile struct {
	ProjectID core.ProjectID
	Content   io.Reader
	// DryRun reports what would happen, and stores nothing.
	DryRun bool
	ReadOptions
}

// ImportReport says what became of a file's rows.
type ImportReport struct {
	Format  FileFormat
	Created int
	// Updated counts tickets of an earlier import that have changed at their source.
	Updated int
	// Skipped counts rows that were imported before, and those that are not importable.
	Skipped  int
	Warnings []string
}

func (r ImportReport) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("format", r.Format),
		core.Field("created", r.Created),
		core.Field("updated", r.Updated),
		core.Field("skipped", r.Skipped),
	}
}

// Import is an import under way. Its batches are first staged, out of sight. Once
// all are, it is accepted, and they are stored one by one.
type Import struct {
	ID        core.ID
	OrgID     core.OrgID
	ProjectID core.ProjectID
	Accepted  bool
	// Staged and Stored count the items of batches.
	Staged    int
	Stored    int
	TouchedAt time.Time
}

// isOrphan reports whether the process that worked on the import seems to have died.
func (i Import) isOrphan(now time.Time) bool {
	idle := now.Sub(i.TouchedAt)
	return idle >= discardAfter || (i.Accepted && idle >= resumeAfter)
}

// Origin identifies the record from which something was imported.
type Origin string

// Imported is an entity with the record that it came from.
type Imported[E Ticket | Comment | TimeEntry] struct {
	Entity E
	Origin Origin
	// Digest tells whether a ticket's record has changed since.
	Digest string `json:",omitempty"`
}

// ImportBatch is as much of an import as one transaction stores. It survives JSON.
type ImportBatch struct {
	// By is an entry with no subject, which names the importer.
	By      core.AuditEntry
	Tickets []Imported[Ticket]
	// Revisions are new contents for tickets, each with the version that it replaces.
	Revisions []Imported[Ticket]
	// Blocked are tickets stored before, with only their IDs and those of their blockers.
	Blocked  []Ticket
	Comments []Imported[Comment]
	Time     []Imported[TimeEntry]
}

func (b ImportBatch) size() int {
	return len(b.Tickets) + len(b.Revisions) + len(b.Blocked) + len(b.Comments) + len(b.Time)
}

// importer is for auditing only. The import was authorized when it was accepted.
func (b ImportBatch) importer() core.ActorContext {
	return core.ActorContext{
		OrgID: b.By.OrgID, UserID: b.By.ActorID, Kind: b.By.ActorKind, Name: b.By.ActorName,
		Credential: core.Credential{ID: b.By.CredentialID}, OnBehalfOf: b.By.OnBehalfOf,
	}
}

// Holdings is what a project has already, as far as an import needs to know.
type Holdings struct {
	LastNumber int
	Tickets    []HeldTicket
	// Origins are those of its imported comments and time entries.
	Origins []Origin
}

// HeldTicket is one of the [Holdings].
type HeldTicket struct {
	ID        TicketID
	Number    int
	ParentID  TicketID
	Version   core.Version
	CreatedAt time.Time
	// Origin, Digest and ImportedVersion are as the last import left them, or zero.
	Origin          Origin
	Digest          string
	ImportedVersion core.Version
}

// withContentOf returns the ticket with what a newer record says.
func (t Ticket) withContentOf(newer Ticket, now time.Time) Ticket {
	t.Title, t.Description, t.Status, t.Priority = newer.Title, newer.Description, newer.Status, newer.Priority
	t.AssigneeID, t.ImportedAssignee, t.DueDate, t.Labels = newer.AssigneeID, newer.ImportedAssignee, newer.DueDate, newer.Labels
	return t.revised(now)
}
