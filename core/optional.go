package core

// Optional is a field of a partial update. The zero value leaves the field as
// it is; [Set] with a zero value clears it.
type Optional[T any] struct {
	Value T
	IsSet bool
}

// Set returns an Optional that changes its field to value.
func Set[T any](value T) Optional[T] { return Optional[T]{Value: value, IsSet: true} }

// Given returns an Optional that is set unless value is nil.
func Given[T any](value *T) Optional[T] {
	if value == nil {
		return Optional[T]{}
	}
	return Set(*value)
}

// Or returns the new value if there is one, and otherwise current.
func (o Optional[T]) Or(current T) T {
	if o.IsSet {
		return o.Value
	}
	return current
}
