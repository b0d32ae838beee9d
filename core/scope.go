package core

import (
	"slices"
	"strings"
)

// Scope is what a credential may be used for: AREA:read, AREA:write or
// AREA:admin, each including those before it, or [ScopeAll].
type Scope string

// The scopes.
const (
	// ScopeAll includes every scope but ScopeInstanceAdmin.
	ScopeAll Scope = "*"
	// ScopeInstanceAdmin is the operator's: it reaches beyond any one org.
	ScopeInstanceAdmin Scope = "instance:admin"

	ScopeOrgRead      Scope = "org:read"
	ScopeOrgWrite     Scope = "org:write"
	ScopeOrgAdmin     Scope = "org:admin"
	ScopeTrackerRead  Scope = "tracker:read"
	ScopeTrackerWrite Scope = "tracker:write"
	ScopeTrackerAdmin Scope = "tracker:admin"
	ScopeForumRead    Scope = "forum:read"
	ScopeForumWrite   Scope = "forum:write"
	ScopeForumAdmin   Scope = "forum:admin"
	ScopeModelsRead   Scope = "models:read"
	ScopeModelsWrite  Scope = "models:write"
	ScopeModelsAdmin  Scope = "models:admin"
	ScopeToolsRead    Scope = "tools:read"
	ScopeToolsWrite   Scope = "tools:write"
	ScopeToolsAdmin   Scope = "tools:admin"
	ScopeRunsRead     Scope = "runs:read"
	ScopeRunsWrite    Scope = "runs:write"
	ScopeRunsAdmin    Scope = "runs:admin"
)

var scopeLevels = []string{"read", "write", "admin"}

// Scopes returns every scope.
func Scopes() []Scope {
	return []Scope{
		ScopeAll, ScopeInstanceAdmin,
		ScopeOrgRead, ScopeOrgWrite, ScopeOrgAdmin,
		ScopeTrackerRead, ScopeTrackerWrite, ScopeTrackerAdmin,
		ScopeForumRead, ScopeForumWrite, ScopeForumAdmin,
		ScopeModelsRead, ScopeModelsWrite, ScopeModelsAdmin,
		ScopeToolsRead, ScopeToolsWrite, ScopeToolsAdmin,
		ScopeRunsRead, ScopeRunsWrite, ScopeRunsAdmin,
	}
}

// Includes reports whether a credential that holds s may do what needs other.
func (s Scope) Includes(other Scope) bool {
	if s == other {
		return true
	}
	if s == ScopeAll {
		return other != ScopeInstanceAdmin
	}
	area, level, _ := strings.Cut(string(s), ":")
	otherArea, otherLevel, _ := strings.Cut(string(other), ":")
	needed := slices.Index(scopeLevels, otherLevel)
	return area == otherArea && needed >= 0 && slices.Index(scopeLevels, level) >= needed
}
