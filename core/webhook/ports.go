package webhook

import (
	"context"
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// WebhookRepository keeps webhooks. A lookup fails with [ErrWebhookNotFound].
type WebhookRepository interface { //nolint:revive // Every port is named for its entity.
	Create(ctx context.Context, hook Webhook, secret core.Secret) error
	// CountForCreate also keeps others who call it for the org waiting until the transaction ends.
	CountForCreate(ctx context.Context, org core.OrgID) (int, error)
	Get(ctx context.Context, org core.OrgID, id ID) (Webhook, error)
	GetForUpdate(ctx context.Context, org core.OrgID, id ID) (Webhook, error)
	Secret(ctx context.Context, org core.OrgID, id ID) (core.Secret, error)
	// List returns webhooks oldest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Webhook, error)
	Update(ctx context.Context, hook Webhook) error
	// Delete removes its deliveries too.
	Delete(ctx context.Context, hook Webhook) error
}

// DeliveryRepository keeps deliveries. A lookup fails with [ErrDeliveryNotFound].
// Those who change one hold its webhook's lock.
type DeliveryRepository interface {
	Get(ctx context.Context, org core.OrgID, ref DeliveryRef) (Delivery, error)
	// List returns deliveries newest first.
	List(ctx context.Context, org core.OrgID, filter DeliveryFilter, window core.Window) ([]Delivery, error)
	// NextDue returns the pending delivery whose attempt has been due the longest.
	NextDue(ctx context.Context, org core.OrgID, of ID, now time.Time) (Delivery, error)
	Update(ctx context.Context, delivery Delivery) error
	// DeleteBefore removes at most limit deliveries, of any org, that were last
	// changed before cutoff. It returns how many.
	DeleteBefore(ctx context.Context, cutoff time.Time, limit int) (int, error)
}

// OutboxRepository is what every audited write uses.
type OutboxRepository interface {
	// Subscriptions returns those of the org's enabled webhooks, which then cannot be
	// deleted until the transaction ends. It must be cheap when there are none.
	Subscriptions(ctx context.Context, org core.OrgID) ([]Subscription, error)
	Add(ctx context.Context, deliveries []Delivery) error
}

// Encoder writes the payload of an event.
type Encoder interface {
	Encode(event EventType, entry core.AuditEntry) (json.RawMessage, error)
}

// Sender signs and posts deliveries.
type Sender interface {
	// NewSecret returns a secret that Send can sign with.
	NewSecret() core.Secret
	// Send makes one request, for at most [AttemptTimeout], and returns the status of
	// the answer. It fails, with a [*core.ServiceError], only if there was none.
	Send(ctx context.Context, message Message) (status int, err error)
}
