package core

import (
	"fmt"
	"time"
)

// Date is a day of the calendar as YYYY-MM-DD. It belongs to no time zone, so it
// reads the same everywhere. Empty means no date.
type Date string

// DateOf returns the date that it is, in UTC, at an instant.
func DateOf(t time.Time) Date { return Date(t.UTC().Format(time.DateOnly)) }

// Week returns the first day of the date's ISO week and that week's name, such as
// 2030-W03. Both are empty if d is no date.
func (d Date) Week() (monday Date, name string) {
	day, err := time.Parse(time.DateOnly, string(d))
	if err != nil {
		return "", ""
	}
	year, number := day.ISOWeek()
	for day.Weekday() != time.Monday {
		day = day.AddDate(0, 0, -1)
	}
	return Date(day.Format(time.DateOnly)), fmt.Sprintf("%04d-W%02d", year, number)
}

// Instant returns t as Guildhall keeps times: UTC, in whole milliseconds.
func Instant(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }
