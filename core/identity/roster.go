package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// Roster tells another module who all the org's members are. Viewers may, with any scope.
// It gives addresses only to those who may list members, or may import files that name them.
func (s *MemberService[M]) Roster(ctx context.Context, actor core.ActorContext) ([]Member, error) {
	return core.Read(ctx, s.runner, actor, opIntroduce, func(ctx context.Context) (roster []Member, err error) {
		addressed := OpListMembers.Authorize(actor) == nil || (actor.HasRole(core.RoleAdmin) && actor.HasScope(core.ScopeTrackerAdmin))
		for window := (core.Window{Size: core.MaxPageSize}); ; {
			members, err := s.members.List(ctx, actor.OrgID, "", window)
			for _, member := range members {
				if !addressed {
					member.Email = ""
				}
				roster, window.After = append(roster, member), member.Position()
			}
			if err != nil || len(members) < window.Size {
				return roster, err
			}
		}
	})
}
