package identity

import (
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAppInstance is the app instance's type in the audit log.
const EntityAppInstance core.EntityType = "app_instance"

// AppInstanceStatus says whether the registered client is in use.
type AppInstanceStatus string

// The statuses of the app instance. The next sign-on replaces a retired one.
const (
	AppInstanceActive  AppInstanceStatus = "active"
	AppInstanceRetired AppInstanceStatus = "retired"
)

// AppInstance is the one client that the installation has registered for itself.
type AppInstance struct {
	ID           core.ID
	Issuer       Issuer
	Client       ProviderClient
	RedirectURI  string
	Status       AppInstanceStatus
	RegisteredAt time.Time
}

// soleInstance returns the zero value if none is stored. It guesses at nothing: the
// wrong client, or a needless new one, would end every login.
func soleInstance(stored []AppInstance) (AppInstance, error) {
	switch {
	case len(stored) == 0:
		return AppInstance{}, nil
	case len(stored) > 1:
		return AppInstance{}, ErrAppInstanceInvalid.WithMessage(fmt.Sprintf("the database holds %d app instances, where there must be one", len(stored)))
	case stored[0].Status != AppInstanceActive && stored[0].Status != AppInstanceRetired:
		return AppInstance{}, ErrAppInstanceInvalid.WithMessage(fmt.Sprintf("the app instance in the database has the unknown status %q", stored[0].Status))
	}
	return stored[0], nil
}

func (i AppInstance) serves(issuer Issuer, now time.Time) bool {
	return i.Status == AppInstanceActive && i.Issuer == issuer && (i.Client.ExpiresAt.IsZero() || now.Before(i.Client.ExpiresAt))
}

func (i AppInstance) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("issuer", i.Issuer),
		core.Field("client_id", i.Client.ID),
		core.SecretField("client_secret", i.Client.Secret),
		core.Field("redirect_uri", i.RedirectURI),
		core.Field("status", i.Status),
	}
}

// auditSince takes the zero value for there having been no instance before.
func (i AppInstance) auditSince(actor core.ActorContext, before AppInstance) core.AuditEntry {
	action := core.ActionUpdate
	if before.ID == "" {
		action = core.ActionCreate
	}
	return core.RecordAudit(actor, EntityAppInstance, i.ID, action, core.Diff(before.snapshot(), i.snapshot()))
}
