package forum

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityReward is a reward's type in the audit log.
const EntityReward core.EntityType = "forum_reward"

const (
	maxRewardNameLength        = 200
	maxRewardDescriptionLength = 2_000
	maxRewardCost              = 1_000_000
)

// RewardID identifies a reward.
type RewardID core.ID

// RewardType names a [RewardEffect].
type RewardType string

// RewardEffects is the types of reward that work. No other is accepted or offered.
type RewardEffects map[RewardType]RewardEffect

func (e RewardEffects) types() []RewardType { return slices.Sorted(maps.Keys(e)) }

// Reward is something in an org's catalogue that credits buy.
type Reward struct {
	ID          RewardID
	OrgID       core.OrgID
	Name        string
	Description string
	// Type never changes.
	Type RewardType
	// Cost is in credits.
	Cost      int
	Data      RewardData
	Active    bool
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateReward is the input of [RewardService.Create].
type CreateReward struct {
	Name        string
	Description string
	Type        RewardType
	Cost        int
	Data        RewardData
	// Active defaults to true.
	Active core.Optional[bool]
}

// UpdateReward is the input of [RewardService.Update].
type UpdateReward struct {
	ID          RewardID
	Version     core.Optional[core.Version]
	Name        core.Optional[string]
	Description core.Optional[string]
	Cost        core.Optional[int]
	Data        core.Optional[RewardData]
	Active      core.Optional[bool]
}

// RewardFilter says which rewards a caller sees. The zero value shows those on offer.
type RewardFilter struct {
	// IncludeInactive is for admins.
	IncludeInactive bool
}

func (f RewardFilter) authorize(actor core.ActorContext) error {
	if !f.IncludeInactive {
		return nil
	}
	return cmp.Or(actor.RequireRole(core.RoleAdmin), actor.RequireScope(core.ScopeForumAdmin))
}

// Position returns the reward's place in a list.
func (r Reward) Position() core.Position { return core.Position{ID: core.ID(r.ID)} }

func newReward(org core.OrgID, in CreateReward, types []RewardType, id core.ID, now time.Time) (Reward, error) {
	var check core.Check
	reward := Reward{
		ID:          RewardID(id),
		OrgID:       org,
		Name:        in.Name,
		Description: in.Description,
		Cost:        in.Cost,
		Active:      in.Active.Or(true),
		Version:     1,
		CreatedAt:   now,
		UpdatedAt:   now,
	}.checkedBy(&check)
	reward.Type = core.OneOf(&check, "type", in.Type, types)
	return reward, check.Err()
}

// updated leaves the data to the reward's effect.
func (r Reward) updated(in UpdateReward, now time.Time) (Reward, error) {
	if err := r.Version.Require(in.Version); err != nil {
		return Reward{}, err
	}
	r.Name, r.Description = in.Name.Or(r.Name), in.Description.Or(r.Description)
	r.Cost, r.Active = in.Cost.Or(r.Cost), in.Active.Or(r.Active)
	r.Version, r.UpdatedAt = r.Version+1, now
	var check core.Check
	r = r.checkedBy(&check)
	return r, check.Err()
}

func (r Reward) checkedBy(check *core.Check) Reward {
	r.Name = check.Line("name", r.Name, 1, maxRewardNameLength)
	r.Description = check.Text("description", r.Description, 0, maxRewardDescriptionLength)
	r.Cost = check.Between("cost", r.Cost, 1, maxRewardCost)
	return r
}

func (r Reward) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("name", r.Name),
		core.Field("description", r.Description),
		core.Field("type", r.Type),
		core.Field("cost", r.Cost),
		core.Field("data", r.Data.text()),
		core.Field("active", r.Active),
	}
}

func (r Reward) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityReward, r.ID, action, changes)
}
