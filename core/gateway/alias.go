package gateway

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAlias is an alias's type in the audit log.
const EntityAlias core.EntityType = "model_alias"

const maxDefaultsLength = 16_000

// AliasID identifies an alias.
type AliasID core.ID

// Alias is an org's own name for a model.
type Alias struct {
	ID    AliasID
	OrgID core.OrgID
	Name  ModelName
	// Model is a local model or a provider's, never another alias.
	Model ModelName
	// Defaults is a JSON object whose fields fill those that a request omits, or nil.
	Defaults  json.RawMessage
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateAlias is the input of [AliasService.Create].
type CreateAlias struct {
	Name     ModelName
	Model    ModelName
	Defaults json.RawMessage
}

// UpdateAlias is the input of [AliasService.Update].
type UpdateAlias struct {
	ID       AliasID
	Version  core.Optional[core.Version]
	Name     core.Optional[ModelName]
	Model    core.Optional[ModelName]
	Defaults core.Optional[json.RawMessage]
}

// Position returns the alias's place in a list.
func (a Alias) Position() core.Position { return core.Position{ID: core.ID(a.ID)} }

// DeclareAlias returns an alias for [CallDeps], which every org has and none stores.
// It fails with [core.ErrInvalidInput] or [core.ErrInvalidContent].
func DeclareAlias(in CreateAlias) (Alias, error) { return newAlias("", in, "", time.Time{}) }

func newAlias(org core.OrgID, in CreateAlias, id core.ID, now time.Time) (Alias, error) {
	return Alias{
		ID: AliasID(id), OrgID: org, Name: in.Name, Model: in.Model, Defaults: in.Defaults,
		Version: 1, CreatedAt: now, UpdatedAt: now,
	}.checked()
}

func (a Alias) updated(in UpdateAlias, now time.Time) (Alias, error) {
	if err := a.Version.Require(in.Version); err != nil {
		return Alias{}, err
	}
	a.Name, a.Model, a.Defaults = in.Name.Or(a.Name), in.Model.Or(a.Model), in.Defaults.Or(a.Defaults)
	a.Version, a.UpdatedAt = a.Version+1, now
	return a.checked()
}

func (a Alias) checked() (Alias, error) {
	var check core.Check
	a.Name = checkModelName(&check, "name", a.Name)
	a.Model = checkModelName(&check, "model", a.Model)
	a.Defaults = checkDefaults(&check, a.Defaults)
	return a, check.Err()
}

func checkDefaults(check *core.Check, defaults json.RawMessage) json.RawMessage {
	if len(defaults) == 0 {
		return nil
	}
	var fields map[string]json.RawMessage
	var compact bytes.Buffer
	check.That(json.Unmarshal(defaults, &fields) == nil && json.Compact(&compact, defaults) == nil, "defaults", "must be a JSON object")
	for name := range fields {
		if name == "" || strings.EqualFold(name, "model") || strings.EqualFold(name, "stream") {
			check.That(false, "defaults", "must not set model, stream or a field without a name")
			break
		}
	}
	if len(fields) == 0 {
		return nil
	}
	return json.RawMessage(check.Text("defaults", compact.String(), 0, maxDefaultsLength))
}

func (a Alias) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("name", a.Name), core.Field("model", a.Model), core.Field("defaults", string(a.Defaults))}
}

func (a Alias) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAlias, a.ID, action, changes)
}
