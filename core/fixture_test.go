package core_test

import (
	"errors"
	"flag"
	"log"
	"testing"

	"github.com/golang/mock/gomock"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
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

const otherOrg core.OrgID = "0RG00000000000000000000002"

var (
	viewer = mocks.Person(core.RoleViewer)
	member = mocks.Person(core.RoleMember)
	admin  = mocks.Person(core.RoleAdmin)
	owner  = mocks.Person(core.RoleOwner)

	opReadNote  = core.NewOperation("read-note", core.RoleViewer, core.ScopeTrackerRead)
	opWriteNote = core.NewOperation("write-note", core.RoleMember, core.ScopeTrackerWrite)

	errNoteNotFound = core.NewError(core.KindNotFound, "NOTE_NOT_FOUND", "no such note")
	errDisk         = errors.New("write /srv/data: no space left on device")

	now    = mocks.NewClock().Now()
	anyCtx = gomock.Any()
)

func withScopes(actor core.ActorContext, scopes ...core.Scope) core.ActorContext {
	actor.Scopes = scopes
	return actor
}

func limitedTo(actor core.ActorContext, projects ...core.ProjectID) core.ActorContext {
	actor.Projects = core.OnlyProjects(projects...)
	return actor
}

func inOrg(actor core.ActorContext, org core.OrgID) core.ActorContext {
	actor.OrgID = org
	return actor
}

func noteCreated(id core.ID) core.AuditEntry {
	return core.RecordAudit(member, "note", id, core.ActionCreate, nil)
}

func auditedIDs(h *mocks.Harness) []core.ID {
	var ids []core.ID
	for _, entry := range h.Audited() {
		ids = append(ids, entry.EntityID)
	}
	return ids
}

// reporter is what the assertions need of a *testing.T or a *rapid.T.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

func wantEqual[T any](t reporter, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("mismatch (-want +got):\n%s", diff)
	}
}

func wantSuccess(t reporter, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v (cause: %v)", err, errors.Unwrap(err))
	}
}

// wantError asserts a ServiceError that matches want and blames exactly these
// fields, or success when want is nil.
func wantError(t reporter, err, want error, fields ...string) {
	t.Helper()
	if want == nil {
		wantSuccess(t, err)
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
	if !cmp.Equal(blamed, fields, cmpopts.EquateEmpty()) {
		t.Fatalf("blamed fields = %q, want %q", blamed, fields)
	}
}
