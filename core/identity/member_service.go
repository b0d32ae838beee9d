package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// MemberService manages an org's members, people and agents alike.
type MemberService[M MemberRepository] struct {
	members M
	runner  *core.Runner
}

// MemberDeps is what a [MemberService] needs besides its repository.
type MemberDeps struct {
	Runner *core.Runner
}

// NewMemberService returns a MemberService.
func NewMemberService[M MemberRepository](members M, deps MemberDeps) *MemberService[M] {
	return &MemberService[M]{members: members, runner: deps.Runner}
}

// Get returns a member. Viewers may. It fails with [ErrMemberNotFound].
func (s *MemberService[M]) Get(ctx context.Context, actor core.ActorContext, id core.UserID) (Member, error) {
	return core.Read(ctx, s.runner, actor, OpGetMember, func(ctx context.Context) (Member, error) {
		return s.members.Get(ctx, actor.OrgID, id)
	})
}

// Confirm tells another module that a user is in the actor's org, and nothing
// more, so it needs no scope. It fails with [ErrMemberNotFound].
func (s *MemberService[M]) Confirm(ctx context.Context, actor core.ActorContext, id core.UserID) error {
	_, err := core.Read(ctx, s.runner, actor, opConfirmMember, func(ctx context.Context) (Member, error) {
		return s.members.Get(ctx, actor.OrgID, id)
	})
	return err
}

// Introduce tells another module who those of the users are that are in the
// actor's org. It gives no address, and needs no scope. Viewers may.
func (s *MemberService[M]) Introduce(ctx context.Context, actor core.ActorContext, ids []core.UserID) ([]Introduction, error) {
	return core.Read(ctx, s.runner, actor, opIntroduce, func(ctx context.Context) ([]Introduction, error) {
		members, err := s.members.GetMany(ctx, actor.OrgID, ids)
		introductions := make([]Introduction, len(members))
		for i, member := range members {
			introductions[i] = Introduction{UserID: member.UserID, Name: member.Name, Kind: member.Kind, Role: member.Role}
		}
		return introductions, err
	})
}

// CountAdmins tells another module how many members are admins or owners, and
// nothing more, so it needs no scope. Admins may.
func (s *MemberService[M]) CountAdmins(ctx context.Context, actor core.ActorContext) (int, error) {
	return core.Read(ctx, s.runner, actor, opCountAdmins, func(ctx context.Context) (int, error) {
		admins, err := s.members.CountRole(ctx, actor.OrgID, core.RoleAdmin)
		if err != nil {
			return 0, err
		}
		owners, err := s.members.CountRole(ctx, actor.OrgID, core.RoleOwner)
		return admins + owners, err
	})
}

// List returns the org's people and agents. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *MemberService[M]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Member], error) {
	return core.Read(ctx, s.runner, actor, OpListMembers, func(ctx context.Context) (core.Page[Member], error) {
		return core.Paginate(OpListMembers, page, Member.Position, func(window core.Window) ([]Member, error) {
			return s.members.List(ctx, actor.OrgID, "", window)
		})
	})
}

// Update changes a member's name or role. Admins may, but only an owner makes or
// unmakes an admin or an owner. It fails with [ErrMemberNotFound],
// [core.ErrInvalidInput], [core.ErrInvalidContent], [ErrAgentNameTaken] or [ErrLastOwner].
func (s *MemberService[M]) Update(ctx context.Context, actor core.ActorContext, in UpdateMember) (Member, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateMember, func(ctx context.Context, w *core.Work) (Member, error) {
		before, err := s.members.GetForUpdate(ctx, actor.OrgID, in.UserID)
		if err != nil {
			return Member{}, err
		}
		after := before
		after.Name, after.Role = in.Name.Or(before.Name), in.Role.Or(before.Role)
		return saveMember(ctx, w, actor, s.members, before, after)
	})
}

// Remove takes a member out of the org, with their keys and logins. What they
// wrote stays. Admins may, but only an owner removes an admin or an owner. It
// fails with [ErrMemberNotFound] or [ErrLastOwner].
func (s *MemberService[M]) Remove(ctx context.Context, actor core.ActorContext, id core.UserID) error {
	return core.Do(ctx, s.runner, actor, OpRemoveMember, func(ctx context.Context, w *core.Work) error {
		member, err := s.members.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		return removeMember(ctx, w, actor, s.members, member)
	})
}

// saveMember checks, audits and stores an edit of a locked member.
func saveMember(ctx context.Context, w *core.Work, actor core.ActorContext, members MemberRepository, before, after Member) (Member, error) {
	after, err := after.checked()
	if err != nil {
		return Member{}, err
	}
	if after.Role != before.Role {
		if err := actor.RequireRole(authorityOver(after.Role)); err != nil {
			return Member{}, err
		}
		if err := requireRoleCanEnd(ctx, actor, members, before); err != nil {
			return Member{}, err
		}
	}
	if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
		return before, nil
	}
	return after, members.Update(ctx, after)
}

// removeMember checks, audits and stores the removal of a locked member.
func removeMember(ctx context.Context, w *core.Work, actor core.ActorContext, members MemberRepository, member Member) error {
	if err := requireRoleCanEnd(ctx, actor, members, member); err != nil {
		return err
	}
	w.Audit(member.audit(actor, core.ActionDelete, core.Diff(member.snapshot(), nil)))
	return members.Delete(ctx, member)
}

// requireRoleCanEnd checks that the actor may take the member's role away, and
// that the org would still have an owner.
func requireRoleCanEnd(ctx context.Context, actor core.ActorContext, members MemberRepository, member Member) error {
	if err := actor.RequireRole(authorityOver(member.Role)); err != nil || member.Role != core.RoleOwner {
		return err
	}
	owners, err := members.CountRole(ctx, member.OrgID, core.RoleOwner)
	if err == nil && owners <= 1 {
		return ErrLastOwner
	}
	return err
}
