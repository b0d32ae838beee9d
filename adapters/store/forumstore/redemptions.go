package forumstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type redemptions struct{ db *store.DB }

// NewRedemptions returns the repository of what members have redeemed.
func NewRedemptions(db *store.DB) forum.RedemptionRepository { return redemptions{db: db} }

func (s redemptions) Create(ctx context.Context, r forum.Redemption) error {
	return sqldb.Query(ctx, s.db).Create(&redemptionRow{
		OrgID:     r.OrgID,
		ID:        r.ID,
		UserID:    r.UserID,
		RewardID:  r.RewardID,
		Name:      r.Name,
		Type:      r.Type,
		Cost:      r.Cost,
		Data:      r.Data,
		ExpiresAt: sqldb.NullIfZero(sqldb.At(r.ExpiresAt)),
		CreatedAt: sqldb.At(r.CreatedAt),
	}).Error
}

func (s redemptions) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]forum.Redemption, error) {
	return sqldb.All[redemptionRow](sqldb.NewestFirst(ofMember(ctx, s.db, org, user), "id", window))
}

type redemptionRow struct {
	OrgID     core.OrgID
	ID        forum.RedemptionID
	UserID    core.UserID
	RewardID  forum.RewardID
	Name      string
	Type      forum.RewardType
	Cost      int
	Data      forum.RewardData `gorm:"serializer:json;not null"`
	ExpiresAt *sqldb.Millis
	CreatedAt sqldb.Millis
}

func (redemptionRow) TableName() string { return "forum_redemptions" }

func (r redemptionRow) Entity() forum.Redemption {
	return forum.Redemption{
		OrgID:     r.OrgID,
		ID:        r.ID,
		UserID:    r.UserID,
		RewardID:  r.RewardID,
		Name:      r.Name,
		Type:      r.Type,
		Cost:      r.Cost,
		Data:      r.Data,
		ExpiresAt: sqldb.OrZero(r.ExpiresAt).Time(),
		CreatedAt: r.CreatedAt.Time(),
	}
}
