package bridge

import (
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// asAgent returns the run's agent as a member of its one project, acting for whoever
// started the run. It needs no lookup, so a run can be wound up after its agent is deleted.
func asAgent(run agentrun.Run) core.ActorContext {
	return core.ActorContext{
		UserID: run.AgentID, OrgID: run.OrgID, Name: run.AgentName, Kind: core.ActorAgent, OnBehalfOf: run.StartedBy,
		Role: core.RoleMember, Scopes: []core.Scope{core.ScopeTrackerWrite}, Projects: core.OnlyProjects(run.ProjectID),
	}
}

// forStarter returns the system, acting for whoever started the run.
func forStarter(run agentrun.Run) core.ActorContext {
	system := core.SystemActor(run.OrgID)
	system.OnBehalfOf = run.StartedBy
	return system
}

// reading lets a caller whose scopes are those of runs see the tickets within their reach.
func reading(actor core.ActorContext) core.ActorContext {
	actor.Scopes = []core.Scope{core.ScopeTrackerRead}
	return actor
}

// gather reads a list to its end, or until it has at least limit items.
func gather[T any](limit int, list func(core.PageRequest) (core.Page[T], error)) (items []T, err error) {
	for request := (core.PageRequest{Limit: core.MaxPageSize}); len(items) < limit; {
		page, err := list(request)
		if items, request.Cursor = append(items, page.Items...), page.Next; err != nil || page.Next == "" {
			return items, err
		}
	}
	return items, nil
}
