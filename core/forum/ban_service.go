package forum

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// BanService bans members from the forum. Its writes do not count against the hourly limit.
type BanService[B BanRepository] struct {
	bans    B
	members MemberDirectory
	gate    *Gate
	runner  *core.Runner
}

// BanDeps is what a [BanService] needs besides its repository.
type BanDeps struct {
	Runner  *core.Runner
	Gate    *Gate
	Members MemberDirectory
}

// NewBanService returns a BanService.
func NewBanService[B BanRepository](bans B, deps BanDeps) *BanService[B] {
	return &BanService[B]{bans: bans, members: deps.Members, gate: deps.Gate, runner: deps.Runner}
}

// Ban bans a member, or changes the reason of their ban. Admins may, but only an
// owner bans an admin or an owner. It fails with [ErrMemberNotFound], [ErrSelfBan]
// or [core.ErrInvalidContent].
func (s *BanService[B]) Ban(ctx context.Context, actor core.ActorContext, in BanMember) (Ban, error) {
	return admit(ctx, s.gate, actor, OpBan, func(ctx context.Context, w *core.Work, p *passage) (Ban, error) {
		present, err := s.lock(ctx, p, in.UserID)
		if err != nil {
			return Ban{}, err
		}
		if !present {
			return Ban{}, ErrMemberNotFound
		}
		reason, err := checkReason(in.Reason, 1)
		if err != nil {
			return Ban{}, err
		}
		action := core.ActionUpdate
		before, err := s.bans.Get(ctx, actor.OrgID, in.UserID)
		if errors.Is(err, ErrBanNotFound) {
			action, before = core.ActionCreate, Ban{OrgID: actor.OrgID, UserID: in.UserID, BannedBy: actor.UserID, CreatedAt: w.Now()}
		} else if err != nil {
			return Ban{}, err
		}
		after := before
		after.Reason = reason
		if !w.AuditIfChanged(after.audit(actor, action, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.bans.Save(ctx, after)
	})
}

// Unban lifts a ban, also of someone who has left the org. Whoever may ban the
// member may. It fails with [ErrBanNotFound], [ErrSelfBan] or [core.ErrInvalidContent].
func (s *BanService[B]) Unban(ctx context.Context, actor core.ActorContext, in UnbanMember) error {
	_, err := admit(ctx, s.gate, actor, OpUnban, func(ctx context.Context, w *core.Work, p *passage) (Ban, error) {
		if _, err := s.lock(ctx, p, in.UserID); err != nil {
			return Ban{}, err
		}
		ban, err := s.bans.Get(ctx, actor.OrgID, in.UserID)
		if err != nil {
			return Ban{}, err
		}
		reason, err := checkReason(in.Reason, 0)
		if err != nil {
			return Ban{}, err
		}
		why := core.Diff(nil, core.Snapshot{core.Field("unban_reason", reason)})
		w.Audit(ban.audit(actor, core.ActionDelete, append(core.Diff(ban.snapshot(), nil), why...)))
		return ban, s.bans.Delete(ctx, ban)
	})
	return err
}

// Get returns a member's ban. Admins may. It fails with [ErrBanNotFound].
func (s *BanService[B]) Get(ctx context.Context, actor core.ActorContext, user core.UserID) (Ban, error) {
	return core.Read(ctx, s.runner, actor, OpGetBan, func(ctx context.Context) (Ban, error) {
		return s.bans.Get(ctx, actor.OrgID, user)
	})
}

// OwnReason returns why the actor is banned, or nothing if they are not. Viewers may.
func (s *BanService[B]) OwnReason(ctx context.Context, actor core.ActorContext) (string, error) {
	return core.Read(ctx, s.runner, actor, opGetOwnBan, func(ctx context.Context) (string, error) {
		ban, err := s.bans.Get(ctx, actor.OrgID, actor.UserID)
		if errors.Is(err, ErrBanNotFound) {
			return "", nil
		}
		return ban.Reason, err
	})
}

// List returns the org's bans. Admins may. It fails with [core.ErrInvalidInput]
// or [core.ErrInvalidCursor].
func (s *BanService[B]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Ban], error) {
	return core.Read(ctx, s.runner, actor, OpListBans, func(ctx context.Context) (core.Page[Ban], error) {
		return core.Paginate(OpListBans, page, Ban.Position, func(window core.Window) ([]Ban, error) {
			return s.bans.List(ctx, actor.OrgID, window)
		})
	})
}

// lock takes the org's bans for an actor who may change the user's, and reports
// whether the user is a member.
func (s *BanService[B]) lock(ctx context.Context, p *passage, user core.UserID) (present bool, err error) {
	if err := s.bans.Lock(ctx, p.actor.OrgID); err != nil {
		return false, err
	}
	// Checked again under the lock, or two owners could ban each other and leave nobody to unban.
	if err := p.check(ctx); err != nil {
		return false, err
	}
	members, err := s.members.Find(ctx, p.actor, []core.UserID{user})
	if err != nil {
		return false, err
	}
	member, present := members[user]
	return present, requireAuthorityOver(p.actor, member)
}
