package toolhub

import (
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// MaxSources is how many connections and toolsets one member may have in all.
const MaxSources = 200

const (
	maxSlugLength   = 24
	maxFilterLength = 1000
)

// Slug names one of a member's sources. It neither ends in an underscore nor has
// two together, so SLUG__TOOL splits at the first pair.
type Slug string

var slugForm = regexp.MustCompile(`^[a-z0-9]+([_-][a-z0-9]+)*$`)

// Filter is the names of the tools that a source offers. Nil offers all, and an
// empty one none.
type Filter []string

func (f Filter) allows(name string) bool { return f == nil || slices.Contains(f, name) }

// Source is what connections and toolsets have in common.
type Source struct {
	OrgID     core.OrgID
	OwnerID   core.UserID
	Slug      Slug
	Enabled   bool
	Filter    Filter
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateSource is what making a connection or a toolset takes alike.
type CreateSource struct {
	Slug Slug
	// Enabled is true unless it is set.
	Enabled core.Optional[bool]
	Filter  Filter
}

// UpdateSource is what changing a connection or a toolset takes alike.
type UpdateSource struct {
	Version core.Optional[core.Version]
	Slug    core.Optional[Slug]
	Enabled core.Optional[bool]
	Filter  core.Optional[Filter]
}

// Whose says whose things a list shows.
type Whose struct {
	// Everyone is for admins. The zero value shows the caller's own.
	Everyone bool
}

// owner returns the member to narrow a list to, or none.
func (w Whose) owner(actor core.ActorContext) (core.UserID, error) {
	if w.Everyone {
		return "", actor.RequireOwnerOrAdmin("", core.ScopeToolsAdmin)
	}
	return actor.UserID, nil
}

// SourceQuery picks sources. A zero field narrows nothing.
type SourceQuery struct {
	ID    core.ID
	Owner core.UserID
	Slug  Slug
}

// Sources is sources with all that using them depends on.
type Sources struct {
	Connections []LinkedConnection
	Toolsets    []LinkedToolset
}

func newSource(actor core.ActorContext, in CreateSource, now time.Time) Source {
	return Source{
		OrgID:     actor.OrgID,
		OwnerID:   actor.UserID,
		Slug:      in.Slug,
		Enabled:   in.Enabled.Or(true),
		Filter:    in.Filter,
		Version:   1,
		CreatedAt: now,
		UpdatedAt: now,
	}
}

func (s Source) changed(in UpdateSource, now time.Time) (Source, error) {
	if err := s.Version.Require(in.Version); err != nil {
		return Source{}, err
	}
	s.Slug, s.Enabled, s.Filter = in.Slug.Or(s.Slug), in.Enabled.Or(s.Enabled), in.Filter.Or(s.Filter)
	s.Version, s.UpdatedAt = s.Version+1, now
	return s, nil
}

func (s Source) tidied(check *core.Check) Source {
	s.Slug = core.Fold(s.Slug)
	check.That(len(s.Slug) <= maxSlugLength && slugForm.MatchString(string(s.Slug)), "slug",
		fmt.Sprintf("must be 1 to %d letters and digits, with single hyphens or underscores between them", maxSlugLength))
	malformed := slices.ContainsFunc(s.Filter, func(name string) bool { return !IsToolName(name) })
	check.That(len(s.Filter) <= maxFilterLength && !malformed, "tool_filter", fmt.Sprintf("must be at most %d names of tools", maxFilterLength))
	if len(s.Filter) > 0 {
		s.Filter = slices.Compact(slices.Sorted(slices.Values(s.Filter)))
	}
	return s
}

func (s Source) requireOwner(actor core.ActorContext) error {
	if s.OwnerID != actor.UserID {
		return errOwnerOnly
	}
	return nil
}

// requireEveryTool keeps an app that is limited to some tools from changing what their names stand for.
func requireEveryTool(actor core.ActorContext) error {
	if actor.Tools.IsSet {
		return ErrToolLimited
	}
	return nil
}

func (s Source) snapshotWith(more ...core.FieldValue) core.Snapshot {
	return append(core.Snapshot{
		core.Field("owner_id", s.OwnerID),
		core.Field("slug", s.Slug),
		core.Field("enabled", s.Enabled),
		core.ListField("tool_filter", s.Filter),
	}, more...)
}
