package interchange

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

// The patterns are for text that has been through withoutAccents.
var (
	clockTime = regexp.MustCompile(`(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap]\.? ?m|vorm|nachm)\b\.?)?`)
	offset    = regexp.MustCompile(`^\s*(?:uhr)?\s*(?:(?:gmt|utc)?([+-])(\d\d?):?(\d\d)?|(z|gmt|utc))?\s*(?:\(.*\))?\s*`)
	// numericDate has the year last, and so two possible orders.
	numericDate = regexp.MustCompile(`^\s*(\d\d?)([./ -]) ?(\d\d?)[./ -] ?(\d{4}|\d\d)\b`)
	dateToken   = regexp.MustCompile(`\d+|\pL+`)
	serialDate  = regexp.MustCompile(`^[2-7]\d{4}(?:[.,]\d+)?$`)
	dateLike    = regexp.MustCompile(`^\s*(?:\d{1,4}[./ -]{1,2}[\pL\d.]{1,10}[./ -]{1,2}\d{1,4}|\pL{3,9}\.? \d\d?,? \d{4})\b.{0,30}$`)
)

var months = spellings(map[time.Month]string{
	time.January:   "jan|january|janv|janvier|januar|jän|ene|enero",
	time.February:  "feb|february|fév|févr|février|februar|febrero",
	time.March:     "mar|march|mars|mär|mrz|märz|marzo",
	time.April:     "apr|april|avr|avril|abr|abril",
	time.May:       "may|mai|mayo",
	time.June:      "jun|june|juin|juni|junio",
	time.July:      "jul|july|juil|juillet|juli|julio",
	time.August:    "aug|august|août|aoû|ago|agosto",
	time.September: "sep|sept|september|septembre|septiembre",
	time.October:   "oct|october|octobre|okt|oktober|octubre",
	time.November:  "nov|november|novembre|noviembre",
	time.December:  "dec|december|déc|décembre|dez|dezember|dic|diciembre",
})

// fillers are words in a date that add nothing to it.
var fillers = spellings(map[bool]string{true: "t|st|nd|rd|th|er|of|at|de|del|à|la|las|le|um|den|" +
	"mon|tue|tues|wed|thu|thur|thurs|fri|sat|sun|monday|tuesday|wednesday|thursday|friday|saturday|sunday|" +
	"lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag|" +
	"lunes|martes|miércoles|jueves|viernes|sábado|domingo"})

// dates is how one file's dates are read.
type dates struct {
	order tracker.DateOrder
	zone  *time.Location
	// shown, which a table has, gives the order that its other dates show.
	shown func() tracker.DateOrder
	// doubt is set by the first date whose order nothing settles.
	doubt error
}

func looksLikeDate(text string) bool { return dateLike.MatchString(withoutAccents(text)) }

// orderShownBy returns the only order in which a cell's beginning is a date, if there is one.
func orderShownBy(cell string) tracker.DateOrder {
	const lastMonth = 12
	switch match := numericDate.FindStringSubmatch(cell); {
	case match == nil || (number(match[1]) > lastMonth) == (number(match[3]) > lastMonth):
		return ""
	case number(match[1]) > lastMonth:
		return tracker.DayFirst
	}
	return tracker.MonthFirst
}

// moment reads a date, with or without a time and a zone. It is zero if the text is at fault.
func (r *reading) moment(line int, column, text string) time.Time {
	if at, err := time.Parse(time.RFC3339, text); err == nil {
		return at
	}
	const longest = 100
	bare := strings.TrimSpace(withoutAccents(text[:min(len(text), longest)]))
	day, sinceMidnight, zone, valid := splitMoment(bare)
	var date time.Time
	if numeric := numericDate.FindStringSubmatch(day); numeric != nil && strings.Trim(day[len(numeric[0]):], " ,t") == "" {
		first, second := number(numeric[1]), number(numeric[3])
		if r.orderFor(line, column, numeric) == tracker.MonthFirst {
			first, second = second, first
		}
		date = dayOf(numeric[4], time.Month(second), first)
	} else if serialDate.MatchString(day) {
		date, sinceMidnight = fromSerial(day)
	} else {
		date = spelledDay(day)
	}
	if !valid || date.IsZero() {
		r.faults.Add(line, column, fmt.Sprintf(`must be a real date, such as 2030-01-15 or 15/Jan/30 9:26 AM, not "%s"`, clip(text)))
		return time.Time{}
	}
	// By its parts, since a day on which the clocks change is not 24 hours long.
	at := date.Add(sinceMidnight)
	return time.Date(at.Year(), at.Month(), at.Day(), at.Hour(), at.Minute(), at.Second(), at.Nanosecond(), either(zone == nil, r.dates.zone, zone))
}

