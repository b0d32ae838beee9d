package forumstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type rewards struct{ db *store.DB }

// NewRewards returns the repository of the catalogue.
func NewRewards(db *store.DB) forum.RewardRepository { return rewards{db: db} }

func (s rewards) Create(ctx context.Context, reward forum.Reward) error {
	return sqldb.Query(ctx, s.db).Create(new(newRewardRow(reward))).Error
}

func (s rewards) Get(ctx context.Context, org core.OrgID, id forum.RewardID) (forum.Reward, error) {
	return sqldb.One[rewardRow](sqldb.ByID(ctx, s.db, org, id), forum.ErrRewardNotFound)
}

func (s rewards) GetForUpdate(ctx context.Context, org core.OrgID, id forum.RewardID) (forum.Reward, error) {
	return sqldb.One[rewardRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), forum.ErrRewardNotFound)
}

func (s rewards) List(ctx context.Context, org core.OrgID, window core.Window) ([]forum.Reward, error) {
	return sqldb.All[rewardRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s rewards) ListActive(ctx context.Context, org core.OrgID, types []forum.RewardType, window core.Window) ([]forum.Reward, error) {
	return sqldb.All[rewardRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org).Where("active AND type IN ?", types), "id", window))
}

func (s rewards) Update(ctx context.Context, reward forum.Reward) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, reward.OrgID, reward.ID), newRewardRow(reward),
		"name", "description", "cost", "data", "active", "version", "updated_at")
}

func (s rewards) Delete(ctx context.Context, reward forum.Reward) error {
	return sqldb.ByID(ctx, s.db, reward.OrgID, reward.ID).Delete(&rewardRow{}).Error
}

type rewardRow struct {
	OrgID       core.OrgID
	ID          forum.RewardID
	Name        string
	Description string
	Type        forum.RewardType
	Cost        int
	Data        forum.RewardData `gorm:"serializer:json;not null"`
	Active      bool
	Version     core.Version
	CreatedAt   sqldb.Millis
	UpdatedAt   sqldb.Millis
}

func (rewardRow) TableName() string { return "forum_rewards" }

func newRewardRow(r forum.Reward) rewardRow {
	return rewardRow{
		OrgID:       r.OrgID,
		ID:          r.ID,
		Name:        r.Name,
		Description: r.Description,
		Type:        r.Type,
		Cost:        r.Cost,
		Data:        r.Data,
		Active:      r.Active,
		Version:     r.Version,
		CreatedAt:   sqldb.At(r.CreatedAt),
		UpdatedAt:   sqldb.At(r.UpdatedAt),
	}
}

func (r rewardRow) Entity() forum.Reward {
	return forum.Reward{
		OrgID:       r.OrgID,
		ID:          r.ID,
		Name:        r.Name,
		Description: r.Description,
		Type:        r.Type,
		Cost:        r.Cost,
		Data:        r.Data,
		Active:      r.Active,
		Version:     r.Version,
		CreatedAt:   r.CreatedAt.Time(),
		UpdatedAt:   r.UpdatedAt.Time(),
	}
}
