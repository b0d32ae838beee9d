package forum

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityRedemption is a redemption's type in the audit log.
const EntityRedemption core.EntityType = "forum_redemption"

// RedemptionID identifies a redemption.
type RedemptionID core.ID

// Redemption is a reward that a member holds, as it was when they paid for it.
type Redemption struct {
	ID       RedemptionID
	OrgID    core.OrgID
	UserID   core.UserID
	RewardID RewardID
	Name     string
	Type     RewardType
	Cost     int
	Data     RewardData
	// ExpiresAt is zero when the effect never ends.
	ExpiresAt time.Time
	CreatedAt time.Time
}

// RedeemReward is the input of [RewardService.Redeem].
type RedeemReward struct {
	ID             RewardID
	IdempotencyKey core.IdempotencyKey `json:"-"`
}

// Position returns the redemption's place in a list.
func (r Redemption) Position() core.Position { return core.Position{ID: core.ID(r.ID)} }

func newRedemption(user core.UserID, reward Reward, id core.ID, now time.Time) Redemption {
	return Redemption{
		ID:        RedemptionID(id),
		OrgID:     reward.OrgID,
		UserID:    user,
		RewardID:  reward.ID,
		Name:      reward.Name,
		Type:      reward.Type,
		Cost:      reward.Cost,
		Data:      reward.Data,
		CreatedAt: now,
	}
}

func (r Redemption) subject() Subject { return Subject{Type: EntityRedemption, ID: core.ID(r.ID)} }

func (r Redemption) audit(actor core.ActorContext) core.AuditEntry {
	changes := core.Diff(nil, core.Snapshot{
		core.Field("name", r.Name),
		core.Field("type", r.Type),
		core.Field("cost", r.Cost),
		core.TimeField("expires_at", r.ExpiresAt),
	})
	return core.RecordAudit(actor, EntityRedemption, r.ID, core.ActionCreate, changes).Under(EntityReward, core.ID(r.RewardID))
}
