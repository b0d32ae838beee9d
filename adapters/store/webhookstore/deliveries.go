package webhookstore

import (
	"context"
	"encoding/json"
	"time"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

const forDeliverySweep sqldb.Purpose = "delivery_sweep"

type deliveries struct{ db *store.DB }

// NewDeliveries returns the repository of deliveries.
func NewDeliveries(db *store.DB) webhook.DeliveryRepository { return deliveries{db: db} }

func (s deliveries) Get(ctx context.Context, org core.OrgID, ref webhook.DeliveryRef) (webhook.Delivery, error) {
	return sqldb.One[deliveryRow](s.of(ctx, org, ref.WebhookID).Where("id = ?", ref.ID), webhook.ErrDeliveryNotFound)
}

func (s deliveries) List(ctx context.Context, org core.OrgID, filter webhook.DeliveryFilter, window core.Window) ([]webhook.Delivery, error) {
	query := sqldb.Matching(s.of(ctx, org, filter.WebhookID), "status", filter.Status)
	return sqldb.All[deliveryRow](sqldb.NewestFirst(query, "id", window))
}

func (s deliveries) NextDue(ctx context.Context, org core.OrgID, hook webhook.ID, now time.Time) (webhook.Delivery, error) {
	query := s.of(ctx, org, hook).Where("next_attempt_at <= ?", sqldb.At(now)).Order("next_attempt_at, id")
	return sqldb.One[deliveryRow](query, webhook.ErrDeliveryNotFound)
}

func (s deliveries) Update(ctx context.Context, d webhook.Delivery) error {
	return sqldb.Update(s.of(ctx, d.OrgID, d.WebhookID).Where("id = ?", d.ID), newDeliveryRow(d),
		"status", "attempts", "attempted_at", "response_status", "error_code", "error_message", "next_attempt_at", "updated_at")
}

func (s deliveries) DeleteBefore(ctx context.Context, cutoff time.Time, limit int) (int, error) {
	const statement = `DELETE FROM webhook_deliveries WHERE (org_id, webhook_id, id) IN
		(SELECT org_id, webhook_id, id FROM webhook_deliveries WHERE updated_at < ? LIMIT ?)`
	return sqldb.Across(ctx, s.db, forDeliverySweep, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Exec(statement, sqldb.At(cutoff), limit))
	})
}

func (s deliveries) of(ctx context.Context, org core.OrgID, hook webhook.ID) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, org).Where("webhook_id = ?", hook)
}

type deliveryRow struct {
	OrgID          core.OrgID
	ID             webhook.DeliveryID
	WebhookID      webhook.ID
	EventID        core.ID
	Event          webhook.EventType
	Status         webhook.Status
	Attempts       int
	AttemptedAt    sqldb.Millis
	ResponseStatus int
	ErrorCode      core.ErrorCode
	ErrorMessage   string
	NextAttemptAt  *sqldb.Millis
	CreatedAt      sqldb.Millis
	UpdatedAt      sqldb.Millis
	Payload        string
}

func (deliveryRow) TableName() string { return "webhook_deliveries" }

func newDeliveryRow(d webhook.Delivery) deliveryRow {
	return deliveryRow{
		OrgID: d.OrgID, ID: d.ID, WebhookID: d.WebhookID, EventID: d.EventID, Event: d.Event, Payload: string(d.Payload),
		Status: d.Status, Attempts: d.Attempts, NextAttemptAt: sqldb.NullIfZero(sqldb.At(d.NextAttemptAt)),
		AttemptedAt: sqldb.At(d.Last.At), ResponseStatus: d.Last.ResponseStatus, ErrorCode: d.Last.ErrorCode, ErrorMessage: d.Last.ErrorMessage,
		CreatedAt: sqldb.At(d.CreatedAt), UpdatedAt: sqldb.At(d.UpdatedAt),
	}
}

func (r deliveryRow) Entity() webhook.Delivery {
	return webhook.Delivery{
		OrgID: r.OrgID, ID: r.ID, WebhookID: r.WebhookID, EventID: r.EventID, Event: r.Event, Payload: json.RawMessage(r.Payload),
		Status: r.Status, Attempts: r.Attempts, NextAttemptAt: sqldb.OrZero(r.NextAttemptAt).Time(),
		Last:      webhook.Result{At: r.AttemptedAt.Time(), ResponseStatus: r.ResponseStatus, ErrorCode: r.ErrorCode, ErrorMessage: r.ErrorMessage},
		CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
}
