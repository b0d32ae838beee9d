package console

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Tracker is the services behind projects, tickets and time.
type Tracker struct {
	Projects interface {
		creator[tracker.CreateProject, tracker.Project]
		lister[tracker.Project]
		updater[tracker.UpdateProject, tracker.Project]
		deleter[core.ProjectID]
		Find(ctx context.Context, actor core.ActorContext, keyOrID string) (tracker.Project, error)
	}
	Tickets interface {
		creator[tracker.CreateTicket, tracker.Ticket]
		getter[tracker.TicketRef, tracker.Ticket]
		filterer[tracker.TicketFilter, tracker.Ticket]
		updater[tracker.UpdateTicket, tracker.Ticket]
		deleter[tracker.TicketRef]
	}
	Comments interface {
		creator[tracker.CreateComment, tracker.Comment]
		filterer[tracker.TicketRef, tracker.Comment]
		updater[tracker.UpdateComment, tracker.Comment]
		deleter[tracker.CommentID]
	}
	Activity filterer[tracker.TicketRef, core.AuditEntry]
	Blockers interface {
		filterer[tracker.TicketRef, tracker.Ticket]
		Add(context.Context, core.ActorContext, tracker.Blocking) (tracker.Ticket, error)
		Remove(context.Context, core.ActorContext, tracker.Blocking) error
	}
	Leases interface {
		Release(context.Context, core.ActorContext, tracker.ReleaseLease) (tracker.Ticket, error)
	}
	Attachments interface {
		filterer[tracker.TicketRef, tracker.Attachment]
		deleter[tracker.AttachmentID]
		Upload(context.Context, core.ActorContext, tracker.UploadAttachment) (tracker.Attachment, error)
	}
	Imports interface {
		Import(context.Context, core.ActorContext, tracker.ImportFile) (tracker.ImportReport, error)
		Progress(context.Context, core.ActorContext, core.ProjectID) (tracker.Import, error)
	}
	Time interface {
		creator[tracker.CreateTimeEntry, tracker.TimeEntry]
		filterer[tracker.TimeFilter, tracker.TimeEntry]
		updater[tracker.UpdateTimeEntry, tracker.TimeEntry]
		deleter[tracker.TimeEntryID]
		Submit(context.Context, core.ActorContext, tracker.TimeEntryID) (tracker.TimeEntry, error)
		Approve(context.Context, core.ActorContext, tracker.ApproveTimeEntry) (tracker.TimeEntry, error)
		Reject(context.Context, core.ActorContext, tracker.RejectTimeEntry) (tracker.TimeEntry, error)
	}
}

// everyProject returns the projects within reach, which it reads once for a request.
func (r *request) everyProject() []tracker.Project {
	if r.projects == nil {
		r.projects = allIfAllowed(r, tracker.OpListProjects, r.Tracker.Projects.List)
	}
	return r.projects
}

func (r *request) projectByID(id core.ProjectID) tracker.Project {
	for _, project := range r.everyProject() {
		if project.ID == id {
			return project
		}
	}
	return tracker.Project{}
}

func (r *request) projectChoice(name string) field {
	return choice(name, "Project", optionsOf(r.everyProject(), func(p tracker.Project) option { return option{string(p.ID), p.Name} }))
}

func boardPath(key tracker.ProjectKey) string { return path("projects", key) }
