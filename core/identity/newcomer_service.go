package identity

import (
	"cmp"
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// NewcomerService lets admins decide on those who have signed on unexpected.
type NewcomerService[N NewcomerRepository] struct {
	newcomers  N
	admissions *Admissions
	runner     *core.Runner
}

// NewcomerDeps is what a [NewcomerService] needs besides its repository.
type NewcomerDeps struct {
	Runner     *core.Runner
	Admissions *Admissions
}

// NewNewcomerService returns a NewcomerService.
func NewNewcomerService[N NewcomerRepository](newcomers N, deps NewcomerDeps) *NewcomerService[N] {
	return &NewcomerService[N]{newcomers: newcomers, admissions: deps.Admissions, runner: deps.Runner}
}

// List returns those who wait, newest first. Admins may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *NewcomerService[N]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Newcomer], error) {
	return core.Read(ctx, s.runner, actor, OpListNewcomers, func(ctx context.Context) (core.Page[Newcomer], error) {
		return core.Paginate(OpListNewcomers, page, Newcomer.Position, func(window core.Window) ([]Newcomer, error) {
			return s.newcomers.List(ctx, actor.OrgID, window)
		})
	})
}

// Approve makes a newcomer a member. Admins may, but only an owner makes an admin or
// an owner. It fails with [ErrNewcomerNotFound], [core.ErrInvalidInput],
// [ErrAlreadyMember] or, if the address has got an account meanwhile, [ErrEmailTaken].
func (s *NewcomerService[N]) Approve(ctx context.Context, actor core.ActorContext, in ApproveNewcomer) (Member, error) {
	return core.Write(ctx, s.runner, actor, OpApproveNewcomer, func(ctx context.Context, w *core.Work) (Member, error) {
		newcomer, err := s.newcomers.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Member{}, err
		}
		var check core.Check
		role := core.OneOf(&check, "role", cmp.Or(core.Fold(in.Role), core.RoleMember), core.Roles())
		if err := cmp.Or(check.Err(), actor.RequireRole(authorityOver(role))); err != nil {
			return Member{}, err
		}
		who, err := s.admissions.identify(ctx, newcomer.Profile)
		if errors.Is(err, ErrLinkRequired) {
			return Member{}, ErrEmailTaken.WithMessage("that address has got an account meanwhile, which only its holder can link")
		} else if err != nil {
			return Member{}, err
		}
		member := newPerson(actor.OrgID, who.account, who.Name, role, w.Now())
		w.Audit(newcomer.auditRemoval(actor))
		w.Audit(member.audit(actor, core.ActionCreate, core.Diff(nil, member.snapshot())).Under(EntityNewcomer, core.ID(newcomer.ID)))
		return member, s.admissions.enrol(ctx, w, actor, who, member)
	})
}

// Delete turns a newcomer away, who can ask again. Admins may. It fails with [ErrNewcomerNotFound].
func (s *NewcomerService[N]) Delete(ctx context.Context, actor core.ActorContext, id NewcomerID) error {
	return core.Do(ctx, s.runner, actor, OpDenyNewcomer, func(ctx context.Context, w *core.Work) error {
		newcomer, err := s.newcomers.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(newcomer.auditRemoval(actor))
		return s.newcomers.Delete(ctx, actor.OrgID, newcomer.ProviderIdentity)
	})
}

// Prune forgets every org's newcomers who have waited for 30 days. Only the operator may.
func (s *NewcomerService[N]) Prune(ctx context.Context, actor core.ActorContext) error {
	return core.Do(ctx, s.runner, actor, opKeepSignOn, func(ctx context.Context, w *core.Work) error {
		return s.newcomers.DeleteBefore(ctx, w.Now().Add(-newcomerLifetime))
	})
}
