package gateway

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// AliasService manages an org's aliases.
type AliasService[A AliasRepository] struct {
	aliases A
	runner  *core.Runner
}

// AliasDeps is what an [AliasService] needs besides its repository.
type AliasDeps struct {
	Runner *core.Runner
}

// NewAliasService returns an AliasService.
func NewAliasService[A AliasRepository](aliases A, deps AliasDeps) *AliasService[A] {
	return &AliasService[A]{aliases: aliases, runner: deps.Runner}
}

// Create adds an alias, whose model need not exist yet. Admins may. It fails with
// [core.ErrInvalidInput], [core.ErrInvalidContent] or [ErrAliasNameTaken].
func (s *AliasService[A]) Create(ctx context.Context, actor core.ActorContext, in CreateAlias) (Alias, error) {
	return core.Write(ctx, s.runner, actor, OpCreateAlias, func(ctx context.Context, w *core.Work) (Alias, error) {
		alias, err := newAlias(actor.OrgID, in, w.NewID(), w.Now())
		if err != nil {
			return Alias{}, err
		}
		w.Audit(alias.audit(actor, core.ActionCreate, core.Diff(nil, alias.snapshot())))
		return alias, s.aliases.Create(ctx, alias)
	})
}

// Get returns an alias. Viewers may. It fails with [ErrAliasNotFound].
func (s *AliasService[A]) Get(ctx context.Context, actor core.ActorContext, id AliasID) (Alias, error) {
	return core.Read(ctx, s.runner, actor, OpGetAlias, func(ctx context.Context) (Alias, error) {
		return s.aliases.Get(ctx, actor.OrgID, id)
	})
}

// List returns the org's aliases, oldest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *AliasService[A]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Alias], error) {
	return core.Read(ctx, s.runner, actor, OpListAliases, func(ctx context.Context) (core.Page[Alias], error) {
		return core.Paginate(OpListAliases, page, Alias.Position, func(window core.Window) ([]Alias, error) {
			return s.aliases.List(ctx, actor.OrgID, window)
		})
	})
}

// Update changes the fields that are set. Admins may. It fails as Create does, or
// with [ErrAliasNotFound] or [core.ErrVersionConflict].
func (s *AliasService[A]) Update(ctx context.Context, actor core.ActorContext, in UpdateAlias) (Alias, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateAlias, func(ctx context.Context, w *core.Work) (Alias, error) {
		before, err := s.aliases.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Alias{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Alias{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.aliases.Update(ctx, after)
	})
}

// Delete removes an alias. Admins may. It fails with [ErrAliasNotFound].
func (s *AliasService[A]) Delete(ctx context.Context, actor core.ActorContext, id AliasID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteAlias, func(ctx context.Context, w *core.Work) error {
		alias, err := s.aliases.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(alias.audit(actor, core.ActionDelete, core.Diff(alias.snapshot(), nil)))
		return s.aliases.Delete(ctx, alias)
	})
}
