package webhook

import (
	"context"
	"encoding/json"

	"github.com/guildhall-hq/guildhall/core"
)

type outbox struct {
	repository OutboxRepository
	encoder    Encoder
}

// NewOutbox returns the observer that, given to the Runner, commits deliveries with every change.
func NewOutbox(repository OutboxRepository, encoder Encoder) core.AuditObserver {
	return outbox{repository: repository, encoder: encoder}
}

func (o outbox) Observe(ctx context.Context, w *core.Work, entries []core.AuditEntry) error {
	subscriptions, err := o.repository.Subscriptions(ctx, entries[0].OrgID)
	if err != nil || len(subscriptions) == 0 {
		return err
	}
	var deliveries []Delivery
	woken := map[ID]bool{}
	for _, entry := range entries {
		var payload json.RawMessage
		for _, subscription := range subscriptions {
			if !subscription.wants(entry) {
				continue
			}
			if payload == nil {
				if payload, err = o.encoder.Encode(eventOf(entry), entry); err != nil {
					return err
				}
			}
			deliveries = append(deliveries, Delivery{
				ID: DeliveryID(w.NewID()), OrgID: entry.OrgID, WebhookID: subscription.WebhookID,
				EventID: entry.ID, Event: eventOf(entry), Payload: payload, CreatedAt: w.Now(),
			}.queued(w.Now()))
			if !woken[subscription.WebhookID] {
				woken[subscription.WebhookID] = true
				wake(w, subscription.WebhookID, w.Now())
			}
		}
	}
	if len(deliveries) == 0 {
		return nil
	}
	return o.repository.Add(ctx, deliveries)
}
