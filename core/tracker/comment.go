package tracker

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityComment is a comment's type in the audit log.
const EntityComment core.EntityType = "comment"

const maxCommentLength = 50_000

// CommentID identifies a comment.
type CommentID core.ID

// Comment is a remark on a ticket.
type Comment struct {
	ID         CommentID
	OrgID      core.OrgID
	ProjectID  core.ProjectID
	TicketID   TicketID
	AuthorID   core.UserID
	AuthorKind core.ActorKind
	// ImportedAuthor is the name that an imported file gave an author who is not a member.
	ImportedAuthor string
	Body           string
	Version        core.Version
	CreatedAt      time.Time
	UpdatedAt      time.Time
}

// CreateComment is the input of [CommentService.Create].
type CreateComment struct {
	Ticket TicketRef
	Body   string
}

// UpdateComment is the input of [CommentService.Update].
type UpdateComment struct {
	ID      CommentID
	Version core.Optional[core.Version]
	Body    core.Optional[string]
}

// Position returns the comment's place in a list.
func (c Comment) Position() core.Position { return core.Position{ID: core.ID(c.ID)} }

func newComment(actor core.ActorContext, ticket Ticket, body string, id core.ID, now time.Time) (Comment, error) {
	return Comment{
		ID:         CommentID(id),
		OrgID:      ticket.OrgID,
		ProjectID:  ticket.ProjectID,
		TicketID:   ticket.ID,
		AuthorID:   actor.UserID,
		AuthorKind: actor.Kind,
		Body:       body,
		Version:    1,
		CreatedAt:  now,
		UpdatedAt:  now,
	}.checked()
}

func (c Comment) updated(in UpdateComment, now time.Time) (Comment, error) {
	if err := c.Version.Require(in.Version); err != nil {
		return Comment{}, err
	}
	c.Body = in.Body.Or(c.Body)
	c.Version, c.UpdatedAt = c.Version+1, now
	return c.checked()
}

func (c Comment) checked() (Comment, error) {
	var check core.Check
	c.Body = check.Text("body", c.Body, 1, maxCommentLength)
	return c, check.Err()
}

func (c Comment) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("body", c.Body)}
}

func (c Comment) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityComment, c.ID, action, changes).
		InProject(c.ProjectID).
		Under(EntityTicket, core.ID(c.TicketID))
}
