package toolhub

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityToolset is a toolset's type in the audit log.
const EntityToolset core.EntityType = "toolset"

// ToolsetID identifies a toolset.
type ToolsetID core.ID

// Toolset is one member's use of a toolset type. Services return it with a mask
// in place of its key.
type Toolset struct {
	Source
	ID     ToolsetID
	Type   TypeName
	APIKey core.Secret
}

// CreateToolset is the input of [ToolsetService.Create].
type CreateToolset struct {
	CreateSource
	Type   TypeName
	APIKey core.Secret
}

// UpdateToolset is the input of [ToolsetService.Update].
type UpdateToolset struct {
	UpdateSource
	ID     ToolsetID
	APIKey core.Optional[core.Secret]
}

// LinkedToolset is a toolset with all that using it depends on.
type LinkedToolset struct {
	Toolset Toolset
	Policy  Policy
	Granted bool
}

// Position returns the toolset's place in a list.
func (t Toolset) Position() core.Position { return core.Position{ID: core.ID(t.ID)} }

func (t Toolset) updated(in UpdateToolset, now time.Time) (_ Toolset, err error) {
	if t.Source, err = t.changed(in.UpdateSource, now); err != nil {
		return Toolset{}, err
	}
	t.APIKey = in.APIKey.Or(t.APIKey)
	return t.checked()
}

func (t Toolset) checked() (Toolset, error) {
	var check core.Check
	t.Source = t.tidied(&check)
	t.APIKey = checkSecret(&check, "api_key", t.APIKey, 1)
	return t, check.Err()
}

func (t Toolset) masked() Toolset {
	t.APIKey = mask(t.APIKey)
	return t
}

func (t Toolset) snapshot() core.Snapshot {
	return t.snapshotWith(core.Field("type", t.Type), core.SecretField("api_key", t.APIKey))
}

func (t Toolset) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityToolset, t.ID, action, changes)
}

// admits says whether its owner may use it now.
func (l LinkedToolset) admits(actor core.ActorContext) error {
	err := l.Policy.admits(actor, l.Granted)
	if err == nil && !l.Toolset.Enabled {
		return ErrToolsetDisabled
	}
	return err
}
