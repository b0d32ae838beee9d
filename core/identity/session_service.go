package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// SessionService shows and ends logins.
type SessionService[S SessionRepository, M MemberRepository] struct {
	sessions S
	members  M
	purger   SessionPurger
	runner   *core.Runner
}

// SessionDeps is what a [SessionService] needs besides its repositories.
type SessionDeps struct {
	Runner *core.Runner
	Purger SessionPurger
}

// NewSessionService returns a SessionService.
func NewSessionService[S SessionRepository, M MemberRepository](sessions S, members M, deps SessionDeps) *SessionService[S, M] {
	return &SessionService[S, M]{sessions: sessions, members: members, purger: deps.Purger, runner: deps.Runner}
}

// List returns a member's live logins to this org, newest first. Only that member
// or an admin may. It fails with [ErrMemberNotFound], [core.ErrNotOwner],
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *SessionService[S, M]) List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[Session], error) {
	return core.Read(ctx, s.runner, actor, OpListSessions, func(ctx context.Context) (core.Page[Session], error) {
		if _, err := s.selfOrManaged(ctx, actor, user); err != nil {
			return core.Page[Session]{}, err
		}
		return core.Paginate(OpListSessions, page, Session.Position, func(window core.Window) ([]Session, error) {
			return s.sessions.List(ctx, actor.OrgID, user, s.runner.Now(), window)
		})
	})
}

// Clear ends a member's logins to this org. Only that member or an admin may. It
// fails with [ErrMemberNotFound] or [core.ErrNotOwner].
func (s *SessionService[S, M]) Clear(ctx context.Context, actor core.ActorContext, user core.UserID) error {
	return core.Do(ctx, s.runner, actor, OpClearSessions, func(ctx context.Context, w *core.Work) error {
		member, err := s.selfOrManaged(ctx, actor, user)
		if err != nil {
			return err
		}
		ended, err := s.sessions.DeleteOfMember(ctx, actor.OrgID, user)
		w.AuditIfChanged(member.audit(actor, core.ActionUpdate, noneLeft("sessions", ended)))
		return err
	})
}

// ClearAll ends every login to every org, the actor's too. Only the operator may.
func (s *SessionService[S, M]) ClearAll(ctx context.Context, actor core.ActorContext) error {
	return core.Do(ctx, s.runner, actor, OpClearAllSessions, func(ctx context.Context, w *core.Work) error {
		ended, err := s.purger.PurgeAll(ctx)
		w.AuditIfChanged(core.RecordAudit(actor, EntitySession, "all", core.ActionDelete, noneLeft("sessions", ended)))
		return err
	})
}

// Prune forgets every org's logins that have expired. Only the operator may.
func (s *SessionService[S, M]) Prune(ctx context.Context, actor core.ActorContext) error {
	return core.Do(ctx, s.runner, actor, opPruneSessions, func(ctx context.Context, w *core.Work) error {
		_, err := s.purger.PurgeExpired(ctx, w.Now())
		return err
	})
}

func (s *SessionService[S, M]) selfOrManaged(ctx context.Context, actor core.ActorContext, user core.UserID) (Member, error) {
	member, err := s.members.Get(ctx, actor.OrgID, user)
	if err != nil {
		return Member{}, err
	}
	return member, actor.RequireOwnerOrAdmin(member.UserID, core.ScopeOrgAdmin)
}
