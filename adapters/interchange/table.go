package interchange

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// headerSearch is how many rows of titles and notes may stand above the header.
const headerSearch = 20

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\w"\r\n])"?[,;\t]*[\r\n]`)
	// linearEscape is the apostrophe that keeps a list or a quotation from being taken for a formula.
	linearEscape = regexp.MustCompile(`^'[-+=@<>]`)
	// fieldOfHeader is by plain spelling.
	fieldOfHeader = spellings(headers)
	isTaskHeader  = spellings(map[bool]string{true: tasks})
)

// table is a file's rows under their header.
type table struct {
	text      string
	separator byte
	line      int
	header    []string
	// columns has several for a field only where a header is repeated, as Jira's lists are.
	columns map[field][]int
}

// findTable takes as the header whichever early row, split in whichever way, names the most fields.
func findTable(text string) (best table) {
	separators := []byte{sheet.NoSeparator, ',', ';', '\t', '|'}
	if declared := separatorLine.FindStringSubmatch(text); declared != nil {
		separators = []byte{declared[1][0]}
	}
	for _, separator := range separators {
		searched := 0
		for row := range sheet.Rows(text, separator) {
			t := table{text: text, separator: separator, line: row.Line, header: slices.Clone(row.Cells), columns: columnsOf(row.Cells)}
			alone := separator != sheet.NoSeparator || !strings.ContainsAny(strings.Join(row.Cells, ""), ",;\t|")
			if alone && (t.has(fieldTitle) || t.holdsTime()) && len(t.columns) > len(best.columns) {
				best = t
			}
			if searched++; searched > headerSearch {
				break
			}
		}
	}
	return best
}

func columnsOf(header []string) map[field][]int {
	columns, chosen := map[field][]int{}, map[field]string{}
	for i, cell := range header {
		name := plain(cell)
		switch f, known := fieldOfHeader[name]; {
		case !known:
		case chosen[f] == name:
			columns[f] = append(columns[f], i)
		case chosen[f] == "" || rank(f, name) < rank(f, chosen[f]):
			columns[f], chosen[f] = []int{i}, name
		}
	}
	return columns
}

// rank returns the place of a header among those of its field.
func rank(f field, name string) int {
	return slices.IndexFunc(strings.Split(headers[f], "|"), func(spelling string) bool { return plain(spelling) == name })
}

func (t table) has(f field) bool { return len(t.columns[f]) > 0 }

// heading returns the plain spelling of a field's header.
func (t table) heading(f field) string {
	if !t.has(f) {
		return ""
	}
	return plain(t.header[t.columns[f][0]])
}

// holdsTime is not misled by the Task column of a timesheet.
func (t table) holdsTime() bool {
	return t.has(fieldDate) && t.has(fieldMinutes) && (t.has(fieldUser) || t.has(fieldAddress) || !t.has(fieldTitle)) &&
		(!t.has(fieldTitle) || isTaskHeader[t.heading(fieldTitle)])
}

// name says where a column is, for a message.
func (t table) name(column int) string {
	if column >= len(t.header) || sheet.IsBlank(t.header[column]) {
		return strconv.Itoa(column + 1)
	}
	return fmt.Sprintf("%d (%s)", column+1, clip(strings.TrimSpace(t.header[column])))
}

// rows leaves out repeats of the header, which files that were joined have.
func (t table) rows() iter.Seq[sheet.Row] {
	return func(yield func(sheet.Row) bool) {
		for row := range sheet.Rows(t.text, t.separator) {
			if row.Line > t.line && (len(t.header) == 1 || !slices.Equal(row.Cells, t.header)) && !yield(row) {
				return
			}
		}
	}
}

func (r *reading) readTable(text string) error {
	t := findTable(text)
	var read func(tableRow)
	switch {
	case sheet.IsBlank(text):
		return refuse("is empty")
	case t.header == nil:
		return refuse("has no header with a title column, or with a start date and a duration")
	case t.holdsTime():
		r.Format, read = t.timeFormat(), r.readTime
	default:
		tickets := newTicketTable(r, t)
		defer tickets.linkByKey()
		read = tickets.read
	}
	r.dates.shown = sync.OnceValue(t.shownOrder)
	used, filled := make([]bool, len(t.header)), make([]bool, len(t.header))
	for row := range t.rows() {
		if row.Flaw != "" {
			r.faults.Add(row.Line, t.name(len(row.Cells)), row.Flaw)
			break
		}
		for i, cell := range row.Cells {
			if sheet.IsBlank(cell) {
				continue
			}
			if i >= len(t.header) {
				r.faults.Add(row.Line, t.name(i), "is past the header's last; a cell that holds the separator must be in quotes")
				break
			}
			filled[i] = true
		}
		read(tableRow{reading: r, table: t, Row: row, used: used})
		if err := r.checkLength(); err != nil {
			return err
		}
	}
	r.Columns = map[string]string{}
	for f, columns := range t.columns {
		r.Columns[string(f)] = t.name(columns[0])
	}
	for i, header := range t.header {
		if filled[i] && !used[i] && !t.holdsTime() {
			r.note("these columns are not imported", either(sheet.IsBlank(header), t.name(i), strings.TrimSpace(header)))
		}
	}
	return nil
}

// shownOrder returns the order that the file's dates can have, if they can have only one.
func (t table) shownOrder() tracker.DateOrder {
	shown := map[tracker.DateOrder]bool{}
	for row := range t.rows() {
		for _, f := range []field{fieldCreated, fieldUpdated, fieldDue, fieldComments, fieldDate} {
			for _, column := range t.columns[f] {
				if column < len(row.Cells) {
					shown[orderShownBy(row.Cells[column])] = true
				}
			}
		}
	}
	if shown[tracker.DayFirst] == shown[tracker.MonthFirst] {
		return ""
	}
	return either(shown[tracker.DayFirst], tracker.DayFirst, tracker.MonthFirst)
}

// tableRow reads a row's cells by field, and files a fault for each that makes no sense.
type tableRow struct {
	*reading
	table table
	sheet.Row
	// used marks the columns that have been asked for.
	used []bool
}

// cells yields the cells of a field that are not blank, with their columns.
func (r tableRow) cells(f field) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for _, column := range r.table.columns[f] {
			if column >= len(r.Cells) || sheet.IsBlank(r.Cells[column]) {
				continue
			}
			cell := r.Cells[column]
			if r.used[column] = true; r.Format == tracker.FormatGuildhall {
				cell = sheet.Unescape(cell)
			} else if r.Format == tracker.FormatLinear && linearEscape.MatchString(cell) {
				cell = cell[1:]
			}
			if !yield(column, cell) {
				return
			}
		}
	}
}

// prose returns a field as it was typed, but for spaces that may belong to the separator.
func (r tableRow) prose(f field) string {
	for _, cell := range r.cells(f) {
		return either(r.Format == tracker.FormatGuildhall, cell, strings.Trim(cell, " "))
	}
	return ""
}

func (r tableRow) text(f field) string { return strings.TrimSpace(r.prose(f)) }

func (r tableRow) fault(f field, message string) {
	r.faults.Add(r.Line, r.table.name(r.table.columns[f][0]), message)
}

// instant returns a time in the zone in which it was written.
func (r tableRow) instant(f field) time.Time {
	for column, cell := range r.cells(f) {
		return r.moment(r.Line, r.table.name(column), cell)
	}
	return time.Time{}
}

// date returns the day that a cell names, whatever its time and zone.
func (r tableRow) date(f field) core.Date {
	if at := r.instant(f); !at.IsZero() {
		return core.Date(at.Format(time.DateOnly))
	}
	return ""
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
