package bridge

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Roster answers [tracker.Roster] with [identity.MemberService.Roster].
type Roster func(ctx context.Context, actor core.ActorContext) ([]identity.Member, error)

// List implements [tracker.Roster].
func (roster Roster) List(ctx context.Context, actor core.ActorContext) (map[core.UserID]tracker.Person, error) {
	members, err := roster(ctx, actor)
	people := make(map[core.UserID]tracker.Person, len(members))
	for _, member := range members {
		people[member.UserID] = tracker.Person{Name: member.Name, Email: member.Email, Kind: member.Kind}
	}
	return people, err
}
