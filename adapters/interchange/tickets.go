package interchange

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var (
	isJiraKeyHeader = spellings(map[bool]string{true: jiraKeys})
	numberInKey     = regexp.MustCompile(`^(?:[\pL\d_]+-|#)?(\d+)$`)
	// wholeNumber is one that a spreadsheet has given thousands marks or a zero fraction.
	wholeNumber  = regexp.MustCompile(`^(\d{1,3}(?:[,.' \x{A0}\x{202F}]\d{3})+|\d+)(?:[.,]0{1,2})?$`)
	notDigit     = regexp.MustCompile(`\D`)
	namedAddress = regexp.MustCompile(`^(.*?)\s*<(\S+@\S+)>$`)
	oneLine      = strings.NewReplacer("\r\n", " ", "\n", " ")
)

// ticketTable reads rows of tickets.
type ticketTable struct {
	*reading
	// keys holds a ticket's key by each other name under which a child may refer to it.
	keys map[string]string
}

func newTicketTable(r *reading, t table) ticketTable {
	switch {
	case isJiraKeyHeader[t.heading(fieldKey)]:
		r.Format = tracker.FormatJira
	case t.has(fieldKey) && t.has(fieldNumber) && t.has(fieldBlockers) && t.heading(fieldCreated) == plain("created_at"):
		r.Format = tracker.FormatGuildhall
	case t.has(fieldID) && t.heading(fieldReporter) == "creator" && (t.has(fieldTeam) || t.heading(fieldParent) == plain("parent issue")):
		r.Format = tracker.FormatLinear
	default:
		r.Format = tracker.FormatSpreadsheet
	}
	return ticketTable{reading: r, keys: map[string]string{}}
}

func (t ticketTable) read(row tableRow) {
	id, number, jiraID := reference(row.text(fieldID)), reference(row.text(fieldNumber)), reference(row.text(fieldJiraID))
	record := &tracker.TicketRecord{
		Line:        row.Line,
		Key:         cmp.Or(row.text(fieldKey), id, number, jiraID),
		Title:       oneLine.Replace(row.text(fieldTitle)),
		Description: row.prose(fieldDescription),
		Status:      row.status(),
		Priority:    row.priority(),
		Labels:      list[tracker.Label](row, fieldLabels),
		Reporter:    personOf(row.text(fieldReporter), row.text(fieldReporterTo)),
		Assignee:    personOf(row.text(fieldAssignee), row.text(fieldAssigneeTo)),
		DueDate:     row.date(fieldDue),
		Parent:      cmp.Or(row.text(fieldParentKey), reference(row.text(fieldParent)), row.text(fieldEpic)),
		Blockers:    list[string](row, fieldBlockers),
		Comments:    row.comments(),
		CreatedAt:   row.instant(fieldCreated),
		UpdatedAt:   row.instant(fieldUpdated),
	}
	if exported := t.Format == tracker.FormatJira || t.Format == tracker.FormatLinear; exported && record.Key == "" && len(t.Tickets) > 0 && t.Tickets[0].Key != "" {
		row.fault(either(row.table.has(fieldKey), fieldKey, fieldID), "must not be blank; remove a row that is no ticket, such as a total")
	}
	record.Number = numberOf(cmp.Or(number, record.Key))
	if t.Format != tracker.FormatGuildhall {
		for _, alias := range []string{id, number, jiraID} {
			if alias != "" && alias != record.Key {
				t.keys[alias] = record.Key
			}
		}
	}
	t.Tickets = append(t.Tickets, record)
}

// linkByKey waits for the last row, since a child may come before its parent.
func (t ticketTable) linkByKey() {
	for _, record := range t.Tickets {
		record.Parent = cmp.Or(t.keys[record.Parent], record.Parent)
		for i, blocker := range record.Blockers {
			record.Blockers[i] = cmp.Or(t.keys[blocker], blocker)
		}
	}
}

// reference returns an ID as it was before a spreadsheet took it for a number.
func reference(cell string) string {
	if match := wholeNumber.FindStringSubmatch(cell); match != nil {
		return notDigit.ReplaceAllString(match[1], "")
	}
	return cell
}

