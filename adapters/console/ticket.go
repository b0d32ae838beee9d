package console

import (
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const uploadSuffix = "/attachments"

var ticketScreens = []screen{{path: "/tickets/:ticket", view: showTicket, forms: map[string]handler{
	"/text": updateTicket, "/properties": updateTicket, "/delete": deleteTicket,
	"/comments": addComment, "/comments/:comment": editComment, "/comments/:comment/delete": deleteComment,
	uploadSuffix: attach, uploadSuffix + "/:attachment/delete": detach,
	"/blockers": addBlocker, "/blockers/:blocker/delete": removeBlocker,
	"/leases/:lease/delete": releaseClaim, "/time": logTicketTime, "/runs": startRun,
}}}

// dossier is a ticket with all that belongs to it.
type dossier struct {
	tracker.Ticket
	parent             string
	children, blockers []tracker.Ticket
	comments           []tracker.Comment
	attachments        []tracker.Attachment
	time               []tracker.TimeEntry
	runs               []agentrun.Run
	activity           core.Page[core.AuditEntry]
}

func (r *request) ticketRef() tracker.TicketRef { return tracker.TicketRef(r.param("ticket")) }
func (r *request) ticketPath() string           { return path("tickets", r.ticketRef()) }

func showTicket(r *request) page {
	ref, services := r.ticketRef(), r.Tracker
	d := dossier{Ticket: ask(r, services.Tickets.Get, ref)}
	if d.ParentID != "" && r.ok() {
		// A parent beyond the visitor's reach keeps its ID, so that saving leaves it as it is.
		parent, err := services.Tickets.Get(r.HTTP.Context(), r.Actor, d.ParentID.Ref())
		d.parent = either(err == nil, parent.Key.String(), string(d.ParentID))
	}
	d.children = all(r, where(services.Tickets.List, tracker.TicketFilter{Parent: ref}))
	d.blockers = all(r, where(services.Blockers.List, ref))
	d.comments = all(r, where(services.Comments.List, ref))
	d.attachments = all(r, where(services.Attachments.List, ref))
	d.time = all(r, where(services.Time.List, tracker.TimeFilter{Ticket: ref}))
	d.runs = allIfAllowed(r, agentrun.OpListRuns, where(r.Runs.Runs.List, agentrun.RunFilter{TicketID: agentrun.TicketID(d.ID), IncludeClosed: true}))
	d.activity = onePage(r, where(services.Activity.List, ref))
	return page{title: d.Key.String() + " " + d.Title, section: boardPath(d.Key.Project), body: r.ticketPage(d)}
}

func (r *request) propertyFields(t tracker.Ticket, parent string) []field {
	assignee := r.memberChoice("assignee_id", "Assignee").or("Nobody").is(t.AssigneeID)
	if !slices.ContainsFunc(assignee.options, func(o option) bool { return o.value == string(t.AssigneeID) }) {
		assignee.options = append(assignee.options, memberOption(r.member(t.AssigneeID, "")))
	}
	statuses := either(t.ID == "" || r.mayMove(t), tracker.Statuses(), []tracker.Status{t.Status})
	return []field{
		choice("status", "Status", named(statuses)).is(t.Status).half(),
		choice("priority", "Priority", named(tracker.Priorities())).is(t.Priority).half(),
		assignee.half(),
		input(kindDate, "due_date", "Due").is(t.DueDate).half(),
		line("labels", "Labels, with commas").is(joined(t.Labels)).half(),
		line("parent_id", "Parent ticket").is(parent).half(),
	}
}

// runners returns the agents that a run can be started with.
func (r *request) runners() []option {
	able := slices.DeleteFunc(r.agents(), func(agent identity.Member) bool { return agent.Profile == "" })
	return optionsOf(able, func(agent identity.Member) option { return option{agent.Name, agent.Name} })
}

func (r *request) isRunnable(d dossier) bool {
	blocked := slices.ContainsFunc(d.blockers, func(t tracker.Ticket) bool { return t.Status.Open() })
	return d.Status.Open() && !blocked && d.Claim.HolderID == "" && r.projectByID(d.ProjectID).Repository != "" && len(r.runners()) > 0
}

func updateTicket(r *request) string {
	ask(r, r.Tracker.Tickets.Update, tracker.UpdateTicket{
		Ticket: r.ticketRef(), Version: r.version(),
		Title: change[string](r, "title"), Description: change[string](r, "description"),
		Status: change[tracker.Status](r, "status"), Priority: change[tracker.Priority](r, "priority"),
		AssigneeID: change[core.UserID](r, "assignee_id"), DueDate: change[core.Date](r, "due_date"),
		Labels: core.Optional[[]tracker.Label]{Value: values[tracker.Label](r, "labels"), IsSet: r.posted.Has("labels")},
		Parent: change[tracker.TicketRef](r, "parent_id"),
	})
	r.notify("Saved.")
	return r.ticketPath()
}

func deleteTicket(r *request) string {
	ticket := ask(r, r.Tracker.Tickets.Get, r.ticketRef())
	tell(r, r.Tracker.Tickets.Delete, r.ticketRef())
	r.notify(ticket.Key.String() + " is deleted.")
	return boardPath(ticket.Key.Project)
}

func addComment(r *request) string {
	comment := ask(r, r.Tracker.Comments.Create, tracker.CreateComment{Ticket: r.ticketRef(), Body: r.text("body")})
	return r.ticketPath() + "#" + string(comment.ID)
}

func editComment(r *request) string {
	comment := ask(r, r.Tracker.Comments.Update, tracker.UpdateComment{
		ID: tracker.CommentID(r.param("comment")), Version: r.version(), Body: change[string](r, "body"),
	})
	return r.ticketPath() + "#" + string(comment.ID)
}

func deleteComment(r *request) string {
	tell(r, r.Tracker.Comments.Delete, tracker.CommentID(r.param("comment")))
	return r.ticketPath()
}

func attach(r *request) string {
	if file := r.upload(tracker.MaxUploadTime); r.ok() {
		ask(r, r.Tracker.Attachments.Upload, tracker.UploadAttachment{
			Ticket: r.ticketRef(), FileName: file.FileName(), MediaType: file.Header.Get("Content-Type"), Content: file,
		})
	}
	return r.ticketPath()
}

func detach(r *request) string {
	tell(r, r.Tracker.Attachments.Delete, tracker.AttachmentID(r.param("attachment")))
	return r.ticketPath()
}

func addBlocker(r *request) string {
	ask(r, r.Tracker.Blockers.Add, tracker.Blocking{Ticket: r.ticketRef(), Blocker: value[tracker.TicketRef](r, "blocker_id")})
	return r.ticketPath()
}

func removeBlocker(r *request) string {
	tell(r, r.Tracker.Blockers.Remove, tracker.Blocking{Ticket: r.ticketRef(), Blocker: tracker.TicketRef(r.param("blocker"))})
	return r.ticketPath()
}

func releaseClaim(r *request) string {
	ask(r, r.Tracker.Leases.Release, tracker.ReleaseLease{ID: tracker.LeaseID(r.param("lease"))})
	return r.ticketPath()
}

func logTicketTime(r *request) string {
	r.createTimeEntry(r.ticketRef())
	return r.ticketPath()
}
