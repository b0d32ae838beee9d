package toolhub

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ConnectionService manages members' connections to servers.
type ConnectionService[C ConnectionRepository, S ServerRepository, A AuthConfigRepository, G GrantRepository] struct {
	connections C
	servers     S
	configs     A
	grants      G
	runner      *core.Runner
}

// ConnectionDeps is what a [ConnectionService] needs besides its repositories.
type ConnectionDeps struct {
	Runner *core.Runner
}

// NewConnectionService returns a ConnectionService.
func NewConnectionService[C ConnectionRepository, S ServerRepository, A AuthConfigRepository, G GrantRepository](
	connections C, servers S, configs A, grants G, deps ConnectionDeps,
) *ConnectionService[C, S, A, G] {
	return &ConnectionService[C, S, A, G]{connections: connections, servers: servers, configs: configs, grants: grants, runner: deps.Runner}
}

// Create connects the caller to a server, without contacting it. Members may. It
// fails with [ErrServerNotFound], [ErrServerDisabled], [ErrRestricted],
// [ErrAuthConfigNotFound], [ErrBrowserRequired], [ErrSlugTaken],
// [ErrTooManySources] or [core.ErrInvalidInput].
func (s *ConnectionService[C, S, A, G]) Create(ctx context.Context, actor core.ActorContext, in CreateConnection) (Connection, error) {
	return core.Write(ctx, s.runner, actor, OpCreateConnection, func(ctx context.Context, w *core.Work) (Connection, error) {
		if err := requireEveryTool(actor); err != nil {
			return Connection{}, err
		}
		server, err := s.admitting(ctx, actor, in.ServerID)
		if err != nil {
			return Connection{}, err
		}
		config, err := s.config(ctx, actor, AuthConfigRef{ServerID: server.ID, ID: in.AuthConfigID})
		if err != nil {
			return Connection{}, err
		}
		var check core.Check
		connection := Connection{ID: ConnectionID(w.NewID()), ServerID: server.ID, Source: newSource(actor, in.CreateSource, w.Now()).tidied(&check)}
		if connection, err = connection.withAuth(&check, actor, in.AuthType, config); err != nil {
			return Connection{}, err
		}
		w.Audit(connection.audit(actor, core.ActionCreate, core.Diff(nil, connection.snapshot())))
		return connection, s.connections.Create(ctx, connection)
	})
}

// Get returns a connection. Its owner or an admin may. It fails with
// [ErrConnectionNotFound] or [core.ErrNotOwner].
func (s *ConnectionService[C, S, A, G]) Get(ctx context.Context, actor core.ActorContext, id ConnectionID) (Connection, error) {
	return core.Read(ctx, s.runner, actor, OpGetConnection, func(ctx context.Context) (Connection, error) {
		connection, err := s.connections.Get(ctx, actor.OrgID, id)
		if err != nil {
			return Connection{}, err
		}
		return connection, actor.RequireOwnerOrAdmin(connection.OwnerID, core.ScopeToolsAdmin)
	})
}

// List returns connections, oldest first. Viewers may list their own, and admins
// everyone's. It fails with [core.ErrNotOwner], [core.ErrInvalidInput] or
// [core.ErrInvalidCursor].
func (s *ConnectionService[C, S, A, G]) List(ctx context.Context, actor core.ActorContext, whose Whose, page core.PageRequest) (core.Page[Connection], error) {
	return listOwned(ctx, s.runner, actor, OpListConnections, whose, page, func(ctx context.Context, owner core.UserID, window core.Window) ([]Connection, error) {
		return s.connections.List(ctx, actor.OrgID, owner, window)
	})
}

