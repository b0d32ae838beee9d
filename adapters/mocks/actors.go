package mocks

import (
	"fmt"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// OrgID is the org of every ready-made actor.
const OrgID core.OrgID = "0RG00000000000000000000001"

// Person returns a person with the role and an API key that has every scope of
// the org. Each role is a different person, the same on every call.
func Person(role core.Role) core.ActorContext {
	actor := member(core.ActorPerson, "PERS0N", role)
	actor.Email = core.Email(role + "@example.com")
	return actor
}

// Agent is [Person] for an agent.
func Agent(role core.Role) core.ActorContext { return member(core.ActorAgent, "AGENT0", role) }

// Operator returns the owner, with the right to run the installation too.
func Operator() core.ActorContext {
	actor := Person(core.RoleOwner)
	actor.Scopes = append(actor.Scopes, core.ScopeInstanceAdmin)
	return actor
}

func member(kind core.ActorKind, idPrefix string, role core.Role) core.ActorContext {
	rank := slices.Index(core.Roles(), role) + 1
	return core.ActorContext{
		UserID:     core.UserID(fmt.Sprintf("0%s%019d", idPrefix, rank)),
		OrgID:      OrgID,
		Name:       fmt.Sprintf("%s %s", role, kind),
		Kind:       kind,
		Role:       role,
		Scopes:     []core.Scope{core.ScopeAll},
		Projects:   core.AllProjects(),
		Credential: core.Credential{ID: core.CredentialID(fmt.Sprintf("0KEY%s%016d", idPrefix, rank)), Kind: core.CredentialAPIKey},
	}
}
