package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityOrg is an org's type in the audit log.
const EntityOrg core.EntityType = "org"

const maxNameLength = 200

// Org is a tenant: its members see nothing of any other.
type Org struct {
	ID        core.OrgID
	Name      string
	Slug      Slug
	CreatedAt time.Time
}

// CreateOrg is the input of [OrgService.Create].
type CreateOrg struct {
	Name string
}

// UpdateOrg is the input of [OrgService.Update].
type UpdateOrg struct {
	Name core.Optional[string]
}

func checkName(check *core.Check, field, name string) string {
	return check.Line(field, name, 1, maxNameLength)
}

func (o Org) updated(in UpdateOrg) (Org, error) {
	var check core.Check
	o.Name = checkName(&check, "name", in.Name.Or(o.Name))
	return o, check.Err()
}

func (o Org) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("name", o.Name), core.Field("slug", o.Slug)}
}

func (o Org) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityOrg, o.ID, action, changes)
}
