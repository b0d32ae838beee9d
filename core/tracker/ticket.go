package tracker

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityTicket is a ticket's type in the audit log.
const EntityTicket core.EntityType = "ticket"

const (
	maxTitleLength       = 500
	maxDescriptionLength = 100_000
)

// Ticket is one piece of work.
type Ticket struct {
	ID          TicketID
	OrgID       core.OrgID
	ProjectID   core.ProjectID
	Key         TicketKey
	Title       string
	Description string
	Status      Status
	Priority    Priority
	ReporterID  core.UserID
	// AssigneeID, DueDate, ParentID and Claim are zero when the ticket has none.
	AssigneeID core.UserID
	DueDate    core.Date
	Labels     []Label
	ParentID   TicketID
	// BlockerIDs is sorted, and includes blockers that are no longer open.
	BlockerIDs []TicketID
	Claim      Claim
	// ImportedReporter and ImportedAssignee are the names that an imported file gave
	// people who are not members.
	ImportedReporter string
	ImportedAssignee string
	Version          core.Version
	CreatedAt        time.Time
	UpdatedAt        time.Time
}

// CreateTicket is the input of [TicketService.Create]. Only ProjectID and Title
// are required; Status defaults to todo and Priority to none.
type CreateTicket struct {
	ProjectID      core.ProjectID
	Title          string
	Description    string
	Status         Status
	Priority       Priority
	AssigneeID     core.UserID
	DueDate        core.Date
	Labels         []Label
	Parent         TicketRef
	IdempotencyKey core.IdempotencyKey
}

// UpdateTicket is the input of [TicketService.Update].
type UpdateTicket struct {
	Ticket      TicketRef
	Version     core.Optional[core.Version]
	Title       core.Optional[string]
	Description core.Optional[string]
	Status      core.Optional[Status]
	Priority    core.Optional[Priority]
	AssigneeID  core.Optional[core.UserID]
	DueDate     core.Optional[core.Date]
	Labels      core.Optional[[]Label]
	Parent      core.Optional[TicketRef]
}

// Position returns the ticket's place in a list.
func (t Ticket) Position() core.Position { return core.Position{ID: core.ID(t.ID)} }

func newTicket(actor core.ActorContext, in CreateTicket, key TicketKey, id core.ID, now time.Time) (Ticket, error) {
	return Ticket{
		ID:          TicketID(id),
		OrgID:       actor.OrgID,
		ProjectID:   in.ProjectID,
		Key:         key,
		Title:       in.Title,
		Description: in.Description,
		Status:      cmp.Or(core.Fold(in.Status), StatusTodo),
		Priority:    in.Priority,
		ReporterID:  actor.UserID,
		AssigneeID:  in.AssigneeID,
		DueDate:     in.DueDate,
		Labels:      in.Labels,
		Version:     1,
		CreatedAt:   now,
		UpdatedAt:   now,
	}.checked()
}

func (t Ticket) updated(in UpdateTicket, now time.Time) (Ticket, error) {
	if err := t.Version.Require(in.Version); err != nil {
		return Ticket{}, err
	}
	t.Title = in.Title.Or(t.Title)
	t.Description = in.Description.Or(t.Description)
	t.Status = in.Status.Or(t.Status)
	t.Priority = in.Priority.Or(t.Priority)
	if t.AssigneeID = in.AssigneeID.Or(t.AssigneeID); t.AssigneeID != "" {
		t.ImportedAssignee = ""
	}
	t.DueDate = in.DueDate.Or(t.DueDate)
	t.Labels = in.Labels.Or(t.Labels)
	return t.revised(now).checked()
}

// revised returns the ticket as its next version.
func (t Ticket) revised(now time.Time) Ticket {
	t.Version, t.UpdatedAt = t.Version+1, now
	return t
}

func (t Ticket) checked() (Ticket, error) {
	var check core.Check
	t.Title = check.Line("title", t.Title, 1, maxTitleLength)
	t.Description = check.Text("description", t.Description, 0, maxDescriptionLength)
	t.Status = core.OneOf(&check, "status", t.Status, Statuses())
	t.Priority = core.OneOf(&check, "priority", cmp.Or(core.Fold(t.Priority), PriorityNone), Priorities())
	t.DueDate = check.Date("due_date", t.DueDate)
	t.Labels = checkLabels(&check, t.Labels)
	return t, check.Err()
}

func (t Ticket) snapshot() core.Snapshot {
	// A repository may give no labels as an empty list, which would differ from nil.
	if len(t.Labels) == 0 {
		t.Labels = nil
	}
	return core.Snapshot{
		core.Field("key", t.Key.String()),
		core.Field("title", t.Title),
		core.Field("description", t.Description),
		core.Field("status", t.Status),
		core.Field("priority", t.Priority),
		core.Field("assignee_id", t.AssigneeID),
		core.Field("imported_assignee", t.ImportedAssignee),
		core.Field("due_date", t.DueDate),
		core.ListField("labels", t.Labels),
		core.Field("parent_id", t.ParentID),
		core.ListField("blocker_ids", t.BlockerIDs),
		core.Field("claimed_by", t.Claim.HolderID),
	}
}

func (t Ticket) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityTicket, t.ID, action, changes).InProject(t.ProjectID)
}
