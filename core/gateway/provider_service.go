package gateway

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ProviderService manages an org's providers.
type ProviderService[P ProviderRepository] struct {
	providers P
	upstream  Upstream
	runner    *core.Runner
}

// ProviderDeps is what a [ProviderService] needs besides its repository.
type ProviderDeps struct {
	Runner   *core.Runner
	Upstream Upstream
}

// NewProviderService returns a ProviderService.
func NewProviderService[P ProviderRepository](providers P, deps ProviderDeps) *ProviderService[P] {
	return &ProviderService[P]{providers: providers, upstream: deps.Upstream, runner: deps.Runner}
}

// Create adds a provider, without calling it. Admins may. It fails with
// [core.ErrInvalidInput], [core.ErrInvalidContent] or [ErrProviderNameTaken].
func (s *ProviderService[P]) Create(ctx context.Context, actor core.ActorContext, in CreateProvider) (Provider, error) {
	return core.Write(ctx, s.runner, actor, OpCreateProvider, func(ctx context.Context, w *core.Work) (Provider, error) {
		provider, err := newProvider(actor.OrgID, in, w.NewID(), w.Now())
		if err != nil {
			return Provider{}, err
		}
		w.Audit(provider.audit(actor, core.ActionCreate, core.Diff(nil, provider.snapshot())))
		return provider.masked(), s.providers.Create(ctx, provider)
	})
}

// Get returns a provider. Viewers may. It fails with [ErrProviderNotFound].
func (s *ProviderService[P]) Get(ctx context.Context, actor core.ActorContext, id ProviderID) (Provider, error) {
	provider, err := s.get(ctx, actor, OpGetProvider, id)
	return provider.masked(), err
}

// List returns the providers, oldest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ProviderService[P]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Provider], error) {
	return core.Read(ctx, s.runner, actor, OpListProviders, func(ctx context.Context) (core.Page[Provider], error) {
		return core.Paginate(OpListProviders, page, Provider.Position, func(window core.Window) ([]Provider, error) {
			providers, err := s.providers.List(ctx, actor.OrgID, window)
			for i, provider := range providers {
				providers[i] = provider.masked()
			}
			return providers, err
		})
	})
}

// Update changes the fields that are set. Admins may. It fails as Create does, or
// with [ErrProviderNotFound] or [core.ErrVersionConflict].
func (s *ProviderService[P]) Update(ctx context.Context, actor core.ActorContext, in UpdateProvider) (Provider, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateProvider, func(ctx context.Context, w *core.Work) (Provider, error) {
		before, err := s.providers.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Provider{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Provider{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before.masked(), nil
		}
		return after.masked(), s.providers.Update(ctx, after)
	})
}

// Delete removes a provider, but not its usage. Admins may. It fails with [ErrProviderNotFound].
func (s *ProviderService[P]) Delete(ctx context.Context, actor core.ActorContext, id ProviderID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteProvider, func(ctx context.Context, w *core.Work) error {
		provider, err := s.providers.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(provider.audit(actor, core.ActionDelete, core.Diff(provider.snapshot(), nil)))
		return s.providers.Delete(ctx, provider)
	})
}

// Test asks a provider for its models, which costs nothing. Admins may. It fails
// with [ErrProviderNotFound], [ErrProviderRefused] or as an [Upstream] does.
func (s *ProviderService[P]) Test(ctx context.Context, actor core.ActorContext, id ProviderID) ([]ModelName, error) {
	_, models, err := s.ask(ctx, actor, OpTestProvider, id)
	return models, err
}

// Sync replaces a provider's models with those that it offers now. Admins may. It
// fails as Test does, or with [core.ErrVersionConflict] if the provider changed meanwhile.
func (s *ProviderService[P]) Sync(ctx context.Context, actor core.ActorContext, id ProviderID) (Provider, error) {
	provider, models, err := s.ask(ctx, actor, OpSyncProvider, id)
	if err != nil {
		return Provider{}, err
	}
	// An empty list would open the provider to every name.
	provider.Models = models
	if _, err := provider.checked(); err != nil || len(models) == 0 {
		return Provider{}, core.ErrUpstreamFailed.WithMessage("the provider gave no usable list of models").WithCause(err)
	}
	return s.Update(ctx, actor, UpdateProvider{ID: id, Version: core.Set(provider.Version), Models: core.Set(models)})
}

func (s *ProviderService[P]) ask(ctx context.Context, actor core.ActorContext, op core.Operation, id ProviderID) (Provider, []ModelName, error) {
	provider, err := s.get(ctx, actor, op, id)
	if err != nil {
		return Provider{}, nil, err
	}
	models, err := s.upstream.ListModels(ctx, provider.target())
	return provider, models, coded(err)
}

func (s *ProviderService[P]) get(ctx context.Context, actor core.ActorContext, op core.Operation, id ProviderID) (Provider, error) {
	return core.Read(ctx, s.runner, actor, op, func(ctx context.Context) (Provider, error) {
		return s.providers.Get(ctx, actor.OrgID, id)
	})
}
