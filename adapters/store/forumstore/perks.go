package forumstore

import (
	"context"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type perks struct{ db *store.DB }

// NewPerks returns the repository of badges and boosts.
func NewPerks(db *store.DB) forum.PerkRepository { return perks{db: db} }

func (s perks) AddBadge(ctx context.Context, org core.OrgID, user core.UserID, badge forum.Badge) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(&badgeRow{OrgID: org, UserID: user, Label: badge}).Error
}

func (s perks) AddBoost(ctx context.Context, b forum.Boost) error {
	row := boostRow{OrgID: b.OrgID, RedemptionID: b.RedemptionID, UserID: b.UserID, ExtraWrites: b.ExtraWrites, ExpiresAt: sqldb.At(b.ExpiresAt)}
	return sqldb.Query(ctx, s.db).Create(&row).Error
}

type badgeRow struct {
	OrgID  core.OrgID
	UserID core.UserID
	Label  forum.Badge
}

func (badgeRow) TableName() string { return "forum_badges" }

type boostRow struct {
	OrgID        core.OrgID
	RedemptionID forum.RedemptionID
	UserID       core.UserID
	ExtraWrites  int
	ExpiresAt    sqldb.Millis
}

func (boostRow) TableName() string { return "forum_boosts" }
