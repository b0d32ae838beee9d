package toolhub

import "github.com/guildhall-hq/guildhall/core"

// EntityToolsetType is a toolset type's type in the audit log.
const EntityToolsetType core.EntityType = "toolset_type"

// TypeName names a toolset type, such as "exa".
type TypeName string

// TypeDescription is what a toolset type is, in every org.
type TypeDescription struct {
	Name  TypeName
	Title string
	Tools []Tool
}

// Policy is what an org has decided about a toolset type.
type Policy struct {
	ID         core.ID
	OrgID      core.OrgID
	Type       TypeName
	Enabled    bool
	Restricted bool
}

// ToolsetType is a toolset type as one org has it.
type ToolsetType struct {
	TypeDescription
	Policy Policy
}

// SetToolsetType is the input of [ToolsetTypeService.Set].
type SetToolsetType struct {
	Name TypeName
	// Enabled is true unless it is set.
	Enabled core.Optional[bool]
	// Restricted stays as it is unless it is set.
	Restricted core.Optional[bool]
}

// Providers is the toolset types that there are.
type Providers []ToolsetProvider

func (p Providers) named(name TypeName) (ToolsetProvider, error) {
	for _, provider := range p {
		if provider.Describe().Name == name {
			return provider, nil
		}
	}
	return nil, ErrToolsetTypeNotFound
}

func (p Policy) admits(actor core.ActorContext, granted bool) error {
	if !p.Enabled {
		return ErrToolsetTypeDisabled
	}
	return requireAccess(actor, p.Restricted, granted)
}

func (p Policy) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("type", p.Type), core.Field("enabled", p.Enabled), core.Field("restricted", p.Restricted)}
}
