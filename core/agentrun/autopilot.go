package agentrun

import "github.com/guildhall-hq/guildhall/core"

// EntityAutopilot is autopilot's type in the audit log. Its ID there is its project's.
const EntityAutopilot core.EntityType = "autopilot"

const maxConcurrency = 100

// Autopilot starts runs on one project's ready tickets.
type Autopilot struct {
	OrgID     core.OrgID
	ProjectID core.ProjectID
	// Concurrency is how many of the project's runs may be active before it holds back.
	Concurrency int
	// SetBy counts as having started its runs.
	SetBy core.UserID
}

// SetAutopilot is the input of [AutopilotService.Set]. Concurrency defaults to 1.
type SetAutopilot struct {
	ProjectID   core.ProjectID
	Concurrency core.Optional[int]
}

func (a Autopilot) hasRoom(active []Run) bool {
	room := a.Concurrency
	for _, run := range active {
		if run.ProjectID == a.ProjectID {
			room--
		}
	}
	return room > 0
}

func (a Autopilot) actor() core.ActorContext {
	actor := core.SystemActor(a.OrgID)
	actor.OnBehalfOf = a.SetBy
	return actor
}

func (a Autopilot) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("concurrency", a.Concurrency), core.Field("set_by", a.SetBy)}
}

func (a Autopilot) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAutopilot, a.ProjectID, action, changes).InProject(a.ProjectID)
}