// numberOf returns zero for a key that has no number.
func numberOf(key string) (number int) {
	if match := numberInKey.FindStringSubmatch(key); match != nil {
		number, _ = strconv.Atoi(match[1]) // One that is too large comes out as the largest, and is not kept.
	}
	return number
}

// personOf takes a name, an address or both, in either cell.
func personOf(name, address string) tracker.Person {
	if match := namedAddress.FindStringSubmatch(name); match != nil {
		name, address = match[1], cmp.Or(address, match[2])
	} else if strings.Contains(strings.TrimPrefix(name, "@"), "@") && !strings.Contains(name, " ") {
		name, address = "", cmp.Or(address, name)
	}
	if strings.EqualFold(name, "unassigned") {
		name = ""
	}
	return tracker.Person{Name: name, Email: core.Fold(core.Email(address))}
}

// status falls back on the category for a team's own status. Our own export has none such.
func (r tableRow) status() tracker.Status {
	name := r.text(fieldStatus)
	status, category := statuses[plain(name)], statuses[plain(r.text(fieldCategory))]
	if status == "" && category == "" && (r.Format == tracker.FormatJira || r.Format == tracker.FormatLinear) {
		category = r.stepReached()
	}
	abandoned := statuses[plain(r.text(fieldResolution))] == tracker.StatusCancelled
	switch {
	case status != "" || (name == "" && category == ""):
	case r.Format == tracker.FormatGuildhall:
		return tracker.Status(name)
	case category != "":
		if status = category; name != "" {
			r.note("these statuses are unknown, and become "+string(status)+" by their category", name)
		}
	default:
		// Not todo, from which agents would take work that may be long done.
		status = tracker.StatusBacklog
		r.note("these statuses are unknown, and become "+string(status), name)
	}
	return either(status == tracker.StatusDone && abandoned, tracker.StatusCancelled, status)
}

// stepReached stands in for a category: Linear dates each step that a ticket has taken, and Jira says how it was resolved.
func (r tableRow) stepReached() tracker.Status {
	switch {
	case r.text(fieldCancelled) != "":
		return tracker.StatusCancelled
	case r.text(fieldCompleted) != "":
		return tracker.StatusDone
	case r.text(fieldStarted) != "":
		return tracker.StatusInProgress
	}
	return statuses[plain(r.text(fieldResolution))]
}

func (r tableRow) priority() tracker.Priority {
	name := r.text(fieldPriority)
	priority, known := priorities[plain(name)]
	switch {
	case known || name == "":
	case r.Format == tracker.FormatGuildhall:
		return tracker.Priority(name)
	default:
		r.note("these priorities are unknown, and become "+string(tracker.PriorityNone), name)
	}
	return priority
}

// list gathers a field's repeated columns, and splits each cell.
func list[T ~string](r tableRow, f field) (items []T) {
	for _, cell := range r.cells(f) {
		if r.Format == tracker.FormatGuildhall && cell[0] == '[' && json.Unmarshal([]byte(cell), &items) == nil {
			continue
		}
		for item := range strings.FieldsFuncSeq(cell, func(c rune) bool { return c == ',' || (c == ';' && r.Format != tracker.FormatGuildhall) }) {
			if item = strings.TrimSpace(item); item != "" {
				items = append(items, T(item))
			}
		}
	}
	return items
}

func (r tableRow) comments() (comments []tracker.CommentRecord) {
	for column, cell := range r.cells(fieldComments) {
		// Jira writes date;account;text, and the text may hold semicolons.
		parts := strings.SplitN(cell, ";", 3)
		switch {
		case r.Format == tracker.FormatGuildhall:
			var own []ownComment
			if json.Unmarshal([]byte(cell), &own) != nil {
				r.faults.Add(r.Line, r.table.name(column), "must be a JSON list of comments, as an export has")
			}
			comments = append(comments, commentRecords(own)...)
		case r.Format == tracker.FormatJira && len(parts) == 3 && looksLikeDate(parts[0]):
			if strings.TrimSpace(parts[2]) != "" {
				comments = append(comments, tracker.CommentRecord{
					CreatedAt: r.moment(r.Line, r.table.name(column), parts[0]), Author: personOf(strings.TrimSpace(parts[1]), ""), Body: parts[2],
				})
			}
		default:
			comments = append(comments, tracker.CommentRecord{Body: cell})
		}
	}
	return comments
}
