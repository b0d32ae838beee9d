package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// AppGrantService shows and revokes what people have granted to apps.
type AppGrantService[G AppGrantRepository] struct {
	grants G
	runner *core.Runner
}

// AppGrantDeps is what an [AppGrantService] needs besides its repository.
type AppGrantDeps struct {
	Runner *core.Runner
}

// NewAppGrantService returns an AppGrantService.
func NewAppGrantService[G AppGrantRepository](grants G, deps AppGrantDeps) *AppGrantService[G] {
	return &AppGrantService[G]{grants: grants, runner: deps.Runner}
}

// Get returns a grant. Only the person who gave it or an admin may. It fails with
// [ErrAppGrantNotFound] or [core.ErrNotOwner].
func (s *AppGrantService[G]) Get(ctx context.Context, actor core.ActorContext, id core.CredentialID) (AppGrant, error) {
	return core.Read(ctx, s.runner, actor, OpGetAppGrant, func(ctx context.Context) (AppGrant, error) { return s.owned(ctx, actor, id) })
}

// List returns one person's grants, newest first. Only that person or an admin may.
// With no user it returns all that the actor may see. It fails with
// [core.ErrNotOwner], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *AppGrantService[G]) List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[AppGrant], error) {
	return core.Read(ctx, s.runner, actor, OpListAppGrants, func(ctx context.Context) (core.Page[AppGrant], error) {
		user, err := whoseCredentials(actor, user)
		if err != nil {
			return core.Page[AppGrant]{}, err
		}
		return core.Paginate(OpListAppGrants, page, AppGrant.Position, func(window core.Window) ([]AppGrant, error) {
			return s.grants.List(ctx, actor.OrgID, user, window)
		})
	})
}

// Revoke ends an app's access at once, by key and by token. It is allowed, and fails, as Get does.
func (s *AppGrantService[G]) Revoke(ctx context.Context, actor core.ActorContext, id core.CredentialID) error {
	return core.Do(ctx, s.runner, actor, OpRevokeAppGrant, func(ctx context.Context, w *core.Work) error {
		grant, err := s.owned(ctx, actor, id)
		if err != nil {
			return err
		}
		return revokeGrant(ctx, w, actor, s.grants, grant)
	})
}

func (s *AppGrantService[G]) owned(ctx context.Context, actor core.ActorContext, id core.CredentialID) (AppGrant, error) {
	grant, err := s.grants.Get(ctx, actor.OrgID, id)
	if err != nil {
		return AppGrant{}, err
	}
	return grant, actor.RequireOwnerOrAdmin(grant.UserID, core.ScopeOrgAdmin)
}

func revokeGrant(ctx context.Context, w *core.Work, actor core.ActorContext, grants AppGrantRepository, grant AppGrant) error {
	if err := grants.Delete(ctx, grant); err != nil {
		return err
	}
	w.Audit(grant.audit(actor, core.ActionDelete, core.Diff(grant.snapshot(), nil)))
	return nil
}
