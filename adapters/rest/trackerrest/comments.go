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

// Comments is the service behind the comment routes.
type Comments interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateComment) (tracker.Comment, error)
	Get(ctx context.Context, actor core.ActorContext, id tracker.CommentID) (tracker.Comment, error)
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[tracker.Comment], error)
	Update(ctx context.Context, actor core.ActorContext, in tracker.UpdateComment) (tracker.Comment, error)
	Delete(ctx context.Context, actor core.ActorContext, id tracker.CommentID) error
}

type commentHandlers struct{ comments Comments }

func (h commentHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Comments"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/tickets/{id}/comments", Status: http.StatusCreated,
		Op: tracker.OpCreateComment, Summary: "Comment on a ticket",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets/{id}/comments",
		Op: tracker.OpListComments, Summary: "List a ticket's comments, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/comments/{id}",
		Op: tracker.OpGetComment, Summary: "Read a comment",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/comments/{id}",
		Op: tracker.OpUpdateComment, Summary: "Edit your comment or, as an admin, any",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/comments/{id}",
		Op: tracker.OpDeleteComment, Summary: "Delete your comment or, as an admin, any",
	}, h.delete)
}

type commentPath struct {
	ID tracker.CommentID `path:"id"`
}

// ticketPaging is the parameters of a list within one ticket.
type ticketPaging struct {
	route.Paging
	Ticket tracker.TicketRef `path:"id" doc:"The ticket's ID, or its key such as APP-12."`
}

type createComment struct {
	Body string `json:"body" example:"I can reproduce this."`
}

type updateComment struct {
	Version *core.Version       `json:"version,omitempty" doc:"If given, it must be the present version."`
	Body    route.Patch[string] `json:"body,omitzero" example:"I can no longer reproduce this."`
}

type comment struct {
	ID         tracker.CommentID `json:"id"`
	TicketID   tracker.TicketID  `json:"ticket_id"`
	AuthorID   core.UserID       `json:"author_id"`
	AuthorKind core.ActorKind    `json:"author_kind" example:"agent"`
	Body       string            `json:"body"`
	Version    core.Version      `json:"version"`
	CreatedAt  time.Time         `json:"created_at"`
	UpdatedAt  time.Time         `json:"updated_at"`

	ImportedAuthor string `json:"imported_author,omitempty" doc:"The author's name, if an import found no such member."`
}

func showComment(c tracker.Comment) comment {
	return comment{
		ID:         c.ID,
		TicketID:   c.TicketID,
		AuthorID:   c.AuthorID,
		AuthorKind: c.AuthorKind,
		Body:       c.Body,
		Version:    c.Version,
		CreatedAt:  c.CreatedAt,
		UpdatedAt:  c.UpdatedAt,

		ImportedAuthor: c.ImportedAuthor,
	}
}

func (h commentHandlers) create(ctx context.Context, r route.Request[ticketPath, createComment]) (comment, error) {
	created, err := h.comments.Create(ctx, r.Actor, tracker.CreateComment{Ticket: r.Params.Ticket, Body: r.Body.Body})
	return showComment(created), err
}

func (h commentHandlers) list(ctx context.Context, r route.Request[ticketPaging, route.None]) (route.List[comment], error) {
	page, err := h.comments.List(ctx, r.Actor, r.Params.Ticket, r.Params.Page())
	return route.ListOf(page, showComment), err
}

func (h commentHandlers) get(ctx context.Context, r route.Request[commentPath, route.None]) (comment, error) {
	found, err := h.comments.Get(ctx, r.Actor, r.Params.ID)
	return showComment(found), err
}

func (h commentHandlers) update(ctx context.Context, r route.Request[commentPath, updateComment]) (comment, error) {
	updated, err := h.comments.Update(ctx, r.Actor, tracker.UpdateComment{
		ID:      r.Params.ID,
		Version: core.Given(r.Body.Version),
		Body:    r.Body.Body.Optional(),
	})
	return showComment(updated), err
}

func (h commentHandlers) delete(ctx context.Context, r route.Request[commentPath, route.None]) (route.None, error) {
	return route.None{}, h.comments.Delete(ctx, r.Actor, r.Params.ID)
}
