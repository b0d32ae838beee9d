package webhook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	wildcard    = "*"
	maxPatterns = 200
)

var actions = []core.Action{core.ActionCreate, core.ActionUpdate, core.ActionDelete, core.ActionCall}

// EventType is ENTITY.ACTION, such as ticket.create.
type EventType string

// Pattern is an [EventType] in which either part may be *. Alone, * is every event.
type Pattern string

// Entities is every type of thing that the audit log can name.
type Entities []core.EntityType

// Subscription is what one webhook wants.
type Subscription struct {
	WebhookID ID
	Events    []Pattern
}

func eventOf(entry core.AuditEntry) EventType {
	return EventType(string(entry.EntityType) + "." + string(entry.Action))
}

func (s Subscription) wants(entry core.AuditEntry) bool {
	return slices.ContainsFunc(s.Events, func(pattern Pattern) bool {
		entity, action := pattern.parts()
		return (entity == wildcard || entity == entry.EntityType) && (action == wildcard || action == entry.Action)
	})
}

func (p Pattern) parts() (core.EntityType, core.Action) {
	if p == wildcard {
		return wildcard, wildcard
	}
	entity, action, _ := strings.Cut(string(p), ".")
	return core.EntityType(entity), core.Action(action)
}

// checkPatterns refuses a misspelt pattern, which would otherwise match nothing in silence.
func checkPatterns(check *core.Check, patterns []Pattern, known Entities) []Pattern {
	if len(patterns) == 0 || len(patterns) > maxPatterns {
		check.That(false, "events", fmt.Sprintf("must be 1 to %d events, such as ticket.create, ticket.* or *", maxPatterns))
		return nil
	}
	checked := make([]Pattern, len(patterns))
	for i, pattern := range patterns {
		checked[i] = core.Fold(pattern)
		field := fmt.Sprintf("events[%d]", i)
		switch entity, action := checked[i].parts(); {
		case action != wildcard && !slices.Contains(actions, action):
			check.That(false, field, "must be ENTITY.ACTION, where the action is one of "+choices(actions))
		case entity != wildcard && !slices.Contains(known, entity):
			check.That(false, field, "must be ENTITY.ACTION, where the entity is one of "+choices(known))
		}
	}
	slices.Sort(checked)
	return slices.Compact(checked)
}

func choices[T ~string](names []T) string {
	var text strings.Builder
	for _, name := range names {
		text.WriteString(string(name) + ", ")
	}
	return text.String() + wildcard
}
