package forum

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// RewardService keeps the catalogue of rewards, and lets members spend on them.
// Keeping the catalogue does not count against the hourly limit.
type RewardService[R RewardRepository, D RedemptionRepository, L LedgerRepository] struct {
	rewards     R
	redemptions D
	ledger      L
	effects     RewardEffects
	gate        *Gate
	runner      *core.Runner
}

// RewardDeps is what a [RewardService] needs besides its repositories.
type RewardDeps struct {
	Runner  *core.Runner
	Gate    *Gate
	Effects RewardEffects
}

// NewRewardService returns a RewardService.
func NewRewardService[R RewardRepository, D RedemptionRepository, L LedgerRepository](rewards R, redemptions D, ledger L, deps RewardDeps) *RewardService[R, D, L] {
	return &RewardService[R, D, L]{rewards: rewards, redemptions: redemptions, ledger: ledger, effects: deps.Effects, gate: deps.Gate, runner: deps.Runner}
}

// Create adds a reward to the catalogue. Admins may. It fails with
// [core.ErrInvalidContent], [core.ErrInvalidInput] or, for the data, the effect's error.
func (s *RewardService[R, D, L]) Create(ctx context.Context, actor core.ActorContext, in CreateReward) (Reward, error) {
	return admit(ctx, s.gate, actor, OpCreateReward, func(ctx context.Context, w *core.Work, _ *passage) (Reward, error) {
		reward, err := newReward(actor.OrgID, in, s.effects.types(), w.NewID(), w.Now())
		if err != nil {
			return Reward{}, err
		}
		if reward.Data, err = s.checkData(ctx, actor, reward.Type, in.Data); err != nil {
			return Reward{}, err
		}
		w.Audit(reward.audit(actor, core.ActionCreate, core.Diff(nil, reward.snapshot())))
		return reward, s.rewards.Create(ctx, reward)
	})
}

// Get returns a reward. Viewers may, but only admins include the inactive. It
// fails with [ErrRewardNotFound].
func (s *RewardService[R, D, L]) Get(ctx context.Context, actor core.ActorContext, id RewardID, filter RewardFilter) (Reward, error) {
	return core.Read(ctx, s.runner, actor, OpGetReward, func(ctx context.Context) (Reward, error) {
		if err := filter.authorize(actor); err != nil {
			return Reward{}, err
		}
		if filter.IncludeInactive {
			return s.rewards.Get(ctx, actor.OrgID, id)
		}
		return s.offered(ctx, actor, id)
	})
}

// List returns the catalogue, oldest first. Viewers may, but only admins include
// the inactive. It fails with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *RewardService[R, D, L]) List(ctx context.Context, actor core.ActorContext, filter RewardFilter, page core.PageRequest) (core.Page[Reward], error) {
	return core.Read(ctx, s.runner, actor, OpListRewards, func(ctx context.Context) (core.Page[Reward], error) {
		if err := filter.authorize(actor); err != nil {
			return core.Page[Reward]{}, err
		}
		return core.Paginate(OpListRewards, page, Reward.Position, func(window core.Window) ([]Reward, error) {
			if filter.IncludeInactive {
				return s.rewards.List(ctx, actor.OrgID, window)
			}
			return s.rewards.ListActive(ctx, actor.OrgID, s.effects.types(), window)
		})
	})
}

// Update changes the fields that are set, of an inactive reward too. What members
// hold stays as it is. Admins may. It fails with [ErrRewardNotFound],
// [core.ErrVersionConflict], or as Create does.
func (s *RewardService[R, D, L]) Update(ctx context.Context, actor core.ActorContext, in UpdateReward) (Reward, error) {
	return admit(ctx, s.gate, actor, OpUpdateReward, func(ctx context.Context, w *core.Work, _ *passage) (Reward, error) {
		before, err := s.rewards.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Reward{}, err
		}
		after, err := before.updated(in, w.Now())
		// Only new data is checked, so that a reward stays editable when what it names has gone.
		if err == nil && in.Data.IsSet {
			after.Data, err = s.checkData(ctx, actor, after.Type, in.Data.Value)
		}
		if err != nil {
			return Reward{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.rewards.Update(ctx, after)
	})
}

// Delete takes a reward out of the catalogue. What members hold stays. Admins
// may. It fails with [ErrRewardNotFound].
func (s *RewardService[R, D, L]) Delete(ctx context.Context, actor core.ActorContext, id RewardID) error {
	_, err := admit(ctx, s.gate, actor, OpDeleteReward, func(ctx context.Context, w *core.Work, _ *passage) (Reward, error) {
		reward, err := s.rewards.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return Reward{}, err
		}
		w.Audit(reward.audit(actor, core.ActionDelete, core.Diff(reward.snapshot(), nil)))
		return reward, s.rewards.Delete(ctx, reward)
	})
	return err
}

// offered returns a reward that is active, and of a type that works.
func (s *RewardService[R, D, L]) offered(ctx context.Context, actor core.ActorContext, id RewardID) (Reward, error) {
	reward, err := s.rewards.Get(ctx, actor.OrgID, id)
	if err == nil && (!reward.Active || s.effects[reward.Type] == nil) {
		return Reward{}, ErrRewardNotFound
	}
	return reward, err
}

func (s *RewardService[R, D, L]) checkData(ctx context.Context, actor core.ActorContext, of RewardType, data RewardData) (RewardData, error) {
	effect, works := s.effects[of]
	if !works {
		return nil, core.ErrInvalidInput.WithField("data", "belongs to a type of reward that is not available")
	}
	return effect.Check(ctx, actor, data)
}
