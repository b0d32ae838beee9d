package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ServerService manages an org's allow list of MCP servers.
type ServerService[S ServerRepository, A AuthConfigRepository] struct {
	servers S
	configs A
	runner  *core.Runner
}

// ServerDeps is what a [ServerService] needs besides its repositories.
type ServerDeps struct {
	Runner *core.Runner
}

// NewServerService returns a ServerService.
func NewServerService[S ServerRepository, A AuthConfigRepository](servers S, configs A, deps ServerDeps) *ServerService[S, A] {
	return &ServerService[S, A]{servers: servers, configs: configs, runner: deps.Runner}
}

// Create allows a server, without contacting it. Admins may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *ServerService[S, A]) Create(ctx context.Context, actor core.ActorContext, in CreateServer) (Server, error) {
	return core.Write(ctx, s.runner, actor, OpCreateServer, func(ctx context.Context, w *core.Work) (Server, error) {
		server, err := newServer(actor.OrgID, in, w.NewID(), w.Now())
		if err != nil {
			return Server{}, err
		}
		w.Audit(server.audit(actor, core.ActionCreate, core.Diff(nil, server.snapshot())))
		return server, s.servers.Create(ctx, server)
	})
}

// Get returns a server. Viewers may. It fails with [ErrServerNotFound].
func (s *ServerService[S, A]) Get(ctx context.Context, actor core.ActorContext, id ServerID) (Server, error) {
	return core.Read(ctx, s.runner, actor, OpGetServer, func(ctx context.Context) (Server, error) {
		return s.servers.Get(ctx, actor.OrgID, id)
	})
}

// List returns the servers, oldest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ServerService[S, A]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Server], error) {
	return core.Read(ctx, s.runner, actor, OpListServers, func(ctx context.Context) (core.Page[Server], error) {
		return core.Paginate(OpListServers, page, Server.Position, func(window core.Window) ([]Server, error) {
			return s.servers.List(ctx, actor.OrgID, window)
		})
	})
}

// Update changes a server. Admins may. It fails with [ErrServerNotFound],
// [ErrServerHasCredentials], [core.ErrVersionConflict], or as Create does.
func (s *ServerService[S, A]) Update(ctx context.Context, actor core.ActorContext, in UpdateServer) (Server, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateServer, func(ctx context.Context, w *core.Work) (Server, error) {
		before, err := s.servers.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Server{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Server{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		if after.URL != before.URL {
			if err := s.discardCredentials(ctx, w, actor, in); err != nil {
				return Server{}, err
			}
		}
		return after, s.servers.Update(ctx, after)
	})
}

// Delete removes a server with its auth configurations, connections, tokens and
// grants. Admins may. It fails with [ErrServerNotFound].
func (s *ServerService[S, A]) Delete(ctx context.Context, actor core.ActorContext, id ServerID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteServer, func(ctx context.Context, w *core.Work) error {
		server, err := s.servers.GetForUpdate(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(server.audit(actor, core.ActionDelete, core.Diff(server.snapshot(), nil)))
		return s.servers.Delete(ctx, server)
	})
}

func (s *ServerService[S, A]) discardCredentials(ctx context.Context, w *core.Work, actor core.ActorContext, in UpdateServer) error {
	for {
		configs, err := s.configs.List(ctx, actor.OrgID, in.ID, core.Window{Size: core.MaxPageSize})
		if err != nil || len(configs) == 0 {
			return err
		}
		if !in.DiscardCredentials {
			return ErrServerHasCredentials
		}
		for _, config := range configs {
			w.Audit(config.audit(actor, core.ActionDelete, core.Diff(config.snapshot(), nil)))
			if err := s.configs.Delete(ctx, config); err != nil {
				return err
			}
		}
	}
}
