package mcpserver

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type searchTickets struct {
	Query    string           `json:"query,omitempty" jsonschema:"Plain words that the title, description and comments must all hold, or a ticket key."`
	Project  string           `json:"project,omitempty" jsonschema:"A project's key, such as APP."`
	Status   []tracker.Status `json:"status,omitempty" jsonschema:"Any of these statuses."`
	Assignee core.UserID      `json:"assignee_id,omitempty" jsonschema:"A member's ID, or me."`
	Label    tracker.Label    `json:"label,omitempty"`
	Ready    *bool            `json:"ready,omitempty" jsonschema:"True for tickets that are todo, unclaimed and not blocked."`
	paging
}

type namedTicket struct {
	Ticket tracker.TicketRef `json:"ticket" jsonschema:"The ticket's key, such as APP-12."`
}

type createTicket struct {
	Project        string              `json:"project" jsonschema:"The project's key, such as APP."`
	Title          string              `json:"title" jsonschema:"One line."`
	Description    string              `json:"description,omitempty" jsonschema:"Markdown."`
	Status         tracker.Status      `json:"status,omitempty" jsonschema:"The default is todo, from which others may claim it."`
	Priority       tracker.Priority    `json:"priority,omitempty"`
	Assignee       core.UserID         `json:"assignee_id,omitempty" jsonschema:"A member's ID, or me."`
	Labels         []tracker.Label     `json:"labels,omitempty"`
	DueDate        core.Date           `json:"due_date,omitempty" jsonschema:"YYYY-MM-DD."`
	Parent         tracker.TicketRef   `json:"parent,omitempty" jsonschema:"The key of the ticket that this is part of."`
	IdempotencyKey core.IdempotencyKey `json:"idempotency_key,omitempty" jsonschema:"Any unique text. Repeating the call with it files no second ticket."`
}

type updateTicket struct {
	namedTicket
	Version     *core.Version      `json:"version,omitempty" jsonschema:"The version that you read, so as not to overwrite someone else's change."`
	Title       *string            `json:"title,omitempty"`
	Description *string            `json:"description,omitempty" jsonschema:"Replaces the whole description."`
	Status      *tracker.Status    `json:"status,omitempty"`
	Priority    *tracker.Priority  `json:"priority,omitempty"`
	Assignee    *core.UserID       `json:"assignee_id,omitempty" jsonschema:"A member's ID, me, or empty for nobody."`
	Labels      *[]tracker.Label   `json:"labels,omitempty" jsonschema:"Replaces all the labels."`
	DueDate     *core.Date         `json:"due_date,omitempty" jsonschema:"YYYY-MM-DD, or empty for none."`
	Parent      *tracker.TicketRef `json:"parent,omitempty" jsonschema:"A ticket's key, or empty for none."`
}

type setBlocker struct {
	namedTicket
	Blocker tracker.TicketRef `json:"blocker" jsonschema:"The key of the ticket that must be finished first."`
	Remove  bool              `json:"remove,omitempty" jsonschema:"True to end the wait."`
}

type project struct {
	Key  tracker.ProjectKey `json:"key"`
	Name string             `json:"name"`
}

// ticket is a ticket in a list, or after a change: enough to choose and to go on.
type ticket struct {
	Key        string           `json:"key"`
	Title      string           `json:"title"`
	Status     tracker.Status   `json:"status"`
	Priority   tracker.Priority `json:"priority"`
	AssigneeID core.UserID      `json:"assignee_id,omitempty"`
	ClaimedBy  core.UserID      `json:"claimed_by,omitempty"`
	Labels     []tracker.Label  `json:"labels,omitempty"`
	DueDate    core.Date        `json:"due_date,omitempty"`
	Version    core.Version     `json:"version"`
}

func showTicket(t tracker.Ticket) ticket {
	return ticket{
		Key: t.Key.String(), Title: t.Title, Status: t.Status, Priority: t.Priority,
		AssigneeID: t.AssigneeID, ClaimedBy: t.Claim.HolderID, Labels: t.Labels, DueDate: t.DueDate, Version: t.Version,
	}
}

type wholeTicket struct {
	ticket
	Description string           `json:"description,omitempty"`
	ReporterID  core.UserID      `json:"reporter_id"`
	ParentID    tracker.TicketID `json:"parent_id,omitempty"`
	Blockers    []ticket         `json:"blockers,omitempty"`
	Comments    []comment        `json:"comments,omitempty"`
	// MoreComments is a cursor for list_comments.
	MoreComments core.Cursor `json:"more_comments_cursor,omitempty"`
	UpdatedAt    time.Time   `json:"updated_at"`
}
