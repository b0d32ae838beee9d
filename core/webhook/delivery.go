package webhook

import (
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityDelivery is a delivery's type in the audit log, which records only that one was resent.
const EntityDelivery core.EntityType = "webhook_delivery"

// retryDelays are the waits after each failed attempt, about three days in all.
var retryDelays = []time.Duration{
	5 * time.Second, 30 * time.Second, 5 * time.Minute, 30 * time.Minute,
	2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

// statusGone is how a receiver asks to be sent nothing more.
const statusGone = 410

// DeliveryID identifies a delivery.
type DeliveryID core.ID

// Status is how far a delivery has come.
type Status string

// The statuses.
const (
	StatusPending   Status = "pending"
	StatusSucceeded Status = "succeeded"
	StatusFailed    Status = "failed"
)

// Statuses returns every status.
func Statuses() []Status { return []Status{StatusPending, StatusSucceeded, StatusFailed} }

// Delivery is one event for one webhook.
type Delivery struct {
	ID        DeliveryID
	OrgID     core.OrgID
	WebhookID ID
	// EventID is the ID of the audit entry.
	EventID core.ID
	Event   EventType
	Payload json.RawMessage
	Status  Status
	// Attempts counts those since it was made, or last resent.
	Attempts int
	// Last is zero before the first attempt.
	Last Result
	// NextAttemptAt is zero unless it is pending.
	NextAttemptAt time.Time
	CreatedAt     time.Time
	UpdatedAt     time.Time
}

// Result is how an attempt ended: with the status of an answer, or with the reason why there was none.
type Result struct {
	At             time.Time
	ResponseStatus int
	ErrorCode      core.ErrorCode
	ErrorMessage   string
}

// DeliveryRef names a delivery.
type DeliveryRef struct {
	WebhookID ID
	ID        DeliveryID
}

// DeliveryFilter selects a webhook's deliveries. With no Status it selects them all.
type DeliveryFilter struct {
	WebhookID ID
	Status    Status
}

// Message is what a [Sender] needs for one attempt.
type Message struct {
	URL     string
	Secret  core.Secret
	EventID core.ID
	Payload json.RawMessage
	SentAt  time.Time
}

// Position returns the delivery's place in a list.
func (d Delivery) Position() core.Position { return core.Position{ID: core.ID(d.ID)} }

func (d Delivery) ref() DeliveryRef { return DeliveryRef{WebhookID: d.WebhookID, ID: d.ID} }

// queued returns the delivery due now, with every retry ahead of it.
func (d Delivery) queued(now time.Time) Delivery {
	d.Status, d.Attempts, d.NextAttemptAt, d.UpdatedAt = StatusPending, 0, now, now
	return d
}

func (d Delivery) attempted(result Result, now time.Time) Delivery {
	d.Attempts, d.Last, d.NextAttemptAt, d.UpdatedAt = d.Attempts+1, result, time.Time{}, now
	switch {
	case result.ResponseStatus/100 == 2:
		d.Status = StatusSucceeded
	case result.ResponseStatus == statusGone || d.Attempts > len(retryDelays):
		d.Status = StatusFailed
	default:
		d.Status, d.NextAttemptAt = StatusPending, now.Add(retryDelays[d.Attempts-1])
	}
	return d
}

func (d Delivery) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("status", d.Status), core.TimeField("next_attempt_at", d.NextAttemptAt)}
}
