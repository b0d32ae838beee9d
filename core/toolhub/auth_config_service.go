package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// AuthConfigService manages the auth configurations of servers.
type AuthConfigService[A AuthConfigRepository, S ServerRepository] struct {
	configs A
	servers S
	runner  *core.Runner
}

// AuthConfigDeps is what an [AuthConfigService] needs besides its repositories.
type AuthConfigDeps struct {
	Runner *core.Runner
}

// NewAuthConfigService returns an AuthConfigService.
func NewAuthConfigService[A AuthConfigRepository, S ServerRepository](configs A, servers S, deps AuthConfigDeps) *AuthConfigService[A, S] {
	return &AuthConfigService[A, S]{configs: configs, servers: servers, runner: deps.Runner}
}

// Create adds a configuration to a server. Admins may. It fails with
// [ErrServerNotFound], [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *AuthConfigService[A, S]) Create(ctx context.Context, actor core.ActorContext, in CreateAuthConfig) (AuthConfig, error) {
	return core.Write(ctx, s.runner, actor, OpCreateAuthConfig, func(ctx context.Context, w *core.Work) (AuthConfig, error) {
		// The lock keeps the URL from changing under the new credentials.
		server, err := s.servers.GetForUpdate(ctx, actor.OrgID, in.ServerID)
		if err != nil {
			return AuthConfig{}, err
		}
		config, err := newAuthConfig(server, in, w.NewID(), w.Now())
		if err != nil {
			return AuthConfig{}, err
		}
		w.Audit(config.audit(actor, core.ActionCreate, core.Diff(nil, config.snapshot())))
		return config.masked(), s.configs.Create(ctx, config)
	})
}

// Get returns a configuration. Viewers may. It fails with [ErrAuthConfigNotFound].
func (s *AuthConfigService[A, S]) Get(ctx context.Context, actor core.ActorContext, ref AuthConfigRef) (AuthConfig, error) {
	return core.Read(ctx, s.runner, actor, OpGetAuthConfig, func(ctx context.Context) (AuthConfig, error) {
		config, err := s.configs.Get(ctx, actor.OrgID, ref)
		return config.masked(), err
	})
}

// List returns a server's configurations, oldest first. Viewers may. It fails with
// [ErrServerNotFound], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *AuthConfigService[A, S]) List(ctx context.Context, actor core.ActorContext, server ServerID, page core.PageRequest) (core.Page[AuthConfig], error) {
	return core.Read(ctx, s.runner, actor, OpListAuthConfigs, func(ctx context.Context) (core.Page[AuthConfig], error) {
		if _, err := s.servers.Get(ctx, actor.OrgID, server); err != nil {
			return core.Page[AuthConfig]{}, err
		}
		return core.Paginate(OpListAuthConfigs, page, AuthConfig.Position, func(window core.Window) ([]AuthConfig, error) {
			configs, err := s.configs.List(ctx, actor.OrgID, server, window)
			return each(configs, AuthConfig.masked), err
		})
	})
}

// Update changes a configuration. Admins may. It fails with [ErrAuthConfigNotFound],
// [core.ErrVersionConflict], [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *AuthConfigService[A, S]) Update(ctx context.Context, actor core.ActorContext, in UpdateAuthConfig) (AuthConfig, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateAuthConfig, func(ctx context.Context, w *core.Work) (AuthConfig, error) {
		before, err := s.configs.GetForUpdate(ctx, actor.OrgID, in.Ref)
		if err != nil {
			return AuthConfig{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return AuthConfig{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before.masked(), nil
		}
		return after.masked(), s.configs.Update(ctx, after)
	})
}

// Delete removes a configuration and the tokens got through it. Its connections
// stop working until their owners choose another. Admins may. It fails with
// [ErrAuthConfigNotFound].
func (s *AuthConfigService[A, S]) Delete(ctx context.Context, actor core.ActorContext, ref AuthConfigRef) error {
	return core.Do(ctx, s.runner, actor, OpDeleteAuthConfig, func(ctx context.Context, w *core.Work) error {
		config, err := s.configs.GetForUpdate(ctx, actor.OrgID, ref)
		if err != nil {
			return err
		}
		w.Audit(config.audit(actor, core.ActionDelete, core.Diff(config.snapshot(), nil)))
		return s.configs.Delete(ctx, config)
	})
}

func each[T any](items []T, change func(T) T) []T {
	var changed []T
	for _, item := range items {
		changed = append(changed, change(item))
	}
	return changed
}
