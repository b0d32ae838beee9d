// Package servicetest holds the assertions that the tests of all services share.
package servicetest

import (
	"encoding/json"
	"errors"
	"flag"
	"log"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/core"
)

// Failer is what the assertions need of a *testing.T or a *rapid.T.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Main is a TestMain that seeds the properties, so that every run tries the same
// cases. Pass -rapid.seed=0 to try fresh ones.
func Main(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// WantEqual ends the test unless got equals want.
func WantEqual[T any](t Failer, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.Options(options), cmp.AllowUnexported(core.ProjectSet{})); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}

// WantSuccess ends the test unless err is nil.
func WantSuccess(t Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v (cause: %v)", err, errors.Unwrap(err))
	}
}

// WantError asserts a ServiceError that matches want and blames exactly these
// fields, or success when want is nil.
func WantError(t Failer, err, want error, fields ...string) {
	t.Helper()
	if want == nil {
		WantSuccess(t, err)
		return
	}
	failure, ok := errors.AsType[*core.ServiceError](err)
	if !ok || !errors.Is(err, want) {
		t.Fatalf("error = %#v, want a ServiceError that matches %#v", err, want)
	}
	var blamed []string
	for _, problem := range failure.Fields {
		blamed = append(blamed, problem.Field)
	}
	WantEqual(t, blamed, fields, cmpopts.EquateEmpty())
}

// Fixture is a harness with assertions, for a module's own fixture to embed.
type Fixture struct {
	*mocks.Harness
	T *testing.T
}

// NewFixture returns a Fixture over a new harness.
func NewFixture(t *testing.T) Fixture { return Fixture{Harness: mocks.NewHarness(), T: t} }

// WantFailure is [WantError] for a use case, which must also have audited nothing.
func (f Fixture) WantFailure(err, want error, fields ...string) {
	f.T.Helper()
	WantError(f.T, err, want, fields...)
	f.WantAudit()
}

// WantAudit asserts the whole audit log, apart from the IDs of its entries.
func (f Fixture) WantAudit(entries ...core.AuditEntry) {
	f.T.Helper()
	WantEqual(f.T, f.Audited(), entries, cmpopts.IgnoreFields(core.AuditEntry{}, "ID"))
}

// WantPaging asserts that list, over a repository that holds first and second,
// gives them one to a page, and that it refuses a bad request for a page.
func WantPaging[T any](f Fixture, first, second T, firstID core.ID, expect func(core.Window, []T), list func(core.PageRequest) (core.Page[T], error)) {
	f.T.Helper()
	expect(core.Window{Size: 2}, []T{first, second})
	page, err := list(core.PageRequest{Limit: 1})
	WantSuccess(f.T, err)
	WantEqual(f.T, page.Items, []T{first})

	expect(core.Window{After: core.Position{ID: firstID}, Size: 2}, []T{second})
	page, err = list(core.PageRequest{Limit: 1, Cursor: page.Next})
	WantSuccess(f.T, err)
	WantEqual(f.T, page, core.Page[T]{Items: []T{second}})

	_, err = list(core.PageRequest{Limit: core.MaxPageSize + 1})
	f.WantFailure(err, core.ErrInvalidInput, "limit")
	_, err = list(core.PageRequest{Cursor: "made-up"})
	f.WantFailure(err, core.ErrInvalidCursor, "cursor")
}

// Entry returns the audit entry of something done while the harness's clock has not moved.
func Entry[I ~string](actor core.ActorContext, action core.Action, entityType core.EntityType, id I, changes ...core.Change) core.AuditEntry {
	audited := core.RecordAudit(actor, entityType, id, action, changes)
	audited.CreatedAt = mocks.NewClock().Now()
	return audited
}

// Added returns the change of a field that gains a value, given as JSON.
func Added(field, to string) core.Change { return core.Change{Field: field, New: json.RawMessage(to)} }

// Changed returns the change of a field between two values, given as JSON.
func Changed(field, from, to string) core.Change {
	return core.Change{Field: field, Old: json.RawMessage(from), New: json.RawMessage(to)}
}

// Removed returns the change of a field that loses its value, given as JSON.
func Removed(field, from string) core.Change {
	return core.Change{Field: field, Old: json.RawMessage(from)}
}
