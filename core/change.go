package core

import (
	"bytes"
	"encoding/json"
	"time"
)

// Change is one field's value before and after, as JSON. A value that is absent
// or empty is nil. Of a secret, only the fact that it changed is kept.
type Change struct {
	Field  string
	Old    json.RawMessage
	New    json.RawMessage
	Secret bool
}

// Snapshot is the audited fields of an entity at one moment.
type Snapshot []FieldValue

// FieldValue is one field of a [Snapshot].
type FieldValue struct {
	name   string
	value  json.RawMessage
	secret bool
}

// scalar is what a snapshot can hold: values that always encode as JSON.
type scalar interface {
	~string | ~int | ~int64 | ~bool
}

// Field captures a value. Empty text counts as absent.
func Field[T scalar](name string, value T) FieldValue {
	return capture(name, value)
}

// ListField captures a list. A nil list counts as absent; an empty one does not.
func ListField[T scalar](name string, values []T) FieldValue {
	return capture(name, values)
}

// TimeField captures an instant. The zero time counts as absent.
func TimeField(name string, at time.Time) FieldValue {
	if at.IsZero() {
		return FieldValue{name: name}
	}
	return capture(name, at.UTC().Format(time.RFC3339Nano))
}

// SecretField captures a value that [Diff] compares but never reveals.
func SecretField[T ~string](name string, value T) FieldValue {
	field := capture(name, string(value))
	field.secret = true
	return field
}

func capture[T any](name string, value T) FieldValue {
	encoded, err := json.Marshal(value)
	if err != nil || string(encoded) == `""` || string(encoded) == "null" {
		encoded = nil
	}
	return FieldValue{name: name, value: encoded}
}

// Diff lists the fields that differ between two snapshots of one entity, which
// hold the same fields in the same order. Before a creation and after a
// deletion, the snapshot is nil.
func Diff(before, after Snapshot) []Change {
	var changes []Change
	for i := range max(len(before), len(after)) {
		var field FieldValue
		var change Change
		if i < len(before) {
			field, change.Old = before[i], before[i].value
		}
		if i < len(after) {
			field, change.New = after[i], after[i].value
		}
		if bytes.Equal(change.Old, change.New) {
			continue
		}
		if field.secret {
			change = Change{Secret: true}
		}
		change.Field = field.name
		changes = append(changes, change)
	}
	return changes
}
