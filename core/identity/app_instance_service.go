package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// AppInstanceService shows the operator the client that the installation registered.
type AppInstanceService[I AppInstanceRepository] struct {
	instances I
	runner    *core.Runner
}

// AppInstanceDeps is what an [AppInstanceService] needs besides its repository.
type AppInstanceDeps struct {
	Runner *core.Runner
}

// NewAppInstanceService returns an AppInstanceService.
func NewAppInstanceService[I AppInstanceRepository](instances I, deps AppInstanceDeps) *AppInstanceService[I] {
	return &AppInstanceService[I]{instances: instances, runner: deps.Runner}
}

// Get returns the app instance, without its secret. Only the operator may. It fails
// with [ErrAppInstanceNotFound] or [ErrAppInstanceInvalid].
func (s *AppInstanceService[I]) Get(ctx context.Context, actor core.ActorContext) (AppInstance, error) {
	return core.Read(ctx, s.runner, atInstallation(actor), OpGetAppInstance, func(ctx context.Context) (AppInstance, error) {
		instance, err := s.registered(ctx)
		instance.Client.Secret = ""
		return instance, err
	})
}

// Retire gives the client up, for when the provider has lost it or its secret has
// leaked. The next sign-on registers another. Only the operator may. It fails as Get does.
func (s *AppInstanceService[I]) Retire(ctx context.Context, actor core.ActorContext) error {
	actor = atInstallation(actor)
	return core.Do(ctx, s.runner, actor, OpRetireAppInstance, func(ctx context.Context, w *core.Work) error {
		before, err := s.registered(ctx)
		if err != nil {
			return err
		}
		after := before
		after.Status, after.Client.Secret = AppInstanceRetired, ""
		if !w.AuditIfChanged(after.auditSince(actor, before)) {
			return nil
		}
		return s.instances.Save(ctx, after)
	})
}

func (s *AppInstanceService[I]) registered(ctx context.Context) (AppInstance, error) {
	instance, err := loadInstance(ctx, s.instances)
	if err == nil && instance.ID == "" {
		return AppInstance{}, ErrAppInstanceNotFound
	}
	return instance, err
}

func loadInstance(ctx context.Context, instances AppInstanceRepository) (AppInstance, error) {
	stored, err := instances.List(ctx)
	if err != nil {
		return AppInstance{}, err
	}
	return soleInstance(stored)
}

// atInstallation moves an actor to where the things of no org are kept.
func atInstallation(actor core.ActorContext) core.ActorContext {
	actor.OrgID = core.InstallationOrgID
	return actor
}

// installation is who keeps the things of no org for a caller who is not known yet.
func installation() core.ActorContext { return core.SystemActor(core.InstallationOrgID) }
