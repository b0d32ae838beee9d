package forum

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// Convert turns the actor's karma into credits, and returns their new balance.
// Reporters may. It fails with [ErrInvalidAmount], [ErrInsufficientBalance] or
// [core.ErrIdempotencyKeyReused].
func (s *RewardService[R, D, L]) Convert(ctx context.Context, actor core.ActorContext, in ConvertKarma) (Balance, error) {
	return admit(ctx, s.gate, actor, OpConvertKarma, func(ctx context.Context, w *core.Work, p *passage) (Balance, error) {
		before, err := s.ledger.BalanceForUpdate(ctx, actor.OrgID, actor.UserID)
		if err != nil {
			return Balance{}, err
		}
		return core.Once(ctx, w, in.IdempotencyKey, in, func() (Balance, error) {
			if err := p.count(ctx); err != nil {
				return Balance{}, err
			}
			change, err := before.conversion(in.Amount)
			if err != nil {
				return Balance{}, err
			}
			entry, after := newEntry(w, actor.OrgID, actor.UserID, ReasonConversion, change, Subject{}), before.plus(change)
			w.Audit(core.RecordAudit(actor, EntityProfile, actor.UserID, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot())))
			return after, s.ledger.Append(ctx, entry)
		})
	})
}

// Redeem pays for a reward with the actor's credits, and grants it. Reporters may.
// It fails with [ErrRewardNotFound], [ErrInsufficientBalance],
// [core.ErrIdempotencyKeyReused] or the effect's error.
func (s *RewardService[R, D, L]) Redeem(ctx context.Context, actor core.ActorContext, in RedeemReward) (Redemption, error) {
	return admit(ctx, s.gate, actor, OpRedeemReward, func(ctx context.Context, w *core.Work, p *passage) (Redemption, error) {
		balance, err := s.ledger.BalanceForUpdate(ctx, actor.OrgID, actor.UserID)
		if err != nil {
			return Redemption{}, err
		}
		return core.Once(ctx, w, in.IdempotencyKey, in, func() (Redemption, error) {
			redemption, err := s.redeem(ctx, w, actor, in.ID, balance)
			if err != nil {
				return Redemption{}, err
			}
			// It counts once it has taken effect, so that a member at the limit can buy a boost.
			if err := p.check(ctx); err != nil {
				return Redemption{}, err
			}
			return redemption, p.count(ctx)
		})
	})
}

// Redemptions returns what a user has redeemed, newest first, or what the actor
// has if user is empty. Viewers may read their own, and admins anyone's. It fails
// with [core.ErrNotOwner], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *RewardService[R, D, L]) Redemptions(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[Redemption], error) {
	return listOwn(ctx, s.runner, actor, OpListRedemptions, user, page, Redemption.Position,
		func(ctx context.Context, user core.UserID, window core.Window) ([]Redemption, error) {
			return s.redemptions.List(ctx, actor.OrgID, user, window)
		})
}

func (s *RewardService[R, D, L]) redeem(ctx context.Context, w *core.Work, actor core.ActorContext, id RewardID, balance Balance) (Redemption, error) {
	reward, err := s.offered(ctx, actor, id)
	if err != nil {
		return Redemption{}, err
	}
	payment, err := balance.payment(reward.Cost)
	if err != nil {
		return Redemption{}, err
	}
	redemption := newRedemption(actor.UserID, reward, w.NewID(), w.Now())
	if err := s.ledger.Append(ctx, newEntry(w, actor.OrgID, actor.UserID, ReasonRedemption, payment, redemption.subject())); err != nil {
		return Redemption{}, err
	}
	if redemption.ExpiresAt, err = s.effects[reward.Type].Grant(ctx, actor, redemption); err != nil {
		return Redemption{}, err
	}
	w.Audit(redemption.audit(actor))
	return redemption, s.redemptions.Create(ctx, redemption)
}
