package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ToolsetService manages members' toolsets.
type ToolsetService[T ToolsetRepository, P PolicyRepository, G GrantRepository] struct {
	toolsets  T
	policies  P
	grants    G
	providers Providers
	runner    *core.Runner
}

// ToolsetDeps is what a [ToolsetService] needs besides its repositories.
type ToolsetDeps struct {
	Providers Providers
	Runner    *core.Runner
}

// NewToolsetService returns a ToolsetService.
func NewToolsetService[T ToolsetRepository, P PolicyRepository, G GrantRepository](toolsets T, policies P, grants G, deps ToolsetDeps) *ToolsetService[T, P, G] {
	return &ToolsetService[T, P, G]{toolsets: toolsets, policies: policies, grants: grants, providers: deps.Providers, runner: deps.Runner}
}

// Create gives the caller a toolset, without trying its key. Members may. It fails
// with [ErrToolsetTypeNotFound], [ErrToolsetTypeDisabled], [ErrRestricted],
// [ErrSlugTaken], [ErrTooManySources] or [core.ErrInvalidInput].
func (s *ToolsetService[T, P, G]) Create(ctx context.Context, actor core.ActorContext, in CreateToolset) (Toolset, error) {
	return core.Write(ctx, s.runner, actor, OpCreateToolset, func(ctx context.Context, w *core.Work) (Toolset, error) {
		if err := requireEveryTool(actor); err != nil {
			return Toolset{}, err
		}
		name := core.Fold(in.Type)
		if err := s.admit(ctx, actor, name); err != nil {
			return Toolset{}, err
		}
		toolset, err := Toolset{Source: newSource(actor, in.CreateSource, w.Now()), ID: ToolsetID(w.NewID()), Type: name, APIKey: in.APIKey}.checked()
		if err != nil {
			return Toolset{}, err
		}
		w.Audit(toolset.audit(actor, core.ActionCreate, core.Diff(nil, toolset.snapshot())))
		return toolset.masked(), s.toolsets.Create(ctx, toolset)
	})
}

// Get returns a toolset. Its owner or an admin may. It fails with
// [ErrToolsetNotFound] or [core.ErrNotOwner].
func (s *ToolsetService[T, P, G]) Get(ctx context.Context, actor core.ActorContext, id ToolsetID) (Toolset, error) {
	return core.Read(ctx, s.runner, actor, OpGetToolset, func(ctx context.Context) (Toolset, error) {
		toolset, err := s.toolsets.Get(ctx, actor.OrgID, id)
		if err != nil {
			return Toolset{}, err
		}
		return toolset.masked(), actor.RequireOwnerOrAdmin(toolset.OwnerID, core.ScopeToolsAdmin)
	})
}

// List returns toolsets, oldest first. Viewers may list their own, and admins
// everyone's. It fails with [core.ErrNotOwner], [core.ErrInvalidInput] or
// [core.ErrInvalidCursor].
func (s *ToolsetService[T, P, G]) List(ctx context.Context, actor core.ActorContext, whose Whose, page core.PageRequest) (core.Page[Toolset], error) {
	return listOwned(ctx, s.runner, actor, OpListToolsets, whose, page, func(ctx context.Context, owner core.UserID, window core.Window) ([]Toolset, error) {
		toolsets, err := s.toolsets.List(ctx, actor.OrgID, owner, window)
		return each(toolsets, Toolset.masked), err
	})
}

// Update changes a toolset. Only its owner may. It fails with [ErrToolsetNotFound],
// [core.ErrNotOwner], [core.ErrVersionConflict], [ErrSlugTaken] or [core.ErrInvalidInput].
func (s *ToolsetService[T, P, G]) Update(ctx context.Context, actor core.ActorContext, in UpdateToolset) (Toolset, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateToolset, func(ctx context.Context, w *core.Work) (Toolset, error) {
		if err := requireEveryTool(actor); err != nil {
			return Toolset{}, err
		}
		before, err := s.toolsets.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Toolset{}, err
		}
		if err := before.requireOwner(actor); err != nil {
			return Toolset{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Toolset{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before.masked(), nil
		}
		return after.masked(), s.toolsets.Update(ctx, after)
	})
}

// Delete removes a toolset and its key. Its owner or an admin may. It fails with
// [ErrToolsetNotFound] or [core.ErrNotOwner].
func (s *ToolsetService[T, P, G]) Delete(ctx context.Context, actor core.ActorContext, id ToolsetID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteToolset, func(ctx context.Context, w *core.Work) error {
		toolset, err := s.toolsets.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		if err := actor.RequireOwnerOrAdmin(toolset.OwnerID, core.ScopeToolsAdmin); err != nil {
			return err
		}
		w.Audit(toolset.audit(actor, core.ActionDelete, core.Diff(toolset.snapshot(), nil)))
		return s.toolsets.Delete(ctx, toolset)
	})
}

func (s *ToolsetService[T, P, G]) admit(ctx context.Context, actor core.ActorContext, name TypeName) error {
	if _, err := s.providers.named(name); err != nil {
		return core.BlameField("type", err)
	}
	policy, err := s.policies.Get(ctx, actor.OrgID, name)
	if err != nil {
		return err
	}
	granted, err := s.grants.Has(ctx, actor.OrgID, actor.UserID, Target{ToolsetType: name})
	if err != nil {
		return err
	}
	return policy.admits(actor, granted)
}
