package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// A batch is small enough that the writes which wait for it hardly notice.
const (
	maxBatchItems = 250
	maxBatchText  = 256 << 10
	// rowCost is how much text a label or a blocker counts as.
	rowCost = 250
)

// importPlan is a file that has been checked against a project. It refers to the
// file's records, and makes entities only batch by batch, to spare memory.
type importPlan struct {
	actor   core.ActorContext
	project Project
	file    RecordFile
	people  people
	ids     core.IDSource
	now     time.Time

	held Holdings
	// known is the origins of the project's comments and time.
	known map[Origin]bool

	// tickets has each after its parent.
	tickets []*plannedTicket
	time    []plannedTime
	report  ImportReport
	faults  ImportFaults

	edited, unlinked, renumbered tally
}

// check sorts the file's records into new, changed and known, and finds every fault.
func (p *importPlan) check() error {
	p.known = make(map[Origin]bool, len(p.held.Origins))
	for _, origin := range p.held.Origins {
		p.known[origin] = true
	}
	p.report = ImportReport{Format: p.file.Format, Skipped: p.file.Skipped}
	p.edited.what = "these tickets differ from the last import, but have been changed here too, and are left as they are"
	p.unlinked.what = "links to these tickets are left out, as the file does not have them"
	p.renumbered.what = "these tickets get a new number, as theirs is taken"
	p.planTime()
	return cmp.Or(p.planTickets(), p.faults.Err())
}

// finalReport is complete once the tickets have their numbers.
func (p *importPlan) finalReport() ImportReport {
	report := p.report
	report.Warnings = slices.Clone(p.file.Warnings)
	for _, t := range []*tally{p.people.outsiders, &p.renumbered, &p.unlinked, &p.edited} {
		if len(t.seen) > 0 {
			report.Warnings = append(report.Warnings, t.String())
		}
	}
	return report
}

// blame files the problems of an entity under the columns that they came from. It
// names a record of GitHub's by its key too, since gh writes them all on one line.
func (p *importPlan) blame(line int, key, column string, err error) {
	if failure, ok := errors.AsType[*core.ServiceError](err); ok {
		for _, problem := range failure.Fields {
			field, _, _ := strings.Cut(cmp.Or(column, problem.Field), "[")
			if p.file.Format == FormatGitHub && key != "" {
				problem.Message += " (in " + key + ")"
			}
			p.faults.Add(line, p.column(field), problem.Message)
		}
	}
}

func (p *importPlan) column(field string) string { return cmp.Or(p.file.Columns[field], field) }

// newID sorts by a record's own time, so that lists show history in its place.
func (p *importPlan) newID(at time.Time) core.ID {
	if at.IsZero() || at.After(p.now) {
		at = p.now
	}
	return p.ids.NewID(at)
}

// instant returns a record's time as it is stored, or the fallback if it has none.
func instant(at, fallback time.Time) time.Time {
	if at.IsZero() {
		return fallback
	}
	return core.Instant(at)
}

// batches yields all that is to be stored.
func (p *importPlan) batches() iter.Seq[ImportBatch] {
	return func(yield func(ImportBatch) bool) {
		empty := ImportBatch{By: core.RecordAudit(p.actor, "", "", "", nil)}
		batch, text, wanted := empty, 0, true
		added := func(length int) {
			if text += length; text >= maxBatchText || batch.size() >= maxBatchItems {
				wanted = wanted && yield(batch)
				batch, text = empty, 0
			}
		}
		for _, t := range p.tickets {
			if t.held == nil || t.revised {
				ticket := p.ticketOf(t)
				list := &batch.Tickets
				if t.revised {
					list, ticket.Version = &batch.Revisions, t.held.Version
				}
				*list = append(*list, Imported[Ticket]{Entity: ticket, Origin: t.origin, Digest: ticket.digest()})
				added(len(ticket.Title) + len(ticket.Description) + rowCost*len(ticket.Labels))
			}
			for _, c := range t.comments {
				batch.Comments = append(batch.Comments, Imported[Comment]{Entity: p.commentOf(t, c), Origin: c.origin})
				added(len(c.record.Body))
			}
		}
		// Blockers come last, since a parent may wait on its own child.
		for _, t := range p.tickets {
			if t.held == nil && len(t.blockers) > 0 {
				batch.Blocked = append(batch.Blocked, Ticket{ID: t.id, BlockerIDs: t.blockers})
				added(rowCost * len(t.blockers))
			}
		}
		for _, t := range p.time {
			batch.Time = append(batch.Time, Imported[TimeEntry]{Entity: p.entryOf(t), Origin: t.origin})
			added(len(t.record.Description))
		}
		if wanted && batch.size() > 0 {
			yield(batch)
		}
	}
}

// maxNamed is how many things one warning names.
const maxNamed = 50

// tally is a warning about any number of things.
type tally struct {
	what  string
	named []string
	seen  map[string]bool
}

func (t *tally) add(thing string) {
	if t.seen == nil {
		t.seen = map[string]bool{}
	}
	if !t.seen[thing] && len(t.named) < maxNamed {
		t.named = append(t.named, fmt.Sprintf("%.120s", thing))
	}
	t.seen[thing] = true
}

func (t *tally) String() string {
	text := t.what + ": " + strings.Join(t.named, ", ")
	if more := len(t.seen) - len(t.named); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}
