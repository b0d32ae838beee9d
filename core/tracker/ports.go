package tracker

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ProjectRepository stores projects. A project beyond reach is [ErrProjectNotFound].
type ProjectRepository interface {
	// Create fails with ErrProjectKeyTaken.
	Create(ctx context.Context, project Project) error
	Get(ctx context.Context, reach core.Reach, id core.ProjectID) (Project, error)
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
	// List returns tickets newest first.
	List(ctx context.Context, reach core.Reach, filter TicketFilter, window core.Window) ([]Ticket, error)
	Update(ctx context.Context, ticket Ticket) error
	// Delete removes the ticket and all that is in it.
	Delete(ctx context.Context, ticket Ticket) error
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
}
