package storetest

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

// Prose is text that a careless store would mangle.
const Prose = "Ünïcödé 日本語 🎉 'single' \"double\" \\ %_ ? $1 @name <b>&\r\n\tlast line "

var ids = system.NewIDs()

// Time returns the instant that is some minutes after a fixed one.
func Time(minutes int) time.Time {
	return time.Date(2030, time.January, 15, 12, minutes, 0, int(123*time.Millisecond), time.UTC)
}

// NewID returns an ID that sorts after all that it returned before.
func NewID[I ~string]() I { return I(ids.NewID(Time(0))) }

// Org is one test's tenant in a database. It is an ID only: nothing is stored for it.
type Org struct {
	ID core.OrgID
	DB *store.DB

	t testing.TB
}

// EachOrg runs test in parallel on both shared databases, as an org of its own.
func EachOrg(t *testing.T, test func(t *testing.T, org Org)) {
	t.Helper()
	EachShared(t, func(t *testing.T, config store.Config) { test(t, NewOrg(t, openShared(t, config))) })
}

// NewOrg returns a new org in db.
func NewOrg(t testing.TB, db *store.DB) Org { return Org{ID: NewID[core.OrgID](), DB: db, t: t} }

// Neighbour returns a new org in the same database.
func (o Org) Neighbour() Org { return NewOrg(o.t, o.DB) }

// Reach returns the reach of a credential for all of the org's projects.
func (o Org) Reach() core.Reach { return core.SystemActor(o.ID).Reach() }

// LimitedTo returns the reach of a credential for only these projects.
func (o Org) LimitedTo(projects ...core.ProjectID) core.Reach {
	return core.ActorContext{OrgID: o.ID, Projects: core.OnlyProjects(projects...)}.Reach()
}

// Write runs fn in a transaction of the org. As fn may run on another goroutine,
// it must return its failures rather than end the test.
func (o Org) Write(fn func(ctx context.Context) error) error {
	return o.DB.Write(o.t.Context(), o.ID, fn)
}

// Save is [Org.Write] for a method such as Create, Update or Delete.
func Save[E any](org Org, method func(context.Context, E) error, entity E) error {
	return org.Write(func(ctx context.Context) error { return method(ctx, entity) })
}

// Call is [Org.Write] for a method that has a result.
func Call[T any](org Org, fn func(ctx context.Context) (T, error)) (result T, err error) {
	err = org.Write(func(ctx context.Context) (err error) {
		result, err = fn(ctx)
		return err
	})
	return result, err
}

// Read runs fn as a read of the org.
func Read[T any](org Org, fn func(ctx context.Context) (T, error)) (result T, err error) {
	err = org.DB.Read(org.t.Context(), org.ID, func(ctx context.Context) (err error) {
		result, err = fn(ctx)
		return err
	})
	return result, err
}

// Get is [Read] for a lookup within a reach or an org.
func Get[B, K, E any](org Org, method func(context.Context, B, K) (E, error), bounds B, key K) (E, error) {
	return Read(org, func(ctx context.Context) (E, error) { return method(ctx, bounds, key) })
}
