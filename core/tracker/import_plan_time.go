package tracker

import (
	"regexp"
	"strconv"

	"github.com/guildhall-hq/guildhall/core"
)

type plannedTime struct {
	record *TimeRecord
	origin Origin
	// ticket is the one of the project's whose key the description mentions.
	ticket *HeldTicket
}

func (p *importPlan) planTime() {
	if len(p.file.Time) == 0 {
		return
	}
	origins, byNumber := originator{}, map[string]*HeldTicket{}
	for i, held := range p.held.Tickets {
		byNumber[strconv.Itoa(held.Number)] = &p.held.Tickets[i]
	}
	mention := regexp.MustCompile(`\b` + regexp.QuoteMeta(string(p.project.Key)) + `-(\d+)\b`)
	for _, record := range p.file.Time {
		entry, err := TimeEntry{Date: record.Date, Minutes: record.Minutes, Description: record.Description}.checked()
		p.blame(record.Line, "", "", err)
		record.Date, record.Description = entry.Date, entry.Description
		var check core.Check
		p.people.check(&check, "user", record.Person)
		p.blame(record.Line, "", "", check.Err())

		planned := plannedTime{record: record, origin: origins.time(record)}
		if p.known[planned.origin] {
			p.report.Skipped++
			continue
		}
		if match := mention.FindStringSubmatch(record.Description); match != nil {
			planned.ticket = byNumber[match[1]]
		}
		p.time = append(p.time, planned)
		p.report.Created++
	}
}

func (p *importPlan) entryOf(t plannedTime) TimeEntry {
	who := p.people.author(t.record.Person)
	entry := newTimeEntry(core.ActorContext{OrgID: p.project.OrgID, UserID: who.id, Kind: who.kind, Name: who.name},
		CreateTimeEntry{Date: t.record.Date, Minutes: t.record.Minutes, Description: t.record.Description}, p.newID(p.now), p.now)
	if entry.ProjectID = p.project.ID; t.ticket != nil {
		entry.TicketID, entry.TicketKey = t.ticket.ID, TicketKey{Project: p.project.Key, Number: t.ticket.Number}.String()
	}
	return entry
}
