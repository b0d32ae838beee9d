package tracker

import (
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// TicketFilter narrows a list of tickets to those that meet all of its fields.
// A zero field narrows nothing.
type TicketFilter struct {
	ProjectID core.ProjectID
	// Statuses matches a ticket that has any of them.
	Statuses   []Status
	AssigneeID core.UserID
	Label      Label
}

// checked returns the filter as repositories get it, with its label folded.
func (f TicketFilter) checked() (TicketFilter, error) {
	var check core.Check
	var statuses []Status
	for _, status := range f.Statuses {
		statuses = append(statuses, core.OneOf(&check, "status", status, Statuses()))
		if err := check.Err(); err != nil {
			return TicketFilter{}, err
		}
	}
	f.Statuses = slices.Compact(slices.Sorted(slices.Values(statuses)))
	f.Label = core.Fold(Label(check.Line("label", string(f.Label), 0, maxLabelLength)))
	return f, check.Err()
}
