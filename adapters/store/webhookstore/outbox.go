package webhookstore

import (
	"context"
	"database/sql"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// insertBatchSize keeps an insert within both databases' limits on parameters.
const insertBatchSize = 500

type outbox struct {
	db            *store.DB
	subscriptions string
}

// NewOutbox returns the repository through which changes become deliveries.
func NewOutbox(db *store.DB) webhook.OutboxRepository {
	subscriptions := "SELECT id, events FROM webhooks WHERE org_id = $1 AND enabled"
	if sqldb.DialectOf(db) == sqldb.Postgres {
		// Otherwise a webhook deleted meanwhile would fail the change, on its delivery's foreign key.
		subscriptions += " FOR KEY SHARE"
	}
	return outbox{db: db, subscriptions: subscriptions}
}

// Subscriptions is part of every write, so it goes round GORM.
func (s outbox) Subscriptions(ctx context.Context, org core.OrgID) ([]webhook.Subscription, error) {
	ctx, tx, err := sqldb.Transaction(ctx, s.db)
	if err != nil {
		return nil, err
	}
	rows, err := tx.QueryContext(ctx, s.subscriptions, string(org))
	if err != nil {
		return nil, err
	}
	return sqldb.Collect(rows, func(rows *sql.Rows) (found webhook.Subscription, err error) {
		err = rows.Scan(&found.WebhookID, (*sqldb.List[webhook.Pattern])(&found.Events))
		return found, err
	})
}

func (s outbox) Add(ctx context.Context, deliveries []webhook.Delivery) error {
	for batch := range slices.Chunk(deliveries, insertBatchSize) {
		rows := make([]deliveryRow, len(batch))
		for i, delivery := range batch {
			rows[i] = newDeliveryRow(delivery)
		}
		if err := sqldb.Query(ctx, s.db).Create(&rows).Error; err != nil {
			return err
		}
	}
	return nil
}
