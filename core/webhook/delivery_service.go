package webhook

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	deliveryLifetime = 30 * 24 * time.Hour
	// pruneBatchSize keeps other writes from waiting long.
	pruneBatchSize = 1000
)

// DeliveryService sends deliveries and shows how they went. Unless a method says
// otherwise, only admins may use it, and not with a credential that is limited to some projects.
type DeliveryService[D DeliveryRepository, H WebhookRepository] struct {
	deliveries D
	webhooks   H
	runner     *core.Runner
	sender     Sender
}

// DeliveryDeps is what a [DeliveryService] needs besides its repositories.
type DeliveryDeps struct {
	Runner *core.Runner
	Sender Sender
}

// NewDeliveryService returns a DeliveryService.
func NewDeliveryService[D DeliveryRepository, H WebhookRepository](deliveries D, webhooks H, deps DeliveryDeps) *DeliveryService[D, H] {
	return &DeliveryService[D, H]{deliveries: deliveries, webhooks: webhooks, runner: deps.Runner, sender: deps.Sender}
}

// Get returns a delivery. It fails with [ErrDeliveryNotFound].
func (s *DeliveryService[D, H]) Get(ctx context.Context, actor core.ActorContext, ref DeliveryRef) (Delivery, error) {
	return core.Read(ctx, s.runner, actor, OpGetDelivery, func(ctx context.Context) (Delivery, error) {
		return s.deliveries.Get(ctx, actor.OrgID, ref)
	})
}

// List returns a webhook's deliveries, newest first. It fails with
// [ErrWebhookNotFound], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *DeliveryService[D, H]) List(ctx context.Context, actor core.ActorContext, filter DeliveryFilter, page core.PageRequest) (core.Page[Delivery], error) {
	return core.Read(ctx, s.runner, actor, OpListDeliveries, func(ctx context.Context) (core.Page[Delivery], error) {
		var check core.Check
		if filter.Status != "" {
			filter.Status = core.OneOf(&check, "status", filter.Status, Statuses())
		}
		if err := check.Err(); err != nil {
			return core.Page[Delivery]{}, err
		}
		if _, err := s.webhooks.Get(ctx, actor.OrgID, filter.WebhookID); err != nil {
			return core.Page[Delivery]{}, err
		}
		return core.Paginate(OpListDeliveries, page, Delivery.Position, func(window core.Window) ([]Delivery, error) {
			return s.deliveries.List(ctx, actor.OrgID, filter, window)
		})
	})
}

// Resend makes a delivery due now, whatever its status, and starts its retries afresh.
// It fails with [ErrWebhookNotFound], [ErrDeliveryNotFound] or [ErrWebhookDisabled].
func (s *DeliveryService[D, H]) Resend(ctx context.Context, actor core.ActorContext, ref DeliveryRef) (Delivery, error) {
	return core.Write(ctx, s.runner, actor, OpResendDelivery, func(ctx context.Context, w *core.Work) (Delivery, error) {
		webhook, before, err := s.lock(ctx, actor.OrgID, ref)
		if err != nil {
			return Delivery{}, err
		}
		if !webhook.Enabled {
			return Delivery{}, ErrWebhookDisabled
		}
		after := before.queued(w.Now())
		changes := core.Diff(before.snapshot(), after.snapshot())
		w.Audit(core.RecordAudit(actor, EntityDelivery, after.ID, core.ActionUpdate, changes).Under(EntityWebhook, core.ID(webhook.ID)))
		wake(w, webhook.ID, after.NextAttemptAt)
		return after, s.deliveries.Update(ctx, after)
	})
}

// Prune removes every org's deliveries with which nothing has happened for 30 days.
// Only the operator may.
func (s *DeliveryService[D, H]) Prune(ctx context.Context, actor core.ActorContext) error {
	for {
		removed, err := core.Write(ctx, s.runner, actor, opPruneDeliveries, func(ctx context.Context, w *core.Work) (int, error) {
			return s.deliveries.DeleteBefore(ctx, w.Now().Add(-deliveryLifetime), pruneBatchSize)
		})
		if removed < pruneBatchSize {
			return err
		}
	}
}

func (s *DeliveryService[D, H]) lock(ctx context.Context, org core.OrgID, ref DeliveryRef) (Webhook, Delivery, error) {
	webhook, err := s.webhooks.GetForUpdate(ctx, org, ref.WebhookID)
	if err != nil {
		return Webhook{}, Delivery{}, err
	}
	delivery, err := s.deliveries.Get(ctx, org, ref)
	return webhook, delivery, err
}
