package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ToolsetTypeService decides which toolset types an org's members may use.
type ToolsetTypeService[P PolicyRepository] struct {
	policies  P
	providers Providers
	runner    *core.Runner
}

// ToolsetTypeDeps is what a [ToolsetTypeService] needs besides its repository.
type ToolsetTypeDeps struct {
	Providers Providers
	Runner    *core.Runner
}

// NewToolsetTypeService returns a ToolsetTypeService.
func NewToolsetTypeService[P PolicyRepository](policies P, deps ToolsetTypeDeps) *ToolsetTypeService[P] {
	return &ToolsetTypeService[P]{policies: policies, providers: deps.Providers, runner: deps.Runner}
}

// Get returns a type. Viewers may. It fails with [ErrToolsetTypeNotFound].
func (s *ToolsetTypeService[P]) Get(ctx context.Context, actor core.ActorContext, name TypeName) (ToolsetType, error) {
	return core.Read(ctx, s.runner, actor, OpGetToolsetType, func(ctx context.Context) (ToolsetType, error) {
		provider, err := s.providers.named(core.Fold(name))
		if err != nil {
			return ToolsetType{}, err
		}
		return s.inOrg(ctx, actor, provider)
	})
}

// List returns every type, enabled or not. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ToolsetTypeService[P]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[ToolsetType], error) {
	return core.Read(ctx, s.runner, actor, OpListToolsetTypes, func(ctx context.Context) (_ core.Page[ToolsetType], err error) {
		types := make([]ToolsetType, len(s.providers))
		for i, provider := range s.providers {
			if types[i], err = s.inOrg(ctx, actor, provider); err != nil {
				return core.Page[ToolsetType]{}, err
			}
		}
		return core.PageOf(OpListToolsetTypes, page, types)
	})
}

// Set enables, disables or restricts a type. Toolsets keep their keys meanwhile.
// Admins may. It fails with [ErrToolsetTypeNotFound].
func (s *ToolsetTypeService[P]) Set(ctx context.Context, actor core.ActorContext, in SetToolsetType) (ToolsetType, error) {
	return core.Write(ctx, s.runner, actor, OpSetToolsetType, func(ctx context.Context, w *core.Work) (ToolsetType, error) {
		provider, err := s.providers.named(core.Fold(in.Name))
		if err != nil {
			return ToolsetType{}, err
		}
		policy, err := s.policies.GetForUpdate(ctx, actor.OrgID, core.Fold(in.Name))
		if err != nil {
			return ToolsetType{}, err
		}
		action, before := core.ActionUpdate, policy.snapshot()
		if policy.ID == "" {
			action, before, policy.ID = core.ActionCreate, nil, w.NewID()
		}
		policy.Enabled, policy.Restricted = in.Enabled.Or(true), in.Restricted.Or(policy.Restricted)
		if w.AuditIfChanged(core.RecordAudit(actor, EntityToolsetType, policy.ID, action, core.Diff(before, policy.snapshot()))) {
			err = s.policies.Save(ctx, policy)
		}
		return ToolsetType{TypeDescription: provider.Describe(), Policy: policy}, err
	})
}

func (s *ToolsetTypeService[P]) inOrg(ctx context.Context, actor core.ActorContext, provider ToolsetProvider) (ToolsetType, error) {
	description := provider.Describe()
	policy, err := s.policies.Get(ctx, actor.OrgID, description.Name)
	return ToolsetType{TypeDescription: description, Policy: policy}, err
}
