package tracker

import "github.com/guildhall-hq/guildhall/core"

const maxSearchLength = 200

// TicketFilter narrows a list of tickets to those that meet all of its fields.
// A zero field narrows nothing.
type TicketFilter struct {
	ProjectID core.ProjectID
	// Statuses matches a ticket that has any of them.
	Statuses   []Status
	AssigneeID core.UserID
	Label      Label
	Parent     TicketRef
	// Blocking matches the blockers of that ticket.
	Blocking TicketID
	Ready    core.Optional[bool]
	// Search matches the ticket whose key it is. Otherwise it is plain words, and
	// matches a ticket that has them all in its title, description and comments.
	Search string
}

// checked returns the filter as repositories get it, with its label folded.
func (f TicketFilter) checked() (TicketFilter, error) {
	var check core.Check
	f.Statuses = core.AnyOf(&check, "status", f.Statuses, Statuses())
	f.Label = core.Fold(Label(check.Line("label", string(f.Label), 0, maxLabelLength)))
	f.Search = check.Text("q", f.Search, 0, maxSearchLength)
	return f, check.Err()
}
