package identity_test

import (
	"encoding/json"
	"errors"
	"flag"
	"log"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/core"
)

// TestMain seeds the properties, so that every run tries the same cases.
// Pass -rapid.seed=0 to try fresh ones.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// failer is what the assertions need of a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func wantEqual[T any](t failer, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.Options(options), cmp.AllowUnexported(core.ProjectSet{})); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}

func wantSuccess(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v (cause: %v)", err, errors.Unwrap(err))
	}
}

// wantError asserts a ServiceError that matches want and blames exactly these fields.
func wantError(t failer, err, want error, fields ...string) {
	t.Helper()
	failure, ok := errors.AsType[*core.ServiceError](err)
	if !ok || !errors.Is(err, want) {
		t.Fatalf("error = %#v, want a ServiceError that matches %#v", err, want)
	}
	var blamed []string
	for _, problem := range failure.Fields {
		blamed = append(blamed, problem.Field)
	}
	wantEqual(t, blamed, fields, cmpopts.EquateEmpty())
}

// wantFailure is wantError for a use case, which must also have audited nothing.
func (f *fixture) wantFailure(err, want error, fields ...string) {
	f.t.Helper()
	wantError(f.t, err, want, fields...)
	f.wantAudit()
}

// wantAudit asserts the whole audit log, apart from the IDs of its entries.
func (f *fixture) wantAudit(entries ...core.AuditEntry) {
	f.t.Helper()
	wantEqual(f.t, f.Audited(), entries, cmpopts.IgnoreFields(core.AuditEntry{}, "ID"))
}

// wantPaging asserts that list, over a repository that holds first and second,
// gives them one to a page, and that it refuses a bad request for a page.
func wantPaging[T any](f *fixture, first, second T, firstID core.ID, expect func(core.Window, []T), list func(core.PageRequest) (core.Page[T], error)) {
	f.t.Helper()
	expect(core.Window{Size: 2}, []T{first, second})
	page, err := list(core.PageRequest{Limit: 1})
	wantSuccess(f.t, err)
	wantEqual(f.t, page.Items, []T{first})

	expect(core.Window{After: core.Position{ID: firstID}, Size: 2}, []T{second})
	page, err = list(core.PageRequest{Limit: 1, Cursor: page.Next})
	wantSuccess(f.t, err)
	wantEqual(f.t, page, core.Page[T]{Items: []T{second}})

	_, err = list(core.PageRequest{Limit: core.MaxPageSize + 1})
	f.wantFailure(err, core.ErrInvalidInput, "limit")
	_, err = list(core.PageRequest{Cursor: "made-up"})
	f.wantFailure(err, core.ErrInvalidCursor, "cursor")
}

// entry returns the audit entry of something that the actor did just now.
func entry[I ~string](actor core.ActorContext, action core.Action, entityType core.EntityType, id I, changes ...core.Change) core.AuditEntry {
	audited := core.RecordAudit(actor, entityType, id, action, changes)
	audited.CreatedAt = now
	return audited
}

func added(field, to string) core.Change {
	return core.Change{Field: field, New: json.RawMessage(to)}
}

func changed(field, from, to string) core.Change {
	return core.Change{Field: field, Old: json.RawMessage(from), New: json.RawMessage(to)}
}

func removed(field, from string) core.Change {
	return core.Change{Field: field, Old: json.RawMessage(from)}
}

// quoted returns text as an audit entry holds it.
func quoted[T ~string](text T) string { return `"` + string(text) + `"` }

func errOf[T any](_ T, err error) error { return err }
