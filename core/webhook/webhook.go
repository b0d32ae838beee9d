package webhook

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityWebhook is a webhook's type in the audit log.
const EntityWebhook core.EntityType = "webhook"

const (
	// maxWebhooks bounds what one change can cost.
	maxWebhooks          = 100
	maxDescriptionLength = 200
)

// ID identifies a webhook.
type ID core.ID

// Webhook is a URL to which events are posted.
type Webhook struct {
	ID          ID
	OrgID       core.OrgID
	URL         string
	Description string
	Events      []Pattern
	Enabled     bool
	// BusyUntil is when a worker's turn lapses. It is zero between turns.
	BusyUntil time.Time
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// Issued is a new webhook with its secret, which is never returned again.
type Issued struct {
	Webhook
	Secret core.Secret
}

// CreateWebhook is the input of [WebhookService.Create].
type CreateWebhook struct {
	URL         string
	Description string
	Events      []Pattern
	// Enabled is true unless it is set.
	Enabled core.Optional[bool]
}

// UpdateWebhook is the input of [WebhookService.Update].
type UpdateWebhook struct {
	ID          ID
	Version     core.Optional[core.Version]
	URL         core.Optional[string]
	Description core.Optional[string]
	Events      core.Optional[[]Pattern]
	Enabled     core.Optional[bool]
}

// Position returns the webhook's place in a list.
func (h Webhook) Position() core.Position { return core.Position{ID: core.ID(h.ID)} }

func newWebhook(org core.OrgID, in CreateWebhook, known Entities, id core.ID, now time.Time) (Webhook, error) {
	return Webhook{
		ID: ID(id), OrgID: org, URL: in.URL, Description: in.Description, Events: in.Events, Enabled: in.Enabled.Or(true),
		Version: 1, CreatedAt: now, UpdatedAt: now,
	}.checked(known)
}

func (h Webhook) updated(in UpdateWebhook, known Entities, now time.Time) (Webhook, error) {
	if err := h.Version.Require(in.Version); err != nil {
		return Webhook{}, err
	}
	h.URL, h.Description, h.Events = in.URL.Or(h.URL), in.Description.Or(h.Description), in.Events.Or(h.Events)
	return h.switched(in.Enabled.Or(h.Enabled), now).checked(known)
}

// switched returns the webhook's next version, enabled or not.
func (h Webhook) switched(enabled bool, now time.Time) Webhook {
	h.Enabled, h.Version, h.UpdatedAt = enabled, h.Version+1, now
	return h
}

func (h Webhook) checked(known Entities) (Webhook, error) {
	var check core.Check
	h.URL = check.URL("url", h.URL)
	h.Description = check.Line("description", h.Description, 0, maxDescriptionLength)
	h.Events = checkPatterns(&check, h.Events, known)
	return h, check.Err()
}

func (h Webhook) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("url", h.URL),
		core.Field("description", h.Description),
		core.ListField("events", h.Events),
		core.Field("enabled", h.Enabled),
	}
}

func (h Webhook) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityWebhook, h.ID, action, changes)
}
