package core

import "time"

// Date is a day of the calendar as YYYY-MM-DD. It belongs to no time zone, so it
// reads the same everywhere. Empty means no date.
type Date string

// Instant returns t as Guildhall keeps times: UTC, in whole milliseconds.
func Instant(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }
