package identity

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// OrgService manages orgs.
type OrgService[O OrgRepository, M MemberRepository] struct {
	orgs    O
	members M
	runner  *core.Runner
}

// OrgDeps is what an [OrgService] needs besides its repositories.
type OrgDeps struct {
	Runner *core.Runner
}

// NewOrgService returns an OrgService.
func NewOrgService[O OrgRepository, M MemberRepository](orgs O, members M, deps OrgDeps) *OrgService[O, M] {
	return &OrgService[O, M]{orgs: orgs, members: members, runner: deps.Runner}
}

// Create makes an org whose owner is the actor. Only the operator may. It fails
// with [core.ErrInvalidContent], [ErrSlugTaken], or [ErrAccountNotFound] if the
// actor is no person.
func (s *OrgService[O, M]) Create(ctx context.Context, actor core.ActorContext, in CreateOrg) (Org, error) {
	if err := OpCreateOrg.Authorize(actor); err != nil {
		return Org{}, err
	}
	if actor.Kind != core.ActorPerson {
		return Org{}, ErrAccountNotFound.WithMessage("only a person can own an org")
	}
	founder := actor
	founder.OrgID = core.OrgID(s.runner.NewID())
	return core.Write(ctx, s.runner, founder, OpCreateOrg, func(ctx context.Context, w *core.Work) (Org, error) {
		var check core.Check
		name := checkName(&check, "name", in.Name)
		if err := check.Err(); err != nil {
			return Org{}, err
		}
		owner := newPerson(founder.OrgID, Account{ID: actor.UserID, Email: actor.Email}, actor.Name, core.RoleOwner, w.Now())
		return foundOrg(ctx, w, founder, s.orgs, s.members, name, owner)
	})
}

// Get returns the actor's org. Viewers may.
func (s *OrgService[O, M]) Get(ctx context.Context, actor core.ActorContext) (Org, error) {
	return core.Read(ctx, s.runner, actor, OpGetOrg, func(ctx context.Context) (Org, error) {
		return s.orgs.Get(ctx, actor.OrgID)
	})
}

// Update renames the actor's org; its slug stays. Owners may. It fails with
// [core.ErrInvalidContent].
func (s *OrgService[O, M]) Update(ctx context.Context, actor core.ActorContext, in UpdateOrg) (Org, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateOrg, func(ctx context.Context, w *core.Work) (Org, error) {
		before, err := s.orgs.GetForUpdate(ctx, actor.OrgID)
		if err != nil {
			return Org{}, err
		}
		after, err := before.updated(in)
		if err != nil {
			return Org{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.orgs.Update(ctx, after)
	})
}

// foundOrg stores the owner's org under the first free slug, and the owner in it.
func foundOrg(ctx context.Context, w *core.Work, actor core.ActorContext, orgs OrgRepository, members MemberRepository, name string, owner Member) (Org, error) {
	org := Org{ID: owner.OrgID, Name: name, CreatedAt: w.Now()}
	var err error = ErrSlugTaken
	for nth := 1; errors.Is(err, ErrSlugTaken) && nth <= maxSlugsPerName; nth++ {
		org.Slug = slugFor(name, nth)
		err = orgs.Create(ctx, org)
	}
	if err != nil {
		return Org{}, err
	}
	w.Audit(org.audit(actor, core.ActionCreate, core.Diff(nil, org.snapshot())))
	w.Audit(owner.audit(actor, core.ActionCreate, core.Diff(nil, owner.snapshot())))
	return org, members.Create(ctx, owner)
}
