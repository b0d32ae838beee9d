// Package webhookstore keeps webhooks and their deliveries.
package webhookstore

import (
	"context"
	"database/sql"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

const (
	webhooksTable = "webhooks"
	secretColumn  = "sealed_secret"
)

type webhooks struct {
	db    *store.DB
	vault *store.Vault
}

// NewWebhooks returns the repository of webhooks.
func NewWebhooks(db *store.DB, v *store.Vault) webhook.WebhookRepository {
	return webhooks{db: db, vault: v}
}

func (s webhooks) Create(ctx context.Context, hook webhook.Webhook, secret core.Secret) (err error) {
	row := newWebhookRow(hook)
	if row.SealedSecret, err = vault.Seal(ctx, s.vault, secretCell(hook.OrgID, hook.ID), secret); err != nil {
		return err
	}
	return sqldb.Query(ctx, s.db).Create(&row).Error
}

func (s webhooks) CountForCreate(ctx context.Context, org core.OrgID) (int, error) {
	if err := sqldb.LockName(ctx, s.db, "webhooks of "+string(org)); err != nil {
		return 0, err
	}
	var count int64
	err := sqldb.InOrg(ctx, s.db, org).Table(webhooksTable).Count(&count).Error
	return int(count), err
}

func (s webhooks) Get(ctx context.Context, org core.OrgID, id webhook.ID) (webhook.Webhook, error) {
	return sqldb.One[webhookRow](sqldb.ByID(ctx, s.db, org, id), webhook.ErrWebhookNotFound)
}

func (s webhooks) GetForUpdate(ctx context.Context, org core.OrgID, id webhook.ID) (webhook.Webhook, error) {
	return sqldb.One[webhookRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), webhook.ErrWebhookNotFound)
}

func (s webhooks) Secret(ctx context.Context, org core.OrgID, id webhook.ID) (core.Secret, error) {
	query := sqldb.Columns(sqldb.ByID(ctx, s.db, org, id), webhooksTable, secretColumn)
	return sqldb.ScanOne(query, webhook.ErrWebhookNotFound, func(rows *sql.Rows) (core.Secret, error) {
		var sealed string
		if err := rows.Scan(&sealed); err != nil {
			return "", err
		}
		return vault.Unseal(s.vault, secretCell(org, id), &sealed)
	})
}

func (s webhooks) List(ctx context.Context, org core.OrgID, window core.Window) ([]webhook.Webhook, error) {
	return sqldb.All[webhookRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s webhooks) Update(ctx context.Context, hook webhook.Webhook) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, hook.OrgID, hook.ID), newWebhookRow(hook),
		"url", "description", "events", "enabled", "busy_until", "version", "updated_at")
}

func (s webhooks) Delete(ctx context.Context, hook webhook.Webhook) error {
	return sqldb.ByID(ctx, s.db, hook.OrgID, hook.ID).Delete(&webhookRow{}).Error
}

func secretCell(org core.OrgID, id webhook.ID) vault.Cell {
	return vault.Cell{Table: webhooksTable, Column: secretColumn, OrgID: org, ID: core.ID(id)}
}

type webhookRow struct {
	OrgID        core.OrgID
	ID           webhook.ID
	URL          string
	Description  string
	Events       sqldb.List[webhook.Pattern]
	Enabled      bool
	SealedSecret *string
	BusyUntil    sqldb.Millis
	Version      core.Version
	CreatedAt    sqldb.Millis
	UpdatedAt    sqldb.Millis
}

func (webhookRow) TableName() string { return webhooksTable }

func newWebhookRow(h webhook.Webhook) webhookRow {
	return webhookRow{
		OrgID: h.OrgID, ID: h.ID, URL: h.URL, Description: h.Description, Events: h.Events, Enabled: h.Enabled,
		BusyUntil: sqldb.At(h.BusyUntil), Version: h.Version, CreatedAt: sqldb.At(h.CreatedAt), UpdatedAt: sqldb.At(h.UpdatedAt),
	}
}

func (r webhookRow) Entity() webhook.Webhook {
	return webhook.Webhook{
		OrgID: r.OrgID, ID: r.ID, URL: r.URL, Description: r.Description, Events: r.Events, Enabled: r.Enabled,
		BusyUntil: r.BusyUntil.Time(), Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
}
