package identity

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const maxProfileLength = 100

// CreateAgent is the input of [AgentService.Create]. Role defaults to member.
type CreateAgent struct {
	Name    string
	Role    core.Role
	Profile string
}

// UpdateAgent is the input of [AgentService.Update].
type UpdateAgent struct {
	ID      core.UserID
	Name    core.Optional[string]
	Role    core.Optional[core.Role]
	Profile core.Optional[string]
}

func newAgent(org core.OrgID, in CreateAgent, id core.ID, now time.Time) (Member, error) {
	return Member{
		UserID:    core.UserID(id),
		OrgID:     org,
		Kind:      core.ActorAgent,
		Name:      in.Name,
		Role:      cmp.Or(core.Fold(in.Role), core.RoleMember),
		Profile:   in.Profile,
		CreatedAt: now,
	}.checked()
}
