package mcpserver

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Projects is the service behind list_projects, and behind every project key.
type Projects interface {
	Find(ctx context.Context, actor core.ActorContext, keyOrID string) (tracker.Project, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[tracker.Project], error)
}

// Tickets is the service behind the ticket tools.
type Tickets interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateTicket) (tracker.Ticket, error)
	Get(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef) (tracker.Ticket, error)
	List(ctx context.Context, actor core.ActorContext, filter tracker.TicketFilter, page core.PageRequest) (core.Page[tracker.Ticket], error)
	Update(ctx context.Context, actor core.ActorContext, in tracker.UpdateTicket) (tracker.Ticket, error)
}

// Blockers is the service behind set_blocker.
type Blockers interface {
	Add(ctx context.Context, actor core.ActorContext, in tracker.Blocking) (tracker.Ticket, error)
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[tracker.Ticket], error)
	Remove(ctx context.Context, actor core.ActorContext, in tracker.Blocking) error
}

func ticketTools(deps Deps) []tool {
	return []tool{
		define("list_projects", tracker.OpListProjects, reads,
			"List the projects that you can reach, with the keys that other tools take.", deps.listProjects),
		define("search_tickets", tracker.OpListTickets, reads,
			"Find tickets by words, filters or both, newest first. Search before you file one, in case it exists.", deps.searchTickets),
		define("get_ticket", tracker.OpGetTicket, reads,
			"Read a ticket in full: its description, what blocks it, and its first comments.", deps.getTicket),
		define("create_ticket", tracker.OpCreateTicket, adds,
			"File a ticket, and get its key.", deps.createTicket),
		define("update_ticket", tracker.OpUpdateTicket, changes,
			"Change the fields of a ticket that you name. To start work on one, claim it instead.", deps.updateTicket),
		define("set_blocker", tracker.OpAddBlocker, changes,
			"Make a ticket wait until another is done or cancelled, or end that wait.", deps.setBlocker),
	}
}

// projectID returns nothing for a project that is not named.
func (d Deps) projectID(ctx context.Context, actor core.ActorContext, key string) (core.ProjectID, error) {
	if key == "" {
		return "", nil
	}
	found, err := d.Projects.Find(ctx, actor, key)
	return found.ID, core.BlameField("project", err)
}

func (d Deps) listProjects(ctx context.Context, actor core.ActorContext, in paging) (list[project], error) {
	page, err := d.Projects.List(ctx, actor, in.page())
	return listOf(page, func(p tracker.Project) project { return project{Key: p.Key, Name: p.Name} }), err
}

func (d Deps) searchTickets(ctx context.Context, actor core.ActorContext, in searchTickets) (list[ticket], error) {
	project, err := d.projectID(ctx, actor, in.Project)
	if err != nil {
		return list[ticket]{}, err
	}
	page, err := d.Tickets.List(ctx, actor, tracker.TicketFilter{
		ProjectID:  project,
		Statuses:   in.Status,
		AssigneeID: userOrSelf(actor, in.Assignee),
		Label:      in.Label,
		Ready:      core.Given(in.Ready),
		Search:     in.Query,
	}, in.page())
	return listOf(page, showTicket), err
}

func (d Deps) getTicket(ctx context.Context, actor core.ActorContext, in namedTicket) (wholeTicket, error) {
	found, err := d.Tickets.Get(ctx, actor, in.Ticket)
	if err != nil {
		return wholeTicket{}, err
	}
	blockers, err := d.Blockers.List(ctx, actor, in.Ticket, core.PageRequest{Limit: core.MaxPageSize})
	if err != nil {
		return wholeTicket{}, err
	}
	comments, err := d.listComments(ctx, actor, listComments{namedTicket: in})
	return wholeTicket{
		ticket:       showTicket(found),
		Description:  found.Description,
		ReporterID:   found.ReporterID,
		ParentID:     found.ParentID,
		Blockers:     listOf(blockers, showTicket).Items,
		Comments:     comments.Items,
		MoreComments: comments.NextCursor,
		UpdatedAt:    found.UpdatedAt,
	}, err
}

func (d Deps) createTicket(ctx context.Context, actor core.ActorContext, in createTicket) (ticket, error) {
	project, err := d.projectID(ctx, actor, in.Project)
	if err != nil {
		return ticket{}, err
	}
	created, err := d.Tickets.Create(ctx, actor, tracker.CreateTicket{
		ProjectID:      project,
		Title:          in.Title,
		Description:    in.Description,
		Status:         in.Status,
		Priority:       in.Priority,
		AssigneeID:     userOrSelf(actor, in.Assignee),
		DueDate:        in.DueDate,
		Labels:         in.Labels,
		Parent:         in.Parent,
		IdempotencyKey: in.IdempotencyKey,
	})
	return showTicket(created), err
}

func (d Deps) updateTicket(ctx context.Context, actor core.ActorContext, in updateTicket) (ticket, error) {
	assignee := core.Given(in.Assignee)
	assignee.Value = userOrSelf(actor, assignee.Value)
	updated, err := d.Tickets.Update(ctx, actor, tracker.UpdateTicket{
		Ticket:      in.Ticket,
		Version:     core.Given(in.Version),
		Title:       core.Given(in.Title),
		Description: core.Given(in.Description),
		Status:      core.Given(in.Status),
		Priority:    core.Given(in.Priority),
		AssigneeID:  assignee,
		DueDate:     core.Given(in.DueDate),
		Labels:      core.Given(in.Labels),
		Parent:      core.Given(in.Parent),
	})
	return showTicket(updated), err
}

func (d Deps) setBlocker(ctx context.Context, actor core.ActorContext, in setBlocker) (setBlocker, error) {
	link := tracker.Blocking{Ticket: in.Ticket, Blocker: in.Blocker}
	if in.Remove {
		return in, d.Blockers.Remove(ctx, actor, link)
	}
	_, err := d.Blockers.Add(ctx, actor, link)
	return in, err
}
