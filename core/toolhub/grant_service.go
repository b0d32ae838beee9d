package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// GrantService keeps who may use the servers and toolset types that are restricted.
type GrantService[G GrantRepository, S ServerRepository] struct {
	grants    G
	servers   S
	providers Providers
	runner    *core.Runner
}

// GrantDeps is what a [GrantService] needs besides its repositories.
type GrantDeps struct {
	Providers Providers
	Runner    *core.Runner
}

// NewGrantService returns a GrantService.
func NewGrantService[G GrantRepository, S ServerRepository](grants G, servers S, deps GrantDeps) *GrantService[G, S] {
	return &GrantService[G, S]{grants: grants, servers: servers, providers: deps.Providers, runner: deps.Runner}
}

// Create opens a server or a type to a member. Admins may. It fails with
// [ErrMemberNotFound], [ErrAlreadyGranted], or as Confirm does.
func (s *GrantService[G, S]) Create(ctx context.Context, actor core.ActorContext, in CreateGrant) (Grant, error) {
	return s.create(ctx, actor, OpCreateGrant, in)
}

// Award opens a server or a type to the caller. Whoever has the role to use tools
// may, so no route leads here: it is for a bridge, inside a use case that has decided
// that the caller has earned it. It fails with [ErrAlreadyGranted], or as Confirm does.
func (s *GrantService[G, S]) Award(ctx context.Context, actor core.ActorContext, target Target) (Grant, error) {
	return s.create(ctx, actor, opAwardGrant, CreateGrant{UserID: actor.UserID, Target: target})
}

// Confirm checks that a target could be granted, and returns it in its stored form.
// Any member may; it is for a bridge. It fails with [ErrServerNotFound],
// [ErrToolsetTypeNotFound] or [core.ErrInvalidInput].
func (s *GrantService[G, S]) Confirm(ctx context.Context, actor core.ActorContext, target Target) (Target, error) {
	return core.Read(ctx, s.runner, actor, opConfirmTarget, func(ctx context.Context) (Target, error) {
		return s.confirmed(target, func(id ServerID) (Server, error) { return s.servers.Get(ctx, actor.OrgID, id) })
	})
}

// List returns grants, oldest first. Viewers may list their own, and admins
// everyone's. It fails with [core.ErrNotOwner], [core.ErrInvalidInput] or
// [core.ErrInvalidCursor].
func (s *GrantService[G, S]) List(ctx context.Context, actor core.ActorContext, whose Whose, page core.PageRequest) (core.Page[Grant], error) {
	return listOwned(ctx, s.runner, actor, OpListGrants, whose, page, func(ctx context.Context, user core.UserID, window core.Window) ([]Grant, error) {
		return s.grants.List(ctx, actor.OrgID, user, window)
	})
}

// Delete takes a grant back, from the next call on. Admins may. It fails with
// [ErrGrantNotFound].
func (s *GrantService[G, S]) Delete(ctx context.Context, actor core.ActorContext, id GrantID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteGrant, func(ctx context.Context, w *core.Work) error {
		grant, err := s.grants.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(core.RecordAudit(actor, EntityGrant, grant.ID, core.ActionDelete, core.Diff(grant.snapshot(), nil)))
		return s.grants.Delete(ctx, grant)
	})
}

func (s *GrantService[G, S]) create(ctx context.Context, actor core.ActorContext, op core.Operation, in CreateGrant) (Grant, error) {
	return core.Write(ctx, s.runner, actor, op, func(ctx context.Context, w *core.Work) (Grant, error) {
		// The lock keeps the server from being deleted under the new grant.
		target, err := s.confirmed(in.Target, func(id ServerID) (Server, error) { return s.servers.GetForUpdate(ctx, actor.OrgID, id) })
		if err != nil {
			return Grant{}, err
		}
		grant := Grant{ID: GrantID(w.NewID()), OrgID: actor.OrgID, UserID: in.UserID, Target: target, CreatedAt: w.Now()}
		w.Audit(core.RecordAudit(actor, EntityGrant, grant.ID, core.ActionCreate, core.Diff(nil, grant.snapshot())))
		return grant, core.BlameField("user_id", s.grants.Create(ctx, grant))
	})
}

func (s *GrantService[G, S]) confirmed(target Target, getServer func(ServerID) (Server, error)) (Target, error) {
	target.ToolsetType = core.Fold(target.ToolsetType)
	switch {
	case (target.ServerID == "") == (target.ToolsetType == ""):
		return Target{}, core.ErrInvalidInput.WithField("server_id", "or toolset_type must be given, but not both")
	case target.ServerID != "":
		_, err := getServer(target.ServerID)
		return target, core.BlameField("server_id", err)
	}
	_, err := s.providers.named(target.ToolsetType)
	return target, core.BlameField("toolset_type", err)
}
