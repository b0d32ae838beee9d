package console

import (
	"crypto/rand"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// columnCards bounds a board, however large its project. The list has the rest.
const columnCards = 30

var projectScreens = []screen{
	{path: "/projects", view: showProjects, forms: map[string]handler{"": createProject}},
	{path: "/projects/:project", view: showBoard, forms: map[string]handler{"/new": createTicket, "/move/:ticket": moveTicket}},
	{path: "/projects/:project/list", view: showProjectTickets, forms: map[string]handler{"/new": createTicket}},
	{path: "/projects/:project/settings", view: showProjectSettings, forms: map[string]handler{
		"": updateProject, "/delete": deleteProject, "/autopilot": setAutopilot, "/autopilot/delete": unsetAutopilot,
	}},
	{path: "/projects/:project/transfer", view: showTransfer, forms: map[string]handler{importSuffix: importFile}},
	{path: "/tickets", view: showTickets},
}

func (r *request) project() tracker.Project {
	return ask(r, r.Tracker.Projects.Find, r.param("project"))
}

func showProjects(r *request) page {
	return page{title: "Projects", section: "/projects", body: r.projectsPage(onePage(r, r.Tracker.Projects.List))}
}

func projectFields(p tracker.Project, first field) []field {
	return []field{
		line("name", "Name").is(p.Name).needed(), first,
		area("description", "Description").is(p.Description),
		line("repository", "Repository").is(p.Repository).help("For agent runs: a repository named in the server's settings file."),
	}
}

func createProject(r *request) string {
	return boardPath(ask(r, r.Tracker.Projects.Create, tracker.CreateProject{
		Key: value[tracker.ProjectKey](r, "key"), Name: r.text("name"), Description: r.text("description"), Repository: r.text("repository"),
	}).Key)
}

func showProjectSettings(r *request) page {
	project := r.project()
	var autopilot agentrun.Autopilot
	if r.may(agentrun.OpGetAutopilot) {
		if autopilot = ask(r, r.Runs.Autopilots.Get, project.ID); errors.Is(r.err, agentrun.ErrAutopilotNotFound) {
			r.err = nil
		}
	}
	return page{title: project.Name, section: boardPath(project.Key), body: r.projectSettingsPage(project, autopilot)}
}

func updateProject(r *request) string {
	project := ask(r, r.Tracker.Projects.Update, tracker.UpdateProject{
		ID: r.project().ID, Version: r.version(),
		Name: change[string](r, "name"), Description: change[string](r, "description"), Repository: change[string](r, "repository"),
	})
	r.notify("Saved.")
	return boardPath(project.Key) + "/settings"
}

func deleteProject(r *request) string {
	tell(r, r.Tracker.Projects.Delete, r.project().ID)
	return "/projects"
}

func setAutopilot(r *request) string {
	ask(r, r.Runs.Autopilots.Set, agentrun.SetAutopilot{ProjectID: r.project().ID, Concurrency: core.Set(r.number("concurrency"))})
	return path("projects", r.param("project"), "settings")
}

func unsetAutopilot(r *request) string {
	tell(r, r.Runs.Autopilots.Unset, r.project().ID)
	return path("projects", r.param("project"), "settings")
}

type column struct {
	status tracker.Status
	core.Page[tracker.Ticket]
}

func showBoard(r *request) page {
	project := r.project()
	var columns []column
	for _, status := range tracker.Statuses() {
		tickets := where(r.Tracker.Tickets.List, tracker.TicketFilter{ProjectID: project.ID, Statuses: []tracker.Status{status}})
		columns = append(columns, column{status, ask(r, tickets, core.PageRequest{Limit: columnCards})})
	}
	return page{title: project.Name, section: boardPath(project.Key), body: r.boardPage(project, columns)}
}

func (r *request) mayMove(t tracker.Ticket) bool {
	return r.may(tracker.OpUpdateTicket) && (t.Claim.HolderID == "" || r.owns(t.Claim.HolderID, core.ScopeTrackerAdmin))
}

func moveTicket(r *request) string {
	ask(r, r.Tracker.Tickets.Update, tracker.UpdateTicket{Ticket: r.ticketRef(), Status: change[tracker.Status](r, "status")})
	return path("projects", r.param("project"))
}

// once keeps a form that is sent twice from acting twice.
func once() field { return hidden("idempotency_key", rand.Text()) }

func (r *request) idempotencyKey() core.IdempotencyKey {
	return value[core.IdempotencyKey](r, "idempotency_key")
}

func createTicket(r *request) string {
	return path("tickets", ask(r, r.Tracker.Tickets.Create, tracker.CreateTicket{
		ProjectID: r.project().ID, Title: r.text("title"), Description: r.text("description"),
		Status: value[tracker.Status](r, "status"), Priority: value[tracker.Priority](r, "priority"),
		AssigneeID: value[core.UserID](r, "assignee_id"), DueDate: value[core.Date](r, "due_date"),
		Labels: values[tracker.Label](r, "labels"), Parent: value[tracker.TicketRef](r, "parent_id"), IdempotencyKey: r.idempotencyKey(),
	}).Key)
}

func (r *request) filteredTickets(project core.ProjectID) core.Page[tracker.Ticket] {
	return onePage(r, where(r.Tracker.Tickets.List, tracker.TicketFilter{
		ProjectID: project, Statuses: chosen[tracker.Status](r, "status"),
		AssigneeID: core.UserID(r.query("assignee")), Label: tracker.Label(r.query("label")), Search: r.query("q"),
	}))
}

// chosen returns the choice of a filter, as the list that services take.
func chosen[T ~string](r *request, name string) []T {
	return either(r.query(name) == "", nil, []T{T(r.query(name))})
}

func showProjectTickets(r *request) page {
	project := r.project()
	return page{title: project.Name, section: boardPath(project.Key), body: r.projectTicketsPage(project, r.filteredTickets(project.ID))}
}

func showTickets(r *request) page {
	return page{title: "Tickets", section: "/tickets", body: r.ticketsPage(r.filteredTickets(""))}
}
