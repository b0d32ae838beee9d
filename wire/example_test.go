package wire_test

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
	"github.com/guildhall-hq/guildhall/wire"
)

// A program opens a database file, founds an org, and works as its owner. The
// checks and the audit trail are those that a caller over HTTP meets.
func ExampleOpen() {
	dir, err := os.MkdirTemp("", "guildhall-example-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)

	ctx := context.Background()
	services, closeServices, err := wire.Open(ctx, wire.Config{DataDir: dir})
	if err != nil {
		panic(err)
	}
	defer closeServices()

	founding, err := services.Setup.Found(ctx, core.SystemActor(core.InstallationOrgID), identity.FoundOrg{
		OrgName: "Acme", Email: "owner@example.com", Password: "correct horse battery",
	})
	if err != nil {
		panic(err)
	}
	owner, err := services.Auth.AuthenticateKey(ctx, founding.APIKey.Token)
	if err != nil {
		panic(err)
	}

	project, err := services.Projects.Create(ctx, owner, tracker.CreateProject{Key: "app", Name: "The app"})
	if err != nil {
		panic(err)
	}
	ticket, err := services.Tickets.Create(ctx, owner, tracker.CreateTicket{ProjectID: project.ID, Title: "Fix the login page"})
	if err != nil {
		panic(err)
	}
	fmt.Println(ticket.Key, ticket.Status)

	if _, err := services.Tickets.Update(ctx, owner, tracker.UpdateTicket{Ticket: "APP-1", Status: core.Set(tracker.StatusDone)}); err != nil {
		panic(err)
	}
	log, err := services.Audit.List(ctx, owner, core.AuditFilter{EntityID: core.ID(ticket.ID)}, core.PageRequest{Limit: 1})
	if err != nil {
		panic(err)
	}
	entry, change := log.Items[0], log.Items[0].Changes[0]
	fmt.Printf("%s: %s %s from %s to %s\n", entry.ActorName, entry.Action, change.Field, change.Old, change.New)

	owner.Scopes = []core.Scope{core.ScopeTrackerRead}
	err = services.Tickets.Delete(ctx, owner, "APP-1")
	fmt.Println(errors.Is(err, core.ErrInsufficientScope))

	// Output:
	// APP-1 todo
	// owner: update status from "todo" to "done"
	// true
}
