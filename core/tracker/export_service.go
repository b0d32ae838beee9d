package tracker

import (
	"cmp"
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

const exportPageSize = 200

// ExportService gives a project's tickets in the form that an import takes.
type ExportService[E ExportRepository, P ProjectRepository] struct {
	exports  E
	projects P
	roster   Roster
	runner   *core.Runner
}

// ExportDeps is what an [ExportService] needs besides its repositories.
type ExportDeps struct {
	Runner *core.Runner
	Roster Roster
}

// NewExportService returns an ExportService.
func NewExportService[E ExportRepository, P ProjectRepository](exports E, projects P, deps ExportDeps) *ExportService[E, P] {
	return &ExportService[E, P]{exports: exports, projects: projects, roster: deps.Roster, runner: deps.Runner}
}

// Tickets calls each for every ticket of a project, by number, and outside any
// transaction. Viewers may. It fails with [ErrProjectNotFound] or the error of each.
func (s *ExportService[E, P]) Tickets(ctx context.Context, actor core.ActorContext, id core.ProjectID, each func(TicketRecord) error) error {
	var roster map[core.UserID]Person
	project, err := core.Read(ctx, s.runner, actor, OpExportTickets, func(ctx context.Context) (Project, error) {
		project, err := s.projects.Get(ctx, actor.Reach(), id)
		if err == nil {
			roster, err = s.roster.List(ctx, actor)
		}
		return project, err
	})
	for after, more := 0, true; err == nil && more; {
		var records []TicketRecord
		records, err = core.Read(ctx, s.runner, actor, OpExportTickets, func(ctx context.Context) ([]TicketRecord, error) {
			return s.page(ctx, actor, project, roster, after)
		})
		for _, record := range records {
			if err := each(record); err != nil {
				return core.AsServiceError(err)
			}
			after = record.Number
		}
		more = len(records) == exportPageSize
	}
	return err
}

func (s *ExportService[E, P]) page(ctx context.Context, actor core.ActorContext, project Project, roster map[core.UserID]Person, after int) ([]TicketRecord, error) {
	tickets, err := s.exports.Tickets(ctx, project, after, exportPageSize)
	if err != nil || len(tickets) == 0 {
		return nil, err
	}
	var ids, linked []TicketID
	for _, ticket := range tickets {
		ids, linked = append(ids, ticket.ID), append(append(linked, ticket.ParentID), ticket.BlockerIDs...)
	}
	slices.Sort(linked)
	keys, err := s.exports.Keys(ctx, actor.Reach(), slices.Compact(linked))
	if err != nil {
		return nil, err
	}
	comments, err := s.exports.Comments(ctx, project.OrgID, ids)
	remarks := map[TicketID][]CommentRecord{}
	for _, c := range comments {
		remarks[c.TicketID] = append(remarks[c.TicketID], CommentRecord{Author: personOf(roster, c.AuthorID, c.ImportedAuthor), Body: c.Body, CreatedAt: c.CreatedAt})
	}
	records := make([]TicketRecord, len(tickets))
	for i, ticket := range tickets {
		records[i] = ticket.asOf(s.runner.Now()).record(roster, keys)
		records[i].Comments = remarks[ticket.ID]
	}
	return records, err
}

// record leaves out links to tickets that keys lacks.
func (t Ticket) record(roster map[core.UserID]Person, keys map[TicketID]TicketKey) TicketRecord {
	record := TicketRecord{
		Key: t.Key.String(), Number: t.Key.Number, Title: t.Title, Description: t.Description,
		Status: t.Status, Priority: t.Priority, Labels: t.Labels, DueDate: t.DueDate,
		Reporter: personOf(roster, t.ReporterID, t.ImportedReporter), Assignee: personOf(roster, t.AssigneeID, t.ImportedAssignee),
		CreatedAt: t.CreatedAt, UpdatedAt: t.UpdatedAt,
	}
	if parent, visible := keys[t.ParentID]; visible {
		record.Parent = parent.String()
	}
	for _, id := range t.BlockerIDs {
		if blocker, visible := keys[id]; visible {
			record.Blockers = append(record.Blockers, blocker.String())
		}
	}
	slices.Sort(record.Blockers)
	return record
}

func personOf(roster map[core.UserID]Person, id core.UserID, imported string) Person {
	if member, known := roster[id]; known || (id == "" && imported == "") {
		return member
	}
	return Person{Name: cmp.Or(imported, "Former member")}
}
