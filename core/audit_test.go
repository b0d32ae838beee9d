package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnEntrySaysWhoDidWhatWithWhichCredential(t *testing.T) {
	app := core.ActorContext{
		UserID: "app", OrgID: "org", Name: "Calendar", Kind: core.ActorApp,
		Credential: core.Credential{ID: "key"}, OnBehalfOf: "person",
	}
	changes := []core.Change{{Field: "token", Secret: true}}

	entry := core.RecordAudit(app, "note", "note-1", core.ActionUpdate, changes).InProject("project").Under("book", "book-1")

	servicetest.WantEqual(t, entry, core.AuditEntry{
		OrgID:   "org",
		ActorID: "app", ActorKind: core.ActorApp, ActorName: "Calendar", CredentialID: "key", OnBehalfOf: "person",
		Action: core.ActionUpdate, EntityType: "note", EntityID: "note-1", Changes: changes,
		ProjectID: "project", ParentType: "book", ParentID: "book-1",
	})
}
