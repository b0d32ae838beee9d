package forum

import (
	"cmp"
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityProfile is a profile's type in the audit log, where it has its member's ID.
const EntityProfile core.EntityType = "forum_profile"

// Member is what the forum knows of a person or an agent.
type Member struct {
	UserID core.UserID
	Name   string
	Kind   core.ActorKind
	Role   core.Role
}

// Profile is a member's reputation. It outlives their membership, and then has
// the name under which they first wrote.
type Profile struct {
	UserID core.UserID
	Name   string
	Kind   core.ActorKind
	Balance
	// Badges are sorted, and each is there once.
	Badges []Badge
}

// Position returns the profile's place on the leaderboard.
func (p Profile) Position() core.Position {
	return core.Position{Rank: int64(p.Karma), ID: core.ID(p.UserID)}
}

// namedFrom returns the profile under its member's present name, if they are among members.
func (p Profile) namedFrom(members map[core.UserID]Member) Profile {
	if member, present := members[p.UserID]; present {
		p.Name, p.Kind = member.Name, member.Kind
	}
	return p
}

// listOwn answers for a list that is private to one user, by default the actor.
// An admin may read anyone's.
func listOwn[T any](ctx context.Context, r *core.Runner, actor core.ActorContext, op core.Operation, user core.UserID, page core.PageRequest,
	position func(T) core.Position, list func(context.Context, core.UserID, core.Window) ([]T, error),
) (core.Page[T], error) {
	return core.Read(ctx, r, actor, op, func(ctx context.Context) (core.Page[T], error) {
		user := cmp.Or(user, actor.UserID)
		if err := actor.RequireOwnerOrAdmin(user, core.ScopeForumAdmin); err != nil {
			return core.Page[T]{}, err
		}
		return core.Paginate(op, page, position, func(window core.Window) ([]T, error) { return list(ctx, user, window) })
	})
}
