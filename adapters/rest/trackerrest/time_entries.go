package trackerrest

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// TimeEntries is the service behind the routes of logged time.
type TimeEntries interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateTimeEntry) (tracker.TimeEntry, error)
	Get(ctx context.Context, actor core.ActorContext, id tracker.TimeEntryID) (tracker.TimeEntry, error)
	List(ctx context.Context, actor core.ActorContext, filter tracker.TimeFilter, page core.PageRequest) (core.Page[tracker.TimeEntry], error)
	Update(ctx context.Context, actor core.ActorContext, in tracker.UpdateTimeEntry) (tracker.TimeEntry, error)
	Delete(ctx context.Context, actor core.ActorContext, id tracker.TimeEntryID) error
	Submit(ctx context.Context, actor core.ActorContext, id tracker.TimeEntryID) (tracker.TimeEntry, error)
	Approve(ctx context.Context, actor core.ActorContext, in tracker.ApproveTimeEntry) (tracker.TimeEntry, error)
	Reject(ctx context.Context, actor core.ActorContext, in tracker.RejectTimeEntry) (tracker.TimeEntry, error)
}

type timeEntryHandlers struct{ entries TimeEntries }

func (h timeEntryHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Time"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/time-entries", Status: http.StatusCreated,
		Op: tracker.OpCreateTimeEntry, Summary: "Log your time, as a draft",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/time-entries",
		Op: tracker.OpListTimeEntries, Summary: "List time entries, those logged last first",
		AlsoFile: "text/csv",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/time-entries/{id}",
		Op: tracker.OpGetTimeEntry, Summary: "Read a time entry",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/time-entries/{id}",
		Op: tracker.OpUpdateTimeEntry, Summary: "Change a draft or rejected entry",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/time-entries/{id}",
		Op: tracker.OpDeleteTimeEntry, Summary: "Delete a draft or rejected entry",
	}, h.delete)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/time-entries/{id}/submit",
		Op: tracker.OpSubmitTimeEntry, Summary: "Hand an entry in for review",
	}, h.submit)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/time-entries/{id}/approve",
		Op: tracker.OpApproveTimeEntry, Summary: "Approve a submitted entry, which freezes it",
	}, h.approve)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/time-entries/{id}/reject",
		Op: tracker.OpRejectTimeEntry, Summary: "Hand a submitted entry back",
	}, h.reject)
}

type timeEntryPath struct {
	ID tracker.TimeEntryID `path:"id"`
}

// TimeFilter is the parameters that narrow time entries. It is exported because
// huma reads no embedded struct that is not.
type TimeFilter struct {
	ProjectID core.ProjectID    `query:"project_id"`
	Ticket    tracker.TicketRef `query:"ticket_id" doc:"A ticket's ID or key."`
	UserID    core.UserID       `query:"user_id"`
	Status    []string          `query:"status,explode" doc:"Any of these statuses; repeat it, or use commas."`
	From      core.Date         `query:"from" format:"date" doc:"Inclusive."`
	To        core.Date         `query:"to" format:"date" doc:"Inclusive."`
}

func (f TimeFilter) filter() tracker.TimeFilter {
	return tracker.TimeFilter{
		ProjectID: f.ProjectID,
		Ticket:    f.Ticket,
		UserID:    f.UserID,
		Statuses:  route.Split[tracker.TimeStatus](f.Status),
		From:      f.From,
		To:        f.To,
	}
}

type timeEntryQuery struct {
	route.Paging
	route.Format
	TimeFilter
}

type createTimeEntry struct {
	Ticket      tracker.TicketRef `json:"ticket_id,omitempty" doc:"A ticket's ID or key. Give this or project_id."`
	ProjectID   core.ProjectID    `json:"project_id,omitempty"`
	Date        core.Date         `json:"date" format:"date" example:"2030-01-15"`
	Minutes     int               `json:"minutes" example:"90"`
	Description string            `json:"description,omitempty"`
}

type updateTimeEntry struct {
	Version     *core.Version                  `json:"version,omitempty" doc:"If given, it must be the present version."`
	Ticket      route.Patch[tracker.TicketRef] `json:"ticket_id,omitzero" nullable:"true"`
	ProjectID   route.Patch[core.ProjectID]    `json:"project_id,omitzero"`
	Date        route.Patch[core.Date]         `json:"date,omitzero" format:"date"`
	Minutes     route.Patch[int]               `json:"minutes,omitzero" example:"120"`
	Description route.Patch[string]            `json:"description,omitzero" nullable:"true"`
}

type approveTimeEntry struct {
	Version *core.Version `json:"version,omitempty" doc:"If given, it must be the present version."`
}

type rejectTimeEntry struct {
	Version *core.Version `json:"version,omitempty" doc:"If given, it must be the present version."`
	Reason  string        `json:"reason" example:"This belongs to another project."`
}

