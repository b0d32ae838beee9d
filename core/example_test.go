package core_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/core"
)

// exampleT stands in for the *testing.T that a test would give to gomock.
type exampleT struct{}

func (exampleT) Errorf(format string, args ...any) { log.Panicf(format, args...) }
func (exampleT) Fatalf(format string, args ...any) { log.Panicf(format, args...) }

// A use case of your own gets the same checks and audit trail as Guildhall's.
func ExampleWrite() {
	harness := mocks.NewHarness()
	opRenameRoom := core.NewOperation("rename-room", core.RoleAdmin, core.ScopeOrgWrite)
	rename := func(actor core.ActorContext, from, to string) (string, error) {
		return core.Write(context.Background(), harness.Runner, actor, opRenameRoom, func(_ context.Context, w *core.Work) (string, error) {
			changes := core.Diff(core.Snapshot{core.Field("name", from)}, core.Snapshot{core.Field("name", to)})
			w.Audit(core.RecordAudit(actor, "room", "room-1", core.ActionUpdate, changes))
			return to, nil
		})
	}

	_, err := rename(mocks.Person(core.RoleViewer), "Lobby", "Atrium")
	fmt.Println("viewer refused:", errors.Is(err, core.ErrInsufficientRole))

	if _, err := rename(mocks.Person(core.RoleAdmin), "Lobby", "Atrium"); err != nil {
		log.Panic(err)
	}
	for _, entry := range harness.Audited() {
		change := entry.Changes[0]
		fmt.Printf("%s changed the %s's %s from %s to %s\n", entry.ActorName, entry.EntityType, change.Field, change.Old, change.New)
	}
	// Output:
	// viewer refused: true
	// admin person changed the room's name from "Lobby" to "Atrium"
}

func ExampleAuditService_List() {
	ctrl := gomock.NewController(exampleT{})
	defer ctrl.Finish()
	admin, filter := mocks.Person(core.RoleAdmin), core.AuditFilter{EntityType: "ticket"}

	entries := coremock.NewMockAuditLogRepository(ctrl)
	entries.EXPECT().List(gomock.Any(), admin.Reach(), filter, gomock.Any()).
		Return([]core.AuditEntry{{ActorName: "Triage agent", Action: core.ActionCreate, EntityType: "ticket"}}, nil)
	audit := core.NewAuditService(entries, core.AuditDeps{Runner: mocks.NewHarness().Runner})

	page, err := audit.List(context.Background(), admin, filter, core.PageRequest{})
	if err != nil {
		log.Panic(err)
	}
	for _, entry := range page.Items {
		fmt.Printf("%s: %s %s\n", entry.ActorName, entry.Action, entry.EntityType)
	}
	// Output:
	// Triage agent: create ticket
}

func ExampleCheck() {
	var check core.Check
	fmt.Println(check.Email("email", " Owner@Example.com "))
	check.Line("title", "  ", 1, 100)
	check.Date("due_date", "2030-02-30")

	if failure, ok := errors.AsType[*core.ServiceError](check.Err()); ok {
		fmt.Println(failure.Code)
		for _, problem := range failure.Fields {
			fmt.Println(problem.Field)
		}
	}
	// Output:
	// owner@example.com
	// INVALID_CONTENT
	// title
	// due_date
}
