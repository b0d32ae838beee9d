package tracker

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// maxKeptNumber leaves room above it for new tickets, whose numbers have 31 bits.
const maxKeptNumber = 999_999_999

type plannedTicket struct {
	record   *TicketRecord
	origin   Origin
	id       TicketID
	number   int
	parent   TicketID
	blockers []TicketID
	comments []plannedComment
	// held is the ticket that the project has for the record, if it has one.
	held    *HeldTicket
	revised bool
}

type plannedComment struct {
	record *CommentRecord
	origin Origin
	id     CommentID
}

func (t *plannedTicket) name() string { return cmp.Or(t.record.Key, place(t.record.Line, "")) }

func (p *importPlan) planTickets() error {
	byOrigin, byNumber := map[Origin]*HeldTicket{}, map[int]*HeldTicket{}
	for i := range p.held.Tickets {
		held := &p.held.Tickets[i]
		byOrigin[held.Origin], byNumber[held.Number] = held, held
	}
	origins, byKey := originator{}, make(map[string]*plannedTicket, len(p.file.Tickets))
	for _, record := range p.file.Tickets {
		t := &plannedTicket{record: record, origin: origins.ticket(p.file.Format, record)}
		t.held = byOrigin[t.origin]
		if same := byNumber[record.Number]; t.held == nil && same != nil && p.file.Format == FormatGuildhall && same.CreatedAt.Equal(record.CreatedAt) {
			t.held = same // The project's own export.
		}
		if first, repeated := byKey[core.Fold(record.Key)]; repeated {
			p.faults.Add(record.Line, p.column("key"), fmt.Sprintf("must not repeat line %d", first.record.Line))
		} else if record.Key != "" {
			byKey[core.Fold(record.Key)] = t
		}
		p.tickets = append(p.tickets, t)
	}
	byAge := p.oldestFirst()
	p.identifyTickets(byAge)
	find := func(key string) TicketID {
		if t, inFile := byKey[core.Fold(key)]; inFile {
			return t.id
		}
		if held, known := byOrigin[originOfKey(p.file.Format, key)]; known {
			return held.ID
		}
		p.unlinked.add(key)
		return ""
	}
	for _, t := range p.tickets {
		t.link(find)
		p.checkTicket(t)
		p.sortOut(t)
	}
	if err := p.faults.Err(); err != nil {
		return err
	}
	return p.orderByLinks(byAge)
}

// identifyTickets gives IDs in the order of creation.
func (p *importPlan) identifyTickets(byAge []*plannedTicket) {
	for _, t := range byAge {
		if t.held != nil {
			t.id, t.number = t.held.ID, t.held.Number
		} else {
			t.id = TicketID(p.newID(t.record.CreatedAt))
		}
	}
}

func (p *importPlan) oldestFirst() []*plannedTicket {
	return slices.SortedFunc(slices.Values(p.tickets), func(a, b *plannedTicket) int {
		return cmp.Or(instant(a.record.CreatedAt, p.now).Compare(instant(b.record.CreatedAt, p.now)),
			cmp.Compare(a.record.Number, b.record.Number), cmp.Compare(a.record.Line, b.record.Line))
	})
}

func (t *plannedTicket) link(find func(key string) TicketID) {
	if t.record.Parent != "" {
		t.parent = find(t.record.Parent)
	}
	for _, key := range t.record.Blockers {
		if id := find(key); id != "" {
			t.blockers = append(t.blockers, id)
		}
	}
	slices.Sort(t.blockers)
	t.blockers = slices.Compact(t.blockers)
}

// checkTicket leaves the record in its stored form.
func (p *importPlan) checkTicket(t *plannedTicket) {
	r := t.record
	ticket, err := p.ticketOf(t).checked()
	p.blame(r.Line, r.Key, "", err)
	r.Title, r.Description, r.Status, r.Priority = ticket.Title, ticket.Description, ticket.Status, ticket.Priority
	r.Labels, r.DueDate = ticket.Labels, ticket.DueDate

	var check core.Check
	p.people.check(&check, "reporter", r.Reporter)
	p.people.check(&check, "assignee", r.Assignee)
	check.That(len(t.blockers) <= maxBlockers, "blockers", fmt.Sprintf("must be at most %d tickets", maxBlockers))
	checkYear(&check, "created_at", r.CreatedAt)
	checkYear(&check, "updated_at", r.UpdatedAt)
	for _, comment := range r.Comments {
		checkYear(&check, "comments", comment.CreatedAt)
		p.people.check(&check, "comments", comment.Author)
		_, err := Comment{Body: comment.Body}.checked()
		p.blame(r.Line, r.Key, "comments", err)
	}
	p.blame(r.Line, r.Key, "", check.Err())
}

