package trackerrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Tickets is the service behind the ticket routes.
type Tickets interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateTicket) (tracker.Ticket, error)
	Get(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef) (tracker.Ticket, error)
	List(ctx context.Context, actor core.ActorContext, filter tracker.TicketFilter, page core.PageRequest) (core.Page[tracker.Ticket], error)
	Update(ctx context.Context, actor core.ActorContext, in tracker.UpdateTicket) (tracker.Ticket, error)
	Delete(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef) error
}

type ticketHandlers struct{ tickets Tickets }

func (h ticketHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Tickets"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/projects/{id}/tickets", Status: http.StatusCreated,
		Op: tracker.OpCreateTicket, Summary: "File a ticket",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets",
		Op: tracker.OpListTickets, Summary: "List or search tickets, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets/{id}",
		Op: tracker.OpGetTicket, Summary: "Read a ticket",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/tickets/{id}",
		Op: tracker.OpUpdateTicket, Summary: "Change a ticket",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/tickets/{id}",
		Op: tracker.OpDeleteTicket, Summary: "Delete a ticket that you reported or, as an admin, any",
	}, h.delete)
}

type ticketPath struct {
	Ticket tracker.TicketRef `path:"id" doc:"The ticket's ID, or its key such as APP-12."`
}

type createTicketParams struct {
	ProjectID      core.ProjectID      `path:"id"`
	IdempotencyKey core.IdempotencyKey `header:"Idempotency-Key" doc:"A repeat with the same key returns the first result."`
}

type ticketQuery struct {
	route.Paging
	ProjectID  core.ProjectID    `query:"project_id"`
	Status     []string          `query:"status,explode" doc:"Any of these statuses; repeat it, or use commas."`
	AssigneeID core.UserID       `query:"assignee_id"`
	Label      tracker.Label     `query:"label"`
	Parent     tracker.TicketRef `query:"parent_id" doc:"A ticket's ID or key."`
	Ready      route.Flag        `query:"ready" doc:"Whether it is todo, unclaimed, and has no open blocker."`
	Search     string            `query:"q" doc:"A ticket's key, or plain words that its title, description and comments must all hold."`
}

type createTicket struct {
	Title       string            `json:"title" example:"Fix the login page"`
	Description string            `json:"description,omitempty"`
	Status      tracker.Status    `json:"status,omitempty" default:"todo"`
	Priority    tracker.Priority  `json:"priority,omitempty" default:"none"`
	AssigneeID  core.UserID       `json:"assignee_id,omitempty"`
	Labels      []tracker.Label   `json:"labels,omitempty"`
	DueDate     core.Date         `json:"due_date,omitempty" format:"date"`
	Parent      tracker.TicketRef `json:"parent_id,omitempty" doc:"A ticket's ID or key."`
}

type updateTicket struct {
	Version     *core.Version                  `json:"version,omitempty" doc:"If given, it must be the present version."`
	Title       route.Patch[string]            `json:"title,omitzero" example:"Fix the logout page"`
	Description route.Patch[string]            `json:"description,omitzero" nullable:"true"`
	Status      route.Patch[tracker.Status]    `json:"status,omitzero"`
	Priority    route.Patch[tracker.Priority]  `json:"priority,omitzero"`
	AssigneeID  route.Patch[core.UserID]       `json:"assignee_id,omitzero" nullable:"true"`
	Labels      route.Patch[[]tracker.Label]   `json:"labels,omitzero" nullable:"true"`
	DueDate     route.Patch[core.Date]         `json:"due_date,omitzero" nullable:"true" format:"date"`
	Parent      route.Patch[tracker.TicketRef] `json:"parent_id,omitzero" nullable:"true" doc:"A ticket's ID or key."`
}

