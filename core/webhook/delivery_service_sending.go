package webhook

import (
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// AttemptTimeout is how long a receiver has to answer.
	AttemptTimeout = 15 * time.Second
	// sendingTime is for how long a turn begins new attempts. Then other jobs go first.
	sendingTime = 5 * time.Second
	// turnLength is when the turn of a worker that has died lapses.
	turnLength = sendingTime + AttemptTimeout + 5*time.Second
)

// JobSend has a worker take a turn at a webhook's due deliveries.
var JobSend = core.NewJobType[Send]("webhook.send")

// Send is the payload of [JobSend].
type Send struct {
	WebhookID ID `json:"webhook_id"`
	// Due is a time that has surely come, should the worker's clock be behind.
	Due time.Time `json:"due"`
}

func (j Send) atLeast(now time.Time) time.Time {
	if j.Due.After(now) {
		return j.Due
	}
	return now
}

// wake has the webhook's deliveries looked at when a time has come.
func wake(w *core.Work, id ID, due time.Time) {
	if job := (Send{WebhookID: id, Due: due}); due.After(w.Now()) {
		JobSend.EnqueueAt(w, due, job)
	} else {
		JobSend.Enqueue(w, job)
	}
}

// turn is a worker's hold on a webhook.
type turn struct {
	job    Send
	lapses time.Time
	// next is the delivery to attempt, and nil when the turn is over.
	next    *Delivery
	message Message
}

// Send does a [JobSend]: unless another worker is at it, it attempts the webhook's due
// deliveries one after another. A receiver's failure is recorded, not returned. Only the operator may.
func (s *DeliveryService[D, H]) Send(ctx context.Context, actor core.ActorContext, job Send) error {
	t, err := s.begin(ctx, actor, job)
	for err == nil && t.next != nil {
		t.message.SentAt = s.runner.Now()
		status, failure := s.sender.Send(ctx, t.message)
		result := Result{At: t.message.SentAt, ResponseStatus: status}
		if failure != nil {
			if ctx.Err() != nil {
				// The worker is stopping, which is no fault of the receiver's. The turn will lapse.
				return core.ErrInterrupted.WithCause(ctx.Err())
			}
			reason := core.AsServiceError(failure)
			result.ErrorCode, result.ErrorMessage = reason.Code, reason.Message
		}
		t, err = s.settle(context.WithoutCancel(ctx), actor, t, result)
	}
	if errors.Is(err, ErrWebhookNotFound) {
		return nil
	}
	return err
}

// begin may leave a busy webhook alone, because every turn ends by looking for more to do.
func (s *DeliveryService[D, H]) begin(ctx context.Context, actor core.ActorContext, job Send) (turn, error) {
	return core.Write(ctx, s.runner, actor, opSendDeliveries, func(ctx context.Context, w *core.Work) (turn, error) {
		webhook, err := s.webhooks.GetForUpdate(ctx, actor.OrgID, job.WebhookID)
		now := job.atLeast(w.Now())
		if err != nil || webhook.BusyUntil.After(now) {
			return turn{}, err
		}
		t, err := s.advance(ctx, turn{job: job, lapses: now.Add(turnLength)}, webhook, now)
		if err != nil || t.next == nil {
			return turn{}, err
		}
		// Should this worker die, that job carries on.
		wake(w, webhook.ID, t.lapses)
		webhook.BusyUntil = t.lapses
		return t, s.webhooks.Update(ctx, webhook)
	})
}

// settle records an attempt, and then goes on to the next or ends the turn.
func (s *DeliveryService[D, H]) settle(ctx context.Context, actor core.ActorContext, t turn, result Result) (turn, error) {
	return core.Write(ctx, s.runner, actor, opSendDeliveries, func(ctx context.Context, w *core.Work) (turn, error) {
		webhook, delivery, err := s.lock(ctx, actor.OrgID, t.next.ref())
		if err != nil || !webhook.BusyUntil.Equal(t.lapses) {
			return turn{}, err
		}
		if delivery = delivery.attempted(result, w.Now()); delivery.Status == StatusPending {
			wake(w, webhook.ID, delivery.NextAttemptAt)
		}
		if err := s.deliveries.Update(ctx, delivery); err != nil {
			return turn{}, err
		}
		if result.ResponseStatus == statusGone && webhook.Enabled && webhook.URL == t.message.URL {
			before := webhook.snapshot()
			webhook = webhook.switched(false, w.Now())
			w.Audit(webhook.audit(actor, core.ActionUpdate, core.Diff(before, webhook.snapshot())))
		}
		now := t.job.atLeast(w.Now())
		following, err := s.advance(ctx, t, webhook, now)
		switch {
		case err != nil:
			return turn{}, err
		case following.next != nil && t.lapses.Sub(now) > turnLength-sendingTime:
			return following, nil
		case following.next != nil:
			wake(w, webhook.ID, now)
		}
		webhook.BusyUntil = time.Time{}
		return turn{}, s.webhooks.Update(ctx, webhook)
	})
}

// advance returns the turn with the next delivery that is due, if there is one.
func (s *DeliveryService[D, H]) advance(ctx context.Context, t turn, webhook Webhook, now time.Time) (turn, error) {
	if !webhook.Enabled {
		return turn{}, nil
	}
	delivery, err := s.deliveries.NextDue(ctx, webhook.OrgID, webhook.ID, now)
	if errors.Is(err, ErrDeliveryNotFound) {
		return turn{}, nil
	}
	if err != nil {
		return turn{}, err
	}
	secret, err := s.webhooks.Secret(ctx, webhook.OrgID, webhook.ID)
	t.next, t.message = &delivery, Message{URL: webhook.URL, Secret: secret, EventID: delivery.EventID, Payload: delivery.Payload}
	return t, err
}
