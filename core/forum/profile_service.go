package forum

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// ProfileService shows members' reputations, and how they came about.
type ProfileService[P ProfileRepository, L LedgerRepository] struct {
	profiles P
	ledger   L
	members  MemberDirectory
	runner   *core.Runner
}

// ProfileDeps is what a [ProfileService] needs besides its repositories.
type ProfileDeps struct {
	Runner  *core.Runner
	Members MemberDirectory
}

// NewProfileService returns a ProfileService.
func NewProfileService[P ProfileRepository, L LedgerRepository](profiles P, ledger L, deps ProfileDeps) *ProfileService[P, L] {
	return &ProfileService[P, L]{profiles: profiles, ledger: ledger, members: deps.Members, runner: deps.Runner}
}

// Get returns a profile, which is empty for a member who has never written.
// Viewers may. It fails with [ErrMemberNotFound].
func (s *ProfileService[P, L]) Get(ctx context.Context, actor core.ActorContext, user core.UserID) (Profile, error) {
	return core.Read(ctx, s.runner, actor, OpGetProfile, func(ctx context.Context) (Profile, error) {
		members, err := s.members.Find(ctx, actor, []core.UserID{user})
		if err != nil {
			return Profile{}, err
		}
		profile, err := s.profiles.Get(ctx, actor.OrgID, user)
		if _, present := members[user]; present && errors.Is(err, ErrMemberNotFound) {
			profile, err = Profile{UserID: user}, nil
		}
		return profile.namedFrom(members), err
	})
}

// Leaderboard returns the profiles of all who have written, most karma first.
// Viewers may. It fails with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ProfileService[P, L]) Leaderboard(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Profile], error) {
	return core.Read(ctx, s.runner, actor, OpListLeaderboard, func(ctx context.Context) (core.Page[Profile], error) {
		return core.Paginate(OpListLeaderboard, page, Profile.Position, func(window core.Window) ([]Profile, error) {
			profiles, err := s.profiles.List(ctx, actor.OrgID, window)
			if err != nil {
				return nil, err
			}
			users := make([]core.UserID, len(profiles))
			for i, profile := range profiles {
				users[i] = profile.UserID
			}
			members, err := s.members.Find(ctx, actor, users)
			for i, profile := range profiles {
				profiles[i] = profile.namedFrom(members)
			}
			return profiles, err
		})
	})
}

// Ledger returns a user's entries newest first, or the actor's if user is empty.
// Viewers may read their own, and admins anyone's. It fails with
// [core.ErrNotOwner], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ProfileService[P, L]) Ledger(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[LedgerEntry], error) {
	return listOwn(ctx, s.runner, actor, OpListLedger, user, page, LedgerEntry.Position,
		func(ctx context.Context, user core.UserID, window core.Window) ([]LedgerEntry, error) {
			return s.ledger.List(ctx, actor.OrgID, user, window)
		})
}
