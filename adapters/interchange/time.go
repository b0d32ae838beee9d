package interchange

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

var (
	clockDuration = regexp.MustCompile(`^(\d{1,4}):([0-5]\d)(?::([0-5]\d))?$`)
	decimalHours  = regexp.MustCompile(`^\d{0,4}[.,]?\d{1,17}$`)
)

// timeFormat knows Clockify by the unit in its header.
func (t table) timeFormat() tracker.FileFormat {
	return either(strings.Contains(withoutAccents(t.header[t.columns[fieldMinutes][0]]), "("), tracker.FormatClockify, tracker.FormatToggl)
}

func (r *reading) readTime(row tableRow) {
	spent, valid := durationOf(row.text(fieldMinutes))
	if !valid {
		row.fault(fieldMinutes, "must be a length of time, such as 01:30:00 or 1.5")
		return
	}
	if r.Format == tracker.FormatToggl && !clockDuration.MatchString(row.text(fieldMinutes)) {
		r.note("durations with no unit are read as hours", "column "+row.table.name(row.table.columns[fieldMinutes][0]))
	}
	record := &tracker.TimeRecord{
		Line:        row.Line,
		Person:      personOf(row.text(fieldUser), row.text(fieldAddress)),
		Date:        row.date(fieldDate),
		Minutes:     int(spent.Round(time.Minute) / time.Minute),
		Description: row.prose(fieldDescription),
	}
	if task := row.text(fieldTitle); task != "" {
		record.Description = strings.TrimSuffix(task+": "+record.Description, ": ")
	}
	if match := clockTime.FindStringSubmatch(withoutAccents(row.text(fieldStart))); match != nil {
		record.Start, _ = timeOfDay(match)
		record.Start = record.Start.Truncate(time.Minute)
	}
	if project := row.text(fieldProject); project != "" {
		r.note("all time goes to this project, whichever the file names", project)
	}
	if record.Minutes == 0 {
		r.Skipped++
		r.note("these lines are skipped, as their time is under half a minute", strconv.Itoa(row.Line))
		return
	}
	r.Time = append(r.Time, record)
}

// durationOf reads 01:30:00, 1:30, 1.5 and 1,5 alike.
func durationOf(text string) (spent time.Duration, valid bool) {
	if match := clockDuration.FindStringSubmatch(text); match != nil {
		return hms(number(match[1]), number(match[2]), number(match[3])), true
	}
	const longest = 10_000
	hours, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return time.Duration(min(hours, longest) * float64(time.Hour)), err == nil && decimalHours.MatchString(text)
}
