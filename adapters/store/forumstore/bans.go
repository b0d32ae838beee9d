package forumstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type bans struct{ db *store.DB }

// NewBans returns the repository of bans.
func NewBans(db *store.DB) forum.BanRepository { return bans{db: db} }

func (s bans) Lock(ctx context.Context, org core.OrgID) error {
	return sqldb.LockName(ctx, s.db, "forum bans "+string(org))
}

func (s bans) Get(ctx context.Context, org core.OrgID, user core.UserID) (forum.Ban, error) {
	return sqldb.One[banRow](ofMember(ctx, s.db, org, user), forum.ErrBanNotFound)
}

func (s bans) List(ctx context.Context, org core.OrgID, window core.Window) ([]forum.Ban, error) {
	return sqldb.All[banRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "user_id", window))
}

func (s bans) Save(ctx context.Context, b forum.Ban) error {
	row := banRow{OrgID: b.OrgID, UserID: b.UserID, Reason: b.Reason, BannedBy: b.BannedBy, CreatedAt: sqldb.At(b.CreatedAt)}
	return sqldb.Upsert(sqldb.Query(ctx, s.db), row, memberKey, "reason", "banned_by", "created_at")
}

func (s bans) Delete(ctx context.Context, ban forum.Ban) error {
	return ofMember(ctx, s.db, ban.OrgID, ban.UserID).Delete(&banRow{}).Error
}

type banRow struct {
	OrgID     core.OrgID
	UserID    core.UserID
	Reason    string
	BannedBy  core.UserID
	CreatedAt sqldb.Millis
}

func (banRow) TableName() string { return "forum_bans" }

func (r banRow) Entity() forum.Ban {
	return forum.Ban{OrgID: r.OrgID, UserID: r.UserID, Reason: r.Reason, BannedBy: r.BannedBy, CreatedAt: r.CreatedAt.Time()}
}
