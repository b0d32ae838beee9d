package agentrun

import "github.com/guildhall-hq/guildhall/core"

// What runs hold of other modules' things.
type (
	// TicketID identifies a ticket.
	TicketID core.ID
	// TicketRef is a ticket's ID or key.
	TicketRef string
	// LeaseID identifies a claim on a ticket.
	LeaseID core.ID
)

// Ticket is what a run needs to know of one.
type Ticket struct {
	ID          TicketID
	ProjectID   core.ProjectID
	Key         string
	Title       string
	Description string
	Claimed     bool
}

// Comment is a remark on a ticket.
type Comment struct {
	AuthorKind core.ActorKind
	Body       string
}

// Agent is a member that a run can be given to.
type Agent struct {
	ID      core.UserID
	Name    string
	Role    core.Role
	Profile ProfileName
}
