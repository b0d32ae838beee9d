package sqldb

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"
)

// Millis is an instant in a column: milliseconds since 1970. Zero is the zero time.
type Millis int64

// At returns the column value of an instant.
func At(t time.Time) Millis {
	if t.IsZero() {
		return 0
	}
	return Millis(t.UnixMilli())
}

// Time returns the instant, in UTC.
func (m Millis) Time() time.Time {
	if m == 0 {
		return time.Time{}
	}
	return time.UnixMilli(int64(m)).UTC()
}

// NullIfZero returns the value for a column in which NULL stands for "none".
func NullIfZero[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// OrZero undoes [NullIfZero].
func OrZero[T any](column *T) (value T) {
	if column != nil {
		value = *column
	}
	return value
}

// Text is where a hand-written scan puts a text column that may be NULL, which it reads as empty.
type Text string

// Scan implements [sql.Scanner].
func (t *Text) Scan(column any) error {
	text, ok := column.(string)
	if !ok && column != nil {
		return fmt.Errorf("a text column holds %T", column)
	}
	*t = Text(text)
	return nil
}

// List is a slice kept in a text column as JSON. An empty one reads back as nil.
type List[T any] []T

// GormDataType tells GORM that this is a column, not a relation.
func (List[T]) GormDataType() string { return "text" }

// Value implements [driver.Valuer].
func (l List[T]) Value() (driver.Value, error) {
	if len(l) == 0 {
		return "[]", nil
	}
	encoded, err := json.Marshal([]T(l))
	return string(encoded), err
}

// Scan implements [sql.Scanner].
func (l *List[T]) Scan(column any) error {
	text, ok := column.(string)
	if !ok {
		return fmt.Errorf("a list column holds %T", column)
	}
	if *l = nil; text == "[]" {
		return nil
	}
	return json.Unmarshal([]byte(text), (*[]T)(l))
}