type ticket struct {
	ID             tracker.TicketID   `json:"id"`
	ProjectID      core.ProjectID     `json:"project_id"`
	Number         int                `json:"number"`
	Key            string             `json:"key" example:"APP-12"`
	Title          string             `json:"title"`
	Description    string             `json:"description"`
	Status         tracker.Status     `json:"status"`
	Priority       tracker.Priority   `json:"priority"`
	ReporterID     core.UserID        `json:"reporter_id"`
	AssigneeID     *core.UserID       `json:"assignee_id"`
	Labels         []tracker.Label    `json:"labels"`
	DueDate        *core.Date         `json:"due_date" format:"date"`
	ParentID       *tracker.TicketID  `json:"parent_id"`
	BlockerIDs     []tracker.TicketID `json:"blocker_ids" doc:"Closed blockers too."`
	ClaimedBy      *core.UserID       `json:"claimed_by"`
	LeaseID        *tracker.LeaseID   `json:"lease_id"`
	LeaseExpiresAt *time.Time         `json:"lease_expires_at"`
	Version        core.Version       `json:"version"`
	CreatedAt      time.Time          `json:"created_at"`
	UpdatedAt      time.Time          `json:"updated_at"`

	ImportedReporter string `json:"imported_reporter,omitempty" doc:"The reporter's name, if an import found no such member."`
	ImportedAssignee string `json:"imported_assignee,omitempty" doc:"The assignee's name, if an import found no such member."`
}

func showTicket(t tracker.Ticket) ticket {
	return ticket{
		ID:             t.ID,
		ProjectID:      t.ProjectID,
		Number:         t.Key.Number,
		Key:            t.Key.String(),
		Title:          t.Title,
		Description:    t.Description,
		Status:         t.Status,
		Priority:       t.Priority,
		ReporterID:     t.ReporterID,
		AssigneeID:     route.Nullable(t.AssigneeID),
		Labels:         route.NonNil(t.Labels),
		DueDate:        route.Nullable(t.DueDate),
		ParentID:       route.Nullable(t.ParentID),
		BlockerIDs:     route.NonNil(t.BlockerIDs),
		ClaimedBy:      route.Nullable(t.Claim.HolderID),
		LeaseID:        route.Nullable(t.Claim.LeaseID),
		LeaseExpiresAt: route.Nullable(t.Claim.ExpiresAt),
		Version:        t.Version,
		CreatedAt:      t.CreatedAt,
		UpdatedAt:      t.UpdatedAt,

		ImportedReporter: t.ImportedReporter,
		ImportedAssignee: t.ImportedAssignee,
	}
}

func (h ticketHandlers) create(ctx context.Context, r route.Request[createTicketParams, createTicket]) (ticket, error) {
	created, err := h.tickets.Create(ctx, r.Actor, tracker.CreateTicket{
		ProjectID:      r.Params.ProjectID,
		Title:          r.Body.Title,
		Description:    r.Body.Description,
		Status:         r.Body.Status,
		Priority:       r.Body.Priority,
		AssigneeID:     r.Body.AssigneeID,
		DueDate:        r.Body.DueDate,
		Labels:         r.Body.Labels,
		Parent:         r.Body.Parent,
		IdempotencyKey: r.Params.IdempotencyKey,
	})
	return showTicket(created), err
}

func (h ticketHandlers) list(ctx context.Context, r route.Request[ticketQuery, route.None]) (route.List[ticket], error) {
	page, err := h.tickets.List(ctx, r.Actor, tracker.TicketFilter{
		ProjectID:  r.Params.ProjectID,
		Statuses:   route.Split[tracker.Status](r.Params.Status),
		AssigneeID: r.Params.AssigneeID,
		Label:      r.Params.Label,
		Parent:     r.Params.Parent,
		Ready:      r.Params.Ready.Optional(),
		Search:     r.Params.Search,
	}, r.Params.Page())
	return route.ListOf(page, showTicket), err
}

func (h ticketHandlers) get(ctx context.Context, r route.Request[ticketPath, route.None]) (ticket, error) {
	found, err := h.tickets.Get(ctx, r.Actor, r.Params.Ticket)
	return showTicket(found), err
}

func (h ticketHandlers) update(ctx context.Context, r route.Request[ticketPath, updateTicket]) (ticket, error) {
	updated, err := h.tickets.Update(ctx, r.Actor, tracker.UpdateTicket{
		Ticket:      r.Params.Ticket,
		Version:     core.Given(r.Body.Version),
		Title:       r.Body.Title.Optional(),
		Description: r.Body.Description.Optional(),
		Status:      r.Body.Status.Optional(),
		Priority:    r.Body.Priority.Optional(),
		AssigneeID:  r.Body.AssigneeID.Optional(),
		DueDate:     r.Body.DueDate.Optional(),
		Labels:      r.Body.Labels.Optional(),
		Parent:      r.Body.Parent.Optional(),
	})
	return showTicket(updated), err
}

func (h ticketHandlers) delete(ctx context.Context, r route.Request[ticketPath, route.None]) (route.None, error) {
	return route.None{}, h.tickets.Delete(ctx, r.Actor, r.Params.Ticket)
}
