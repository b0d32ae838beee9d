package trackerstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type comments struct{ db *store.DB }

// NewComments returns the repository of comments on tickets.
func NewComments(db *store.DB) tracker.CommentRepository { return comments{db: db} }

func (s comments) Create(ctx context.Context, comment tracker.Comment) error {
	if err := sqldb.Query(ctx, s.db).Create(new(newCommentRow(comment))).Error; err != nil {
		return err
	}
	return searchIndex(s).extend(ctx, comment.OrgID, comment.TicketID, comment.Body)
}

func (s comments) Get(ctx context.Context, reach core.Reach, id tracker.CommentID) (tracker.Comment, error) {
	return sqldb.One[commentRow](s.within(ctx, reach).Where("id = ?", id), tracker.ErrCommentNotFound)
}

func (s comments) GetForUpdate(ctx context.Context, reach core.Reach, id tracker.CommentID) (tracker.Comment, error) {
	return sqldb.One[commentRow](sqldb.Locked(s.within(ctx, reach).Where("id = ?", id)), tracker.ErrCommentNotFound)
}

func (s comments) List(ctx context.Context, reach core.Reach, ticket tracker.TicketID, window core.Window) ([]tracker.Comment, error) {
	return sqldb.All[commentRow](sqldb.OldestFirst(s.within(ctx, reach).Where("ticket_id = ?", ticket), "id", window))
}

func (s comments) Update(ctx context.Context, comment tracker.Comment) error {
	if err := sqldb.Update(sqldb.ByID(ctx, s.db, comment.OrgID, comment.ID), newCommentRow(comment), "body", "version", "updated_at"); err != nil {
		return err
	}
	return searchIndex(s).rebuild(ctx, comment.OrgID, comment.TicketID)
}

func (s comments) Delete(ctx context.Context, comment tracker.Comment) error {
	if err := sqldb.ByID(ctx, s.db, comment.OrgID, comment.ID).Delete(&commentRow{}).Error; err != nil {
		return err
	}
	return searchIndex(s).rebuild(ctx, comment.OrgID, comment.TicketID)
}

func (s comments) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "project_id")
}

type commentRow struct {
	OrgID      core.OrgID
	ID         tracker.CommentID
	ProjectID  core.ProjectID
	TicketID   tracker.TicketID
	AuthorID   core.UserID
	AuthorKind core.ActorKind
	Body       string
	Version    core.Version
	CreatedAt  sqldb.Millis
	UpdatedAt  sqldb.Millis

	ImportedAuthor *string
	Origin         *tracker.Origin
}

func (commentRow) TableName() string { return "comments" }

func newCommentRow(c tracker.Comment) commentRow {
	return commentRow{
		OrgID:      c.OrgID,
		ID:         c.ID,
		ProjectID:  c.ProjectID,
		TicketID:   c.TicketID,
		AuthorID:   c.AuthorID,
		AuthorKind: c.AuthorKind,
		Body:       c.Body,
		Version:    c.Version,
		CreatedAt:  sqldb.At(c.CreatedAt),
		UpdatedAt:  sqldb.At(c.UpdatedAt),

		ImportedAuthor: sqldb.NullIfZero(c.ImportedAuthor),
	}
}

func (r commentRow) Entity() tracker.Comment {
	return tracker.Comment{
		OrgID:      r.OrgID,
		ID:         r.ID,
		ProjectID:  r.ProjectID,
		TicketID:   r.TicketID,
		AuthorID:   r.AuthorID,
		AuthorKind: r.AuthorKind,
		Body:       r.Body,
		Version:    r.Version,
		CreatedAt:  r.CreatedAt.Time(),
		UpdatedAt:  r.UpdatedAt.Time(),

		ImportedAuthor: sqldb.OrZero(r.ImportedAuthor),
	}
}
