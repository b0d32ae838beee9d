package forumstore

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type standings struct{ db *store.DB }

// NewStandings returns the repository of what decides whether a member may write.
func NewStandings(db *store.DB) forum.StandingRepository { return standings{db: db} }

func (s standings) Lock(ctx context.Context, org core.OrgID, user core.UserID) error {
	return sqldb.LockName(ctx, s.db, "forum standing "+string(org)+string(user))
}

const standingQuery = `SELECT coalesce(ban.reason, '') AS ban_reason, boosts.extra_writes,
		coalesce(used.writes, 0) AS writes, coalesce(used.resets_at, 0) AS resets_at
	FROM (SELECT CAST(coalesce(sum(extra_writes), 0) AS BIGINT) AS extra_writes
		FROM forum_boosts WHERE org_id = ? AND user_id = ? AND expires_at > ?) boosts
	LEFT JOIN forum_bans ban ON ban.org_id = ? AND ban.user_id = ?
	LEFT JOIN forum_usage used ON used.org_id = ? AND used.user_id = ?`

func (s standings) Get(ctx context.Context, org core.OrgID, user core.UserID, now time.Time) (forum.Standing, error) {
	var row struct {
		BanReason           string
		ExtraWrites, Writes int
		ResetsAt            sqldb.Millis
	}
	err := sqldb.Query(ctx, s.db).Raw(standingQuery, org, user, sqldb.At(now), org, user, org, user).Scan(&row).Error
	usage := forum.Usage{Writes: row.Writes, ResetsAt: row.ResetsAt.Time()}
	return forum.Standing{BanReason: row.BanReason, Usage: usage, ExtraWrites: row.ExtraWrites}, err
}

func (s standings) SaveUsage(ctx context.Context, org core.OrgID, user core.UserID, usage forum.Usage) error {
	row := usageRow{OrgID: org, UserID: user, Writes: usage.Writes, ResetsAt: sqldb.At(usage.ResetsAt)}
	return sqldb.Upsert(sqldb.Query(ctx, s.db), row, memberKey, "writes", "resets_at")
}

type usageRow struct {
	OrgID    core.OrgID
	UserID   core.UserID
	Writes   int
	ResetsAt sqldb.Millis
}

func (usageRow) TableName() string { return "forum_usage" }
