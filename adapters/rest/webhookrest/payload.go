package webhookrest

import (
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

type payload struct {
	Type      webhook.EventType `json:"type"`
	Timestamp time.Time         `json:"timestamp"`
	OrgID     core.OrgID        `json:"org_id"`
	Data      route.AuditEntry  `json:"data"`
}

type encoder struct{}

// NewEncoder returns the encoder whose payloads hold an audit entry just as the API shows it.
func NewEncoder() webhook.Encoder { return encoder{} }

func (encoder) Encode(event webhook.EventType, entry core.AuditEntry) (json.RawMessage, error) {
	return json.Marshal(payload{Type: event, Timestamp: entry.CreatedAt, OrgID: entry.OrgID, Data: route.ShowAuditEntry(entry)})
}
