package mcpserver

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Comments is the service behind the tools for comments on tickets.
type Comments interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateComment) (tracker.Comment, error)
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[tracker.Comment], error)
}

type listComments struct {
	namedTicket
	paging
}

type addComment struct {
	namedTicket
	Body string `json:"body" jsonschema:"Markdown."`
}

type comment struct {
	ID         tracker.CommentID `json:"id"`
	AuthorID   core.UserID       `json:"author_id"`
	AuthorKind core.ActorKind    `json:"author_kind"`
	Body       string            `json:"body,omitempty"`
	CreatedAt  time.Time         `json:"created_at"`
}

func showComment(c tracker.Comment) comment {
	return comment{ID: c.ID, AuthorID: c.AuthorID, AuthorKind: c.AuthorKind, Body: c.Body, CreatedAt: c.CreatedAt}
}

func commentTools(deps Deps) []tool {
	return []tool{
		define("list_comments", tracker.OpListComments, reads,
			"Read a ticket's comments, oldest first. get_ticket already gives the first 20.", deps.listComments),
		define("add_comment", tracker.OpCreateComment, adds,
			"Comment on a ticket: what you found, what you did, or what you need.", deps.addComment),
	}
}

func (d Deps) listComments(ctx context.Context, actor core.ActorContext, in listComments) (list[comment], error) {
	page, err := d.Comments.List(ctx, actor, in.Ticket, in.page())
	return listOf(page, showComment), err
}

func (d Deps) addComment(ctx context.Context, actor core.ActorContext, in addComment) (comment, error) {
	created, err := d.Comments.Create(ctx, actor, tracker.CreateComment{Ticket: in.Ticket, Body: in.Body})
	created.Body = "" // The caller has just written it.
	return showComment(created), err
}
