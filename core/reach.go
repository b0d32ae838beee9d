package core

import "slices"

// ProjectSet is the projects that a credential may reach. It is opaque so that
// "no limit" cannot be confused with "no projects": the zero value holds none.
type ProjectSet struct {
	all bool
	ids []ProjectID
}

// AllProjects returns the set of every project, present and future.
func AllProjects() ProjectSet { return ProjectSet{all: true} }

// OnlyProjects returns the set of exactly these projects.
func OnlyProjects(ids ...ProjectID) ProjectSet {
	return ProjectSet{ids: slices.Compact(slices.Sorted(slices.Values(ids)))}
}

// Limit returns the projects in the set, or limited false when it holds all.
func (p ProjectSet) Limit() (ids []ProjectID, limited bool) {
	if p.all {
		return nil, false
	}
	return append([]ProjectID{}, p.ids...), true
}

// Contains reports whether the project is in the set.
func (p ProjectSet) Contains(id ProjectID) bool {
	return p.all || slices.Contains(p.ids, id)
}

// Covers reports whether every project of other is in p.
func (p ProjectSet) Covers(other ProjectSet) bool {
	if other.all {
		return p.all
	}
	return !slices.ContainsFunc(other.ids, func(id ProjectID) bool { return !p.Contains(id) })
}

// Reach bounds a repository query to what one caller can see. It comes from
// [ActorContext.Reach]; the zero value reaches nothing.
type Reach struct {
	org      OrgID
	projects ProjectSet
}

// OrgID returns the one org within reach.
func (r Reach) OrgID() OrgID { return r.org }

// Projects returns the projects within reach.
func (r Reach) Projects() ProjectSet { return r.projects }