// orderFor says how to read a date that has its year last.
func (r *reading) orderFor(line int, column string, numeric []string) tracker.DateOrder {
	d := &r.dates
	if d.order == "" && numeric[2] == "-" && len(numeric[4]) == len("30") {
		r.note("dates such as 15-01-30 are read with the year last", "column "+column)
	}
	if d.order != "" || number(numeric[1]) == number(numeric[3]) {
		return d.order
	}
	if d.shown != nil && d.shown() != "" {
		if numeric[2] == "." && d.shown() == tracker.MonthFirst {
			r.note("dates with dots are read with the month first, as the file's other dates are", "column "+column)
		}
		return d.shown()
	}
	written := strings.TrimSpace(numeric[0])
	if numeric[2] == "." && len(numeric[4]) == len("2030") && orderShownBy(written) != tracker.MonthFirst {
		r.note("dates with dots are read with the day first; date_order says otherwise", "column "+column)
		return tracker.DayFirst
	}
	if d.doubt == nil {
		d.doubt = tracker.ErrAmbiguousDate.WithField("date_order",
			fmt.Sprintf("must be dmy or mdy, to say whether the day or the month is first in %s (line %d, column %s)", written, line, column))
	}
	return orderShownBy(written)
}

// splitMoment takes the time and its zone out of text. The zone is nil if it names none.
func splitMoment(text string) (day string, sinceMidnight time.Duration, zone *time.Location, valid bool) {
	at := clockTime.FindStringIndex(text)
	if at == nil {
		return strings.TrimSuffix(text, "z"), 0, nil, true
	}
	sinceMidnight, valid = timeOfDay(clockTime.FindStringSubmatch(text[at[0]:]))
	written := offset.FindStringSubmatch(text[at[1]:])
	if sign, hours, minutes := written[1], number(written[2]), number(written[3]); sign != "" || written[4] != "" {
		zone = time.FixedZone("", either(sign == "-", -1, 1)*int(hms(hours, minutes, 0).Seconds()))
		valid = valid && hours <= 14 && minutes < 60
	}
	return text[:at[0]] + " " + text[at[1]+len(written[0]):], sinceMidnight, zone, valid
}

// timeOfDay takes a match of clockTime.
func timeOfDay(match []string) (sinceMidnight time.Duration, valid bool) {
	hour, minute, second, half := number(match[1]), number(match[2]), number(match[3]), match[5]
	morning := strings.HasPrefix(half, "a") || half == "vorm"
	valid = hour < 24 && minute < 60 && second < 60 && (!morning || hour <= 12)
	if half != "" && hour <= 12 {
		hour = hour%12 + either(morning, 0, 12)
	}
	return hms(hour, minute, second) + time.Duration(number((match[4] + "000000000")[:9])), valid
}

// spelledDay reads a date that begins with its year or names its month. It is zero for any other text.
func spelledDay(text string) time.Time {
	var month time.Month
	var numbers []string
	for _, token := range dateToken.FindAllString(text, -1) {
		switch {
		case token[0] <= '9':
			numbers = append(numbers, token)
		case months[token] != 0 && month == 0:
			month = months[token]
		case !fillers[token]:
			return time.Time{}
		}
	}
	if month == 0 && len(numbers) == 1 && len(numbers[0]) == len("20300115") {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	yearFirst := len(numbers) > 0 && len(numbers[0]) == len("2030")
	switch {
	case month == 0 && len(numbers) == 3 && yearFirst:
		return dayOf(numbers[0], time.Month(number(numbers[1])), number(numbers[2]))
	case month == 0 || len(numbers) != 2:
		return time.Time{}
	case yearFirst:
		slices.Reverse(numbers)
	}
	return dayOf(numbers[1], month, number(numbers[0]))
}

// dayOf is zero for a day that no calendar has. A year of two digits is from 1970 to 2069.
func dayOf(writtenYear string, month time.Month, day int) time.Time {
	year := number(writtenYear)
	if len(writtenYear) == 2 {
		year += either(year < 70, 2000, 1900)
	}
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if year < 1900 || year > 9998 || date.Month() != month || date.Day() != day {
		return time.Time{}
	}
	return date
}

// fromSerial reads a spreadsheet's count of days, which it writes for a date that has lost its format.
func fromSerial(text string) (date time.Time, sinceMidnight time.Duration) {
	days, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	part, _ := strconv.ParseFloat("0."+fraction, 64) // It has nothing but digits.
	return time.Date(1899, time.December, 30+number(days), 0, 0, 0, 0, time.UTC), time.Duration(part * float64(24*time.Hour)).Round(time.Second)
}

// number is for digits that a pattern has matched. None are zero.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func hms(hours, minutes, seconds int) time.Duration {
	return time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute + time.Duration(seconds)*time.Second
}
