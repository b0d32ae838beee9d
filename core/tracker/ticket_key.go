package tracker

import (
	"strconv"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// TicketID identifies a ticket.
type TicketID core.ID

// Ref returns a reference to the ticket with this ID.
func (id TicketID) Ref() TicketRef { return TicketRef(id) }

// TicketKey is the name by which people know a ticket.
type TicketKey struct {
	Project ProjectKey
	Number  int
}

// String returns the key as it is written, such as APP-12.
func (k TicketKey) String() string { return string(k.Project) + "-" + strconv.Itoa(k.Number) }

// TicketRef names a ticket by its ID or by its key. A key may be in any letter
// case and have spaces around it.
type TicketRef string

// Key returns the key that the reference spells. If it spells none, it is an ID.
func (r TicketRef) Key() (key TicketKey, ok bool) {
	prefix, digits, found := strings.Cut(strings.TrimSpace(string(r)), "-")
	if !found {
		return TicketKey{}, false
	}
	project, valid := ProjectKey(prefix).normalized()
	number, err := strconv.ParseUint(digits, 10, 31)
	if !valid || err != nil {
		return TicketKey{}, false
	}
	return TicketKey{Project: project, Number: int(number)}, true
}
