package interchange

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// ownTicket is a ticket in Guildhall's export. People are addresses or, lacking one, names.
type ownTicket struct {
	Key         string           `json:"key"`
	Number      int              `json:"number"`
	Title       string           `json:"title"`
	Description string           `json:"description"`
	Status      tracker.Status   `json:"status"`
	Priority    tracker.Priority `json:"priority"`
	Labels      []tracker.Label  `json:"labels"`
	Reporter    string           `json:"reporter"`
	Assignee    string           `json:"assignee"`
	DueDate     core.Date        `json:"due_date"`
	Parent      string           `json:"parent"`
	Blockers    []string         `json:"blockers"`
	CreatedAt   time.Time        `json:"created_at"`
	UpdatedAt   time.Time        `json:"updated_at"`
	Comments    []ownComment     `json:"comments"`
}

type ownComment struct {
	Author    string    `json:"author"`
	Body      string    `json:"body"`
	CreatedAt time.Time `json:"created_at"`
}

func ownTicketOf(r tracker.TicketRecord) ownTicket {
	who := func(p tracker.Person) string { return cmp.Or(string(p.Email), p.Name) }
	comments := make([]ownComment, len(r.Comments))
	for i, c := range r.Comments {
		comments[i] = ownComment{Author: who(c.Author), Body: c.Body, CreatedAt: c.CreatedAt}
	}
	return ownTicket{
		Key: r.Key, Number: r.Number, Title: r.Title, Description: r.Description, Status: r.Status, Priority: r.Priority,
		Labels: append([]tracker.Label{}, r.Labels...), Reporter: who(r.Reporter), Assignee: who(r.Assignee), DueDate: r.DueDate,
		Parent: r.Parent, Blockers: append([]string{}, r.Blockers...), CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt, Comments: comments,
	}
}

func (r *reading) readOwnTicket(object jsonObject) {
	var t ownTicket
	object.decode(&t)
	r.Tickets = append(r.Tickets, &tracker.TicketRecord{
		Line: object.line, Key: t.Key, Number: t.Number, Title: t.Title, Description: t.Description, Status: t.Status, Priority: t.Priority,
		Labels: t.Labels, Reporter: personOf(t.Reporter, ""), Assignee: personOf(t.Assignee, ""), DueDate: t.DueDate,
		Parent: t.Parent, Blockers: t.Blockers, CreatedAt: t.CreatedAt, UpdatedAt: t.UpdatedAt, Comments: commentRecords(t.Comments),
	})
}

func commentRecords(own []ownComment) (records []tracker.CommentRecord) {
	for _, c := range own {
		records = append(records, tracker.CommentRecord{Author: personOf(c.Author, ""), Body: c.Body, CreatedAt: c.CreatedAt})
	}
	return records
}

// Source gives tickets one by one, as [tracker.ExportService.Tickets] does.
type Source func(each func(tracker.TicketRecord) error) error

// WriteJSONLines writes a JSON object for each ticket. If the source fails at once, nothing is written.
func WriteJSONLines(out io.Writer, tickets Source) error {
	buffered := bufio.NewWriter(out)
	encoder := json.NewEncoder(buffered)
	encoder.SetEscapeHTML(false)
	if err := tickets(func(r tracker.TicketRecord) error { return encoder.Encode(ownTicketOf(r)) }); err != nil {
		return err
	}
	return buffered.Flush()
}

// WriteCSV writes a row for each ticket. If the source fails at once, nothing is written.
func WriteCSV(out io.Writer, tickets Source) error {
	rows := sheet.NewWriter(out, "key", "number", "title", "description", "status", "priority", "labels", "reporter", "assignee",
		"due_date", "parent", "blockers", "created_at", "updated_at", "comments")
	err := tickets(func(r tracker.TicketRecord) error {
		t := ownTicketOf(r)
		return rows.Row(t.Key, strconv.Itoa(t.Number), t.Title, t.Description, string(t.Status), string(t.Priority), listCell(t.Labels), t.Reporter, t.Assignee,
			string(t.DueDate), t.Parent, listCell(t.Blockers), t.CreatedAt.Format(time.RFC3339Nano), t.UpdatedAt.Format(time.RFC3339Nano), jsonCell(t.Comments))
	})
	if err != nil {
		return err
	}
	return rows.Close()
}

// listCell joins items with commas, unless that could be misread.
func listCell[T ~string](items []T) string {
	if slices.ContainsFunc(items, func(item T) bool { return strings.ContainsAny(string(item), ",[") }) {
		return jsonCell(items)
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return strings.Join(texts, ", ")
}

func jsonCell[T any](items []T) string {
	if len(items) == 0 {
		return ""
	}
	var cell strings.Builder
	encoder := json.NewEncoder(&cell)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(items) // Texts and stored times always encode.
	return strings.TrimSpace(cell.String())
}
