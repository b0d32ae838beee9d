package webhook

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// WebhookService manages an org's webhooks. Only admins may use it, and not with
// a credential that is limited to some projects.
type WebhookService[H WebhookRepository] struct { //nolint:revive // Every service is named for its entity.
	webhooks H
	deps     WebhookDeps
}

// WebhookDeps is what a [WebhookService] needs besides its repository.
type WebhookDeps struct { //nolint:revive // It is named for its service.
	Runner   *core.Runner
	Sender   Sender
	Entities Entities
}

// NewWebhookService returns a WebhookService.
func NewWebhookService[H WebhookRepository](webhooks H, deps WebhookDeps) *WebhookService[H] {
	return &WebhookService[H]{webhooks: webhooks, deps: deps}
}

// Create subscribes a URL to events, without contacting it. It fails with
// [core.ErrInvalidInput], [core.ErrInvalidContent] or [ErrTooManyWebhooks].
func (s *WebhookService[H]) Create(ctx context.Context, actor core.ActorContext, in CreateWebhook) (Issued, error) {
	return core.Write(ctx, s.deps.Runner, actor, OpCreateWebhook, func(ctx context.Context, w *core.Work) (Issued, error) {
		webhook, err := newWebhook(actor.OrgID, in, s.deps.Entities, w.NewID(), w.Now())
		if err != nil {
			return Issued{}, err
		}
		switch count, err := s.webhooks.CountForCreate(ctx, actor.OrgID); {
		case err != nil:
			return Issued{}, err
		case count >= maxWebhooks:
			return Issued{}, ErrTooManyWebhooks
		}
		secret := s.deps.Sender.NewSecret()
		w.Audit(webhook.audit(actor, core.ActionCreate, core.Diff(nil, webhook.snapshot())))
		return Issued{Webhook: webhook, Secret: secret}, s.webhooks.Create(ctx, webhook, secret)
	})
}

// Get returns a webhook. It fails with [ErrWebhookNotFound].
func (s *WebhookService[H]) Get(ctx context.Context, actor core.ActorContext, id ID) (Webhook, error) {
	return core.Read(ctx, s.deps.Runner, actor, OpGetWebhook, func(ctx context.Context) (Webhook, error) {
		return s.webhooks.Get(ctx, actor.OrgID, id)
	})
}

// List returns the webhooks, oldest first. It fails with [core.ErrInvalidInput] or
// [core.ErrInvalidCursor].
func (s *WebhookService[H]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Webhook], error) {
	return core.Read(ctx, s.deps.Runner, actor, OpListWebhooks, func(ctx context.Context) (core.Page[Webhook], error) {
		return core.Paginate(OpListWebhooks, page, Webhook.Position, func(window core.Window) ([]Webhook, error) {
			return s.webhooks.List(ctx, actor.OrgID, window)
		})
	})
}

// Update changes a webhook. Its pending deliveries go to its new URL, and wait while
// it is disabled. It fails with [ErrWebhookNotFound], [core.ErrVersionConflict],
// [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *WebhookService[H]) Update(ctx context.Context, actor core.ActorContext, in UpdateWebhook) (Webhook, error) {
	return core.Write(ctx, s.deps.Runner, actor, OpUpdateWebhook, func(ctx context.Context, w *core.Work) (Webhook, error) {
		before, err := s.webhooks.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Webhook{}, err
		}
		after, err := before.updated(in, s.deps.Entities, w.Now())
		if err != nil {
			return Webhook{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		if after.Enabled && !before.Enabled {
			wake(w, after.ID, w.Now())
		}
		return after, s.webhooks.Update(ctx, after)
	})
}

// Delete removes a webhook with its deliveries, sent or not. It fails with [ErrWebhookNotFound].
func (s *WebhookService[H]) Delete(ctx context.Context, actor core.ActorContext, id ID) error {
	return core.Do(ctx, s.deps.Runner, actor, OpDeleteWebhook, func(ctx context.Context, w *core.Work) error {
		webhook, err := s.webhooks.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(webhook.audit(actor, core.ActionDelete, core.Diff(webhook.snapshot(), nil)))
		return s.webhooks.Delete(ctx, webhook)
	})
}