// Update changes a connection. Leaving an auth configuration deletes the token got
// through it, never the configuration. Only its owner may. It fails with
// [ErrConnectionNotFound], [core.ErrNotOwner], [core.ErrVersionConflict],
// [ErrAuthConfigNotFound], [ErrBrowserRequired], [ErrSlugTaken] or [core.ErrInvalidInput].
func (s *ConnectionService[C, S, A, G]) Update(ctx context.Context, actor core.ActorContext, in UpdateConnection) (Connection, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateConnection, func(ctx context.Context, w *core.Work) (Connection, error) {
		if err := requireEveryTool(actor); err != nil {
			return Connection{}, err
		}
		before, err := s.connections.GetForUpdate(ctx, actor.OrgID, in.ID)
		if err != nil {
			return Connection{}, err
		}
		if err := before.requireOwner(actor); err != nil {
			return Connection{}, err
		}
		after, err := s.updated(ctx, w, actor, before, in)
		if err != nil {
			return Connection{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		if after.AuthConfigID != before.AuthConfigID {
			if err := s.connections.Disconnect(ctx, before); err != nil {
				return Connection{}, err
			}
		}
		return after, s.connections.Update(ctx, after)
	})
}

// Disconnect deletes a connection's OAuth token, if it has one. Its owner or an
// admin may. It fails with [ErrConnectionNotFound] or [core.ErrNotOwner].
func (s *ConnectionService[C, S, A, G]) Disconnect(ctx context.Context, actor core.ActorContext, id ConnectionID) error {
	return core.Do(ctx, s.runner, actor, OpDisconnect, func(ctx context.Context, w *core.Work) error {
		connection, err := s.removable(ctx, actor, id)
		if err != nil {
			return err
		}
		changes := core.Diff(core.Snapshot{core.TimeField("authorized_at", connection.AuthorizedAt)}, nil)
		w.AuditIfChanged(connection.audit(actor, core.ActionUpdate, changes))
		return s.connections.Disconnect(ctx, connection)
	})
}

// Delete removes a connection and its token. Its owner or an admin may. It fails
// with [ErrConnectionNotFound] or [core.ErrNotOwner].
func (s *ConnectionService[C, S, A, G]) Delete(ctx context.Context, actor core.ActorContext, id ConnectionID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteConnection, func(ctx context.Context, w *core.Work) error {
		connection, err := s.removable(ctx, actor, id)
		if err != nil {
			return err
		}
		w.Audit(connection.audit(actor, core.ActionDelete, core.Diff(connection.snapshot(), nil)))
		return s.connections.Delete(ctx, connection)
	})
}

func (s *ConnectionService[C, S, A, G]) removable(ctx context.Context, actor core.ActorContext, id ConnectionID) (Connection, error) {
	connection, err := s.connections.GetForUpdate(ctx, actor.OrgID, id)
	if err != nil {
		return Connection{}, err
	}
	return connection, actor.RequireOwnerOrAdmin(connection.OwnerID, core.ScopeToolsAdmin)
}

// admitting locks and returns a server that the actor may connect to.
func (s *ConnectionService[C, S, A, G]) admitting(ctx context.Context, actor core.ActorContext, id ServerID) (Server, error) {
	server, err := s.servers.GetForUpdate(ctx, actor.OrgID, id)
	if err != nil {
		return Server{}, core.BlameField("server_id", err)
	}
	granted, err := s.grants.Has(ctx, actor.OrgID, actor.UserID, Target{ServerID: id})
	if err != nil {
		return Server{}, err
	}
	return server, server.Admits(actor, granted)
}

// config locks and returns a configuration, which is zero for no ID.
func (s *ConnectionService[C, S, A, G]) config(ctx context.Context, actor core.ActorContext, ref AuthConfigRef) (AuthConfig, error) {
	if ref.ID == "" {
		return AuthConfig{}, nil
	}
	config, err := s.configs.GetForUpdate(ctx, actor.OrgID, ref)
	return config, core.BlameField("auth_config_id", err)
}

func (s *ConnectionService[C, S, A, G]) updated(ctx context.Context, w *core.Work, actor core.ActorContext, c Connection, in UpdateConnection) (_ Connection, err error) {
	var config AuthConfig
	choosesAuth := in.AuthType.IsSet || in.AuthConfigID.IsSet
	if choosesAuth {
		if config, err = s.config(ctx, actor, AuthConfigRef{ServerID: c.ServerID, ID: c.configAfter(in)}); err != nil {
			return Connection{}, err
		}
	}
	if c.Source, err = c.changed(in.UpdateSource, w.Now()); err != nil {
		return Connection{}, err
	}
	var check core.Check
	if c.Source = c.tidied(&check); choosesAuth {
		return c.withAuth(&check, actor, in.AuthType.Value, config)
	}
	return c, check.Err()
}

// listOwned is a list of the caller's own things or, for an admin, of everyone's.
func listOwned[T interface{ Position() core.Position }](
	ctx context.Context, runner *core.Runner, actor core.ActorContext, op core.Operation, whose Whose, page core.PageRequest,
	fetch func(context.Context, core.UserID, core.Window) ([]T, error),
) (core.Page[T], error) {
	return core.Read(ctx, runner, actor, op, func(ctx context.Context) (core.Page[T], error) {
		owner, err := whose.owner(actor)
		if err != nil {
			return core.Page[T]{}, err
		}
		return core.Paginate(op, page, T.Position, func(window core.Window) ([]T, error) { return fetch(ctx, owner, window) })
	})
}
