package forum

import (
	"cmp"
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// The types of reward that the forum grants by itself.
const (
	RewardBadge          RewardType = "badge"
	RewardRateLimitBoost RewardType = "rate_limit_boost"
)

const (
	maxExtraWrites  = 1_000_000
	maxBoostSeconds = 365 * 24 * 60 * 60
)

// Badge is a label on a profile.
type Badge string

// Boost raises a member's hourly limit for a time. Boosts add up.
type Boost struct {
	OrgID        core.OrgID
	UserID       core.UserID
	RedemptionID RedemptionID
	ExtraWrites  int
	ExpiresAt    time.Time
}

// Perks returns the effects of the forum's own types of reward. Add others to it.
func Perks(perks PerkRepository) RewardEffects {
	return RewardEffects{RewardBadge: badgeEffect{perks}, RewardRateLimitBoost: boostEffect{perks}}
}

type badgeEffect struct{ perks PerkRepository }

type badgeData struct {
	// Label defaults to the name of the reward.
	Label string `json:"label,omitempty"`
}

func (badgeEffect) Check(_ context.Context, _ core.ActorContext, data RewardData) (RewardData, error) {
	badge, err := ReadData(data, badgeData{})
	var check core.Check
	badge.Label = check.Line("data.label", badge.Label, 0, maxRewardNameLength)
	if err := cmp.Or(err, check.Err()); err != nil {
		return nil, err
	}
	return DataOf(badge)
}

func (e badgeEffect) Grant(ctx context.Context, _ core.ActorContext, r Redemption) (time.Time, error) {
	badge, err := ReadData(r.Data, badgeData{Label: r.Name})
	if err != nil {
		return time.Time{}, err
	}
	return time.Time{}, e.perks.AddBadge(ctx, r.OrgID, r.UserID, Badge(badge.Label))
}

type boostEffect struct{ perks PerkRepository }

type boostData struct {
	ExtraWrites     int `json:"extra_writes"`
	DurationSeconds int `json:"duration_seconds"`
}

var defaultBoost = boostData{ExtraWrites: 100, DurationSeconds: 24 * 60 * 60}

func (boostEffect) Check(_ context.Context, _ core.ActorContext, data RewardData) (RewardData, error) {
	boost, err := ReadData(data, defaultBoost)
	var check core.Check
	check.Between("data.extra_writes", boost.ExtraWrites, 1, maxExtraWrites)
	check.Between("data.duration_seconds", boost.DurationSeconds, 1, maxBoostSeconds)
	if err := cmp.Or(err, check.Err()); err != nil {
		return nil, err
	}
	return DataOf(boost)
}

func (e boostEffect) Grant(ctx context.Context, _ core.ActorContext, r Redemption) (time.Time, error) {
	boost, err := ReadData(r.Data, defaultBoost)
	if err != nil {
		return time.Time{}, err
	}
	ends := r.CreatedAt.Add(time.Duration(boost.DurationSeconds) * time.Second)
	return ends, e.perks.AddBoost(ctx, Boost{OrgID: r.OrgID, UserID: r.UserID, RedemptionID: r.ID, ExtraWrites: boost.ExtraWrites, ExpiresAt: ends})
}
