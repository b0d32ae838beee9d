package forumstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type comments struct{ db *store.DB }

// NewComments returns the repository of comments on posts.
func NewComments(db *store.DB) forum.CommentRepository { return comments{db: db} }

func (s comments) Create(ctx context.Context, comment forum.Comment) error {
	return sqldb.Query(ctx, s.db).Create(new(newCommentRow(comment))).Error
}

func (s comments) Get(ctx context.Context, org core.OrgID, id forum.CommentID) (forum.Comment, error) {
	return sqldb.One[commentRow](sqldb.ByID(ctx, s.db, org, id), forum.ErrCommentNotFound)
}

func (s comments) GetForUpdate(ctx context.Context, org core.OrgID, id forum.CommentID) (forum.Comment, error) {
	return sqldb.One[commentRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), forum.ErrCommentNotFound)
}

func (s comments) List(ctx context.Context, org core.OrgID, thread forum.Thread, window core.Window) ([]forum.Comment, error) {
	query := sqldb.Matching(sqldb.InOrg(ctx, s.db, org).Where("post_id = ?", thread.PostID), "parent_id", thread.Parent.Value)
	if thread.Parent.IsSet && thread.Parent.Value == "" {
		query = query.Where("parent_id IS NULL")
	}
	return sqldb.All[commentRow](sqldb.OldestFirst(query, "id", window))
}

func (s comments) Update(ctx context.Context, comment forum.Comment) error {
	return sqldb.Update(s.find(ctx, comment), newCommentRow(comment), "content", "version", "updated_at")
}

func (s comments) Delete(ctx context.Context, comment forum.Comment) error {
	replied, err := sqldb.Exists(ctx, s.db, "SELECT 1 FROM forum_comments WHERE org_id = ? AND post_id = ? AND parent_id = ?", comment.OrgID, comment.PostID, comment.ID)
	if err != nil {
		return err
	}
	if !replied {
		return s.find(ctx, comment).Delete(&commentRow{}).Error
	}
	if err := votes(s).on(ctx, comment.OrgID, comment.ID.Subject()).Delete(&voteRow{}).Error; err != nil {
		return err
	}
	return sqldb.Update(s.find(ctx, comment), commentRow{}, "author_id", "author_kind", "content", "score")
}

func (s comments) find(ctx context.Context, comment forum.Comment) *gorm.DB {
	return sqldb.ByID(ctx, s.db, comment.OrgID, comment.ID)
}

type commentRow struct {
	OrgID      core.OrgID
	ID         forum.CommentID
	PostID     forum.PostID
	ParentID   *forum.CommentID
	AuthorID   *core.UserID
	AuthorKind core.ActorKind
	Content    string
	Score      int
	Version    core.Version
	CreatedAt  sqldb.Millis
	UpdatedAt  sqldb.Millis
}

func (commentRow) TableName() string { return "forum_comments" }

func newCommentRow(c forum.Comment) commentRow {
	return commentRow{
		OrgID:      c.OrgID,
		ID:         c.ID,
		PostID:     c.PostID,
		ParentID:   sqldb.NullIfZero(c.ParentID),
		AuthorID:   sqldb.NullIfZero(c.AuthorID),
		AuthorKind: c.AuthorKind,
		Content:    c.Content,
		Score:      c.Score,
		Version:    c.Version,
		CreatedAt:  sqldb.At(c.CreatedAt),
		UpdatedAt:  sqldb.At(c.UpdatedAt),
	}
}

func (r commentRow) Entity() forum.Comment {
	return forum.Comment{
		OrgID:      r.OrgID,
		ID:         r.ID,
		PostID:     r.PostID,
		ParentID:   sqldb.OrZero(r.ParentID),
		AuthorID:   sqldb.OrZero(r.AuthorID),
		AuthorKind: r.AuthorKind,
		Content:    r.Content,
		Score:      r.Score,
		Deleted:    r.AuthorID == nil,
		Version:    r.Version,
		CreatedAt:  r.CreatedAt.Time(),
		UpdatedAt:  r.UpdatedAt.Time(),
	}
}
