package webhookstore

import (
	"context"
	"database/sql"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

type outbox struct {
	db            *store.DB
	subscriptions sqldb.Statement
}

// NewOutbox returns the repository through which changes become deliveries.
func NewOutbox(db *store.DB) webhook.OutboxRepository {
	subscriptions := "SELECT id, events FROM webhooks WHERE org_id = ? AND enabled"
	if sqldb.DialectOf(db) == sqldb.Postgres {
		// Otherwise a webhook deleted meanwhile would fail the change, on its delivery's foreign key.
		subscriptions += " FOR KEY SHARE"
	}
	return outbox{db: db, subscriptions: sqldb.NewStatement(subscriptions)}
}

func (s outbox) Subscriptions(ctx context.Context, org core.OrgID) ([]webhook.Subscription, error) {
	return sqldb.Scan(s.subscriptions.With(ctx, s.db, string(org)), func(rows *sql.Rows) (found webhook.Subscription, err error) {
		err = rows.Scan(&found.WebhookID, (*sqldb.List[webhook.Pattern])(&found.Events))
		return found, err
	})
}

func (s outbox) Add(ctx context.Context, deliveries []webhook.Delivery) error {
	rows := make([]deliveryRow, len(deliveries))
	for i, delivery := range deliveries {
		rows[i] = newDeliveryRow(delivery)
	}
	return sqldb.Insert(ctx, s.db, rows...)
}