type timeEntry struct {
	ID              tracker.TimeEntryID `json:"id"`
	ProjectID       core.ProjectID      `json:"project_id"`
	TicketID        *tracker.TicketID   `json:"ticket_id"`
	TicketKey       *string             `json:"ticket_key"`
	UserID          core.UserID         `json:"user_id"`
	UserKind        core.ActorKind      `json:"user_kind" example:"agent"`
	UserName        string              `json:"user_name"`
	Date            core.Date           `json:"date" format:"date"`
	Minutes         int                 `json:"minutes"`
	Description     string              `json:"description"`
	Status          tracker.TimeStatus  `json:"status"`
	ReviewerID      *core.UserID        `json:"reviewer_id"`
	RejectionReason *string             `json:"rejection_reason"`
	Version         core.Version        `json:"version"`
	CreatedAt       time.Time           `json:"created_at"`
	UpdatedAt       time.Time           `json:"updated_at"`
}

func showTimeEntry(e tracker.TimeEntry) timeEntry {
	return timeEntry{
		ID:              e.ID,
		ProjectID:       e.ProjectID,
		TicketID:        route.Nullable(e.TicketID),
		TicketKey:       route.Nullable(e.TicketKey),
		UserID:          e.UserID,
		UserKind:        e.UserKind,
		UserName:        e.UserName,
		Date:            e.Date,
		Minutes:         e.Minutes,
		Description:     e.Description,
		Status:          e.Status,
		ReviewerID:      route.Nullable(e.ReviewerID),
		RejectionReason: route.Nullable(e.RejectionReason),
		Version:         e.Version,
		CreatedAt:       e.CreatedAt,
		UpdatedAt:       e.UpdatedAt,
	}
}

func (h timeEntryHandlers) create(ctx context.Context, r route.Request[route.None, createTimeEntry]) (timeEntry, error) {
	created, err := h.entries.Create(ctx, r.Actor, tracker.CreateTimeEntry{
		Ticket:      r.Body.Ticket,
		ProjectID:   r.Body.ProjectID,
		Date:        r.Body.Date,
		Minutes:     r.Body.Minutes,
		Description: r.Body.Description,
	})
	return showTimeEntry(created), err
}

var timeEntryHeader = []string{
	"id", "date", "minutes", "user_name", "user_kind", "user_id", "project_id", "ticket_key", "description",
	"status", "reviewer_id", "rejection_reason", "created_at",
}

func timeEntryRow(e tracker.TimeEntry) []string {
	return []string{
		string(e.ID), string(e.Date), strconv.Itoa(e.Minutes), e.UserName, string(e.UserKind), string(e.UserID), string(e.ProjectID), e.TicketKey, e.Description,
		string(e.Status), string(e.ReviewerID), e.RejectionReason, e.CreatedAt.Format(time.RFC3339Nano),
	}
}

func (h timeEntryHandlers) list(ctx context.Context, r route.Request[timeEntryQuery, route.None]) (reply route.ListOrSheet[timeEntry], err error) {
	list := func(ctx context.Context, page core.PageRequest) (core.Page[tracker.TimeEntry], error) {
		return h.entries.List(ctx, r.Actor, r.Params.filter(), page)
	}
	if asCSV, err := r.Params.IsCSV(); asCSV || err != nil {
		reply.File = route.Sheet("time.csv", timeEntryHeader, timeEntryRow, list)
		return reply, err
	}
	page, err := list(ctx, r.Params.Page())
	reply.List = route.ListOf(page, showTimeEntry)
	return reply, err
}

func (h timeEntryHandlers) get(ctx context.Context, r route.Request[timeEntryPath, route.None]) (timeEntry, error) {
	found, err := h.entries.Get(ctx, r.Actor, r.Params.ID)
	return showTimeEntry(found), err
}

func (h timeEntryHandlers) update(ctx context.Context, r route.Request[timeEntryPath, updateTimeEntry]) (timeEntry, error) {
	updated, err := h.entries.Update(ctx, r.Actor, tracker.UpdateTimeEntry{
		ID:          r.Params.ID,
		Version:     core.Given(r.Body.Version),
		Ticket:      r.Body.Ticket.Optional(),
		ProjectID:   r.Body.ProjectID.Optional(),
		Date:        r.Body.Date.Optional(),
		Minutes:     r.Body.Minutes.Optional(),
		Description: r.Body.Description.Optional(),
	})
	return showTimeEntry(updated), err
}

func (h timeEntryHandlers) delete(ctx context.Context, r route.Request[timeEntryPath, route.None]) (route.None, error) {
	return route.None{}, h.entries.Delete(ctx, r.Actor, r.Params.ID)
}

func (h timeEntryHandlers) submit(ctx context.Context, r route.Request[timeEntryPath, route.None]) (timeEntry, error) {
	submitted, err := h.entries.Submit(ctx, r.Actor, r.Params.ID)
	return showTimeEntry(submitted), err
}

func (h timeEntryHandlers) approve(ctx context.Context, r route.Request[timeEntryPath, approveTimeEntry]) (timeEntry, error) {
	approved, err := h.entries.Approve(ctx, r.Actor, tracker.ApproveTimeEntry{ID: r.Params.ID, Version: core.Given(r.Body.Version)})
	return showTimeEntry(approved), err
}

func (h timeEntryHandlers) reject(ctx context.Context, r route.Request[timeEntryPath, rejectTimeEntry]) (timeEntry, error) {
	rejected, err := h.entries.Reject(ctx, r.Actor, tracker.RejectTimeEntry{ID: r.Params.ID, Version: core.Given(r.Body.Version), Reason: r.Body.Reason})
	return showTimeEntry(rejected), err
}
