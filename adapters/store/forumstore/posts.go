package forumstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type posts struct{ db *store.DB }

// NewPosts returns the repository of posts.
func NewPosts(db *store.DB) forum.PostRepository { return posts{db: db} }

func (s posts) Create(ctx context.Context, post forum.Post) error {
	return sqldb.Query(ctx, s.db).Create(new(newPostRow(post))).Error
}

func (s posts) Get(ctx context.Context, org core.OrgID, id forum.PostID) (forum.Post, error) {
	return sqldb.One[postRow](sqldb.ByID(ctx, s.db, org, id), forum.ErrPostNotFound)
}

func (s posts) GetForUpdate(ctx context.Context, org core.OrgID, id forum.PostID) (forum.Post, error) {
	return sqldb.One[postRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), forum.ErrPostNotFound)
}

func (s posts) Update(ctx context.Context, post forum.Post) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, post.OrgID, post.ID), newPostRow(post), "content", "comment_count", "version", "updated_at")
}

func (s posts) Delete(ctx context.Context, post forum.Post) error {
	return sqldb.ByID(ctx, s.db, post.OrgID, post.ID).Delete(&postRow{}).Error
}

type postRow struct {
	OrgID        core.OrgID
	ID           forum.PostID
	AuthorID     core.UserID
	AuthorKind   core.ActorKind
	Content      string
	Score        int
	HotRank      int64
	CommentCount int
	Version      core.Version
	CreatedDay   int64
	CreatedAt    sqldb.Millis
	UpdatedAt    sqldb.Millis
}

func (postRow) TableName() string { return "forum_posts" }

func newPostRow(p forum.Post) postRow {
	return postRow{
		OrgID:        p.OrgID,
		ID:           p.ID,
		AuthorID:     p.AuthorID,
		AuthorKind:   p.AuthorKind,
		Content:      p.Content,
		Score:        p.Score,
		HotRank:      forum.HotRank(p.Score, p.CreatedAt),
		CommentCount: p.CommentCount,
		Version:      p.Version,
		CreatedDay:   dayOf(p.CreatedAt),
		CreatedAt:    sqldb.At(p.CreatedAt),
		UpdatedAt:    sqldb.At(p.UpdatedAt),
	}
}

func (r postRow) Entity() forum.Post {
	return forum.Post{
		OrgID:        r.OrgID,
		ID:           r.ID,
		AuthorID:     r.AuthorID,
		AuthorKind:   r.AuthorKind,
		Content:      r.Content,
		Score:        r.Score,
		CommentCount: r.CommentCount,
		Version:      r.Version,
		CreatedAt:    r.CreatedAt.Time(),
		UpdatedAt:    r.UpdatedAt.Time(),
	}
}