// checkYear refuses a time that RFC 3339 cannot write in UTC.
func checkYear(check *core.Check, field string, at time.Time) {
	year := at.UTC().Year()
	check.That(year >= 1 && year <= 9999, field, "must be a time in the years 1 to 9999")
}

// sortOut decides what becomes of a record. What people have changed here is never overwritten.
func (p *importPlan) sortOut(t *plannedTicket) {
	imported := t.held != nil && t.held.Origin == t.origin
	if t.held == nil || imported {
		origins := originator{}
		for i := range t.record.Comments {
			record := &t.record.Comments[i]
			if origin := origins.comment(t.id, *record); !p.known[origin] {
				t.comments = append(t.comments, plannedComment{record: record, origin: origin, id: CommentID(p.newID(instant(record.CreatedAt, t.record.CreatedAt)))})
			}
		}
	}
	if imported && t.held.Digest != p.ticketOf(t).digest() {
		if t.revised = t.held.Version == t.held.ImportedVersion; !t.revised {
			p.edited.add(t.name())
		}
	}
	switch {
	case t.held == nil:
		p.report.Created++
	case t.revised || len(t.comments) > 0:
		p.report.Updated++
	default:
		p.report.Skipped++
	}
}

// number gives each new ticket its own number if that is free, and otherwise one after
// all others. last is the project's last number now; the new last one is returned.
func (p *importPlan) number(last int) int {
	taken := make(map[int]bool, len(p.held.Tickets))
	for _, held := range p.held.Tickets {
		taken[held.Number] = true
	}
	for filedMeanwhile := p.held.LastNumber + 1; filedMeanwhile <= last; filedMeanwhile++ {
		taken[filedMeanwhile] = true
	}
	var left []*plannedTicket
	for _, t := range p.tickets {
		switch wanted := t.record.Number; {
		case t.held != nil:
		case wanted < 1 || wanted > maxKeptNumber || taken[wanted]:
			left = append(left, t)
		default:
			t.number, taken[wanted], last = wanted, true, max(last, wanted)
		}
	}
	slices.SortFunc(left, func(a, b *plannedTicket) int { return cmp.Compare(a.id, b.id) })
	p.renumbered = tally{what: p.renumbered.what}
	for _, t := range left {
		last++
		if t.number = last; t.record.Number != 0 {
			p.renumbered.add(t.name() + " as " + TicketKey{Project: p.project.Key, Number: last}.String())
		}
	}
	return last
}

func (p *importPlan) ticketOf(t *plannedTicket) Ticket {
	r := t.record
	reporter, assignee, created := p.people.author(r.Reporter), p.people.find(r.Assignee), instant(r.CreatedAt, p.now)
	if assignee.outsider != "" {
		assignee.id = ""
	}
	return Ticket{
		ID:               t.id,
		OrgID:            p.project.OrgID,
		ProjectID:        p.project.ID,
		Key:              TicketKey{Project: p.project.Key, Number: t.number},
		Title:            r.Title,
		Description:      r.Description,
		Status:           cmp.Or(r.Status, StatusTodo),
		Priority:         r.Priority,
		ReporterID:       reporter.id,
		AssigneeID:       assignee.id,
		DueDate:          r.DueDate,
		Labels:           r.Labels,
		ParentID:         t.parent,
		ImportedReporter: reporter.outsider,
		ImportedAssignee: assignee.outsider,
		Version:          1,
		CreatedAt:        created,
		UpdatedAt:        instant(r.UpdatedAt, created),
	}
}

func (p *importPlan) commentOf(t *plannedTicket, c plannedComment) Comment {
	author, created := p.people.author(c.record.Author), instant(c.record.CreatedAt, instant(t.record.CreatedAt, p.now))
	return Comment{
		ID:             c.id,
		OrgID:          p.project.OrgID,
		ProjectID:      p.project.ID,
		TicketID:       t.id,
		AuthorID:       author.id,
		AuthorKind:     author.kind,
		ImportedAuthor: author.outsider,
		Body:           c.record.Body,
		Version:        1,
		CreatedAt:      created,
		UpdatedAt:      created,
	}
}
