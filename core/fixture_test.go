package core_test

import (
	"errors"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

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
