package tracker

import (
	"slices"
	"time"
)

const maxBlockers = 100

// Blocking is the input of [BlockerService.Add] and [BlockerService.Remove]:
// Ticket waits on Blocker.
type Blocking struct {
	Ticket  TicketRef
	Blocker TicketRef
}

func (t Ticket) withBlocker(blocker TicketID, now time.Time) (Ticket, error) {
	if len(t.BlockerIDs) >= maxBlockers {
		return Ticket{}, ErrTooManyBlockers
	}
	t.BlockerIDs = slices.Sorted(slices.Values(append(slices.Clip(t.BlockerIDs), blocker)))
	return t.revised(now), nil
}

func (t Ticket) withoutBlocker(blocker TicketID, now time.Time) Ticket {
	t.BlockerIDs = slices.DeleteFunc(slices.Clone(t.BlockerIDs), func(id TicketID) bool { return id == blocker })
	if len(t.BlockerIDs) == 0 {
		t.BlockerIDs = nil
	}
	return t.revised(now)
}
