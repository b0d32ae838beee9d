package toolhub

import (
	"cmp"
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityConnection is a connection's type in the audit log.
const EntityConnection core.EntityType = "mcp_connection"

// ConnectionID identifies a connection.
type ConnectionID core.ID

// Connection is one member's use of a server.
type Connection struct {
	Source
	ID       ConnectionID
	ServerID ServerID
	AuthType AuthType
	// AuthConfigID is empty for AuthNone, and once the configuration has been deleted.
	AuthConfigID AuthConfigID
	// AuthorizedAt is zero unless the connection has an OAuth token.
	AuthorizedAt time.Time
}

// CreateConnection is the input of [ConnectionService.Create].
type CreateConnection struct {
	CreateSource
	ServerID ServerID
	// AuthType defaults to that of the configuration, or without one to AuthNone.
	AuthType     AuthType
	AuthConfigID AuthConfigID
}

// UpdateConnection is the input of [ConnectionService.Update].
type UpdateConnection struct {
	UpdateSource
	ID           ConnectionID
	AuthType     core.Optional[AuthType]
	AuthConfigID core.Optional[AuthConfigID]
}

// LinkedConnection is a connection with all that using it depends on.
type LinkedConnection struct {
	Connection Connection
	Server     Server
	// Config is zero if the connection has none.
	Config  AuthConfig
	Granted bool
}

// Position returns the connection's place in a list.
func (c Connection) Position() core.Position { return core.Position{ID: core.ID(c.ID)} }

// configAfter returns the configuration that an update chooses. A change of type
// alone chooses none.
func (c Connection) configAfter(in UpdateConnection) AuthConfigID {
	if core.Fold(in.AuthType.Or(c.AuthType)) != c.AuthType {
		return in.AuthConfigID.Or("")
	}
	return in.AuthConfigID.Or(c.AuthConfigID)
}

// withAuth takes a config that is zero for none, and a type that may be empty.
func (c Connection) withAuth(check *core.Check, actor core.ActorContext, asked AuthType, config AuthConfig) (Connection, error) {
	has := cmp.Or(config.Type, AuthNone)
	c.AuthType = core.OneOf(check, "auth_type", cmp.Or(asked, has), AuthTypes())
	if check.Err() == nil {
		check.That(c.AuthType == has, "auth_config_id", "must name one of the server's configurations of that auth_type, or none for none")
	}
	if config.ID != c.AuthConfigID {
		c.AuthConfigID, c.AuthorizedAt = config.ID, time.Time{}
	}
	if c.AuthType == AuthOAuth && actor.Kind == core.ActorAgent {
		return Connection{}, ErrBrowserRequired
	}
	return c, check.Err()
}

func (c Connection) snapshot() core.Snapshot {
	return c.snapshotWith(
		core.Field("server_id", c.ServerID),
		core.Field("auth_type", c.AuthType),
		core.Field("auth_config_id", c.AuthConfigID),
		core.TimeField("authorized_at", c.AuthorizedAt),
	)
}

func (c Connection) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityConnection, c.ID, action, changes).Under(EntityServer, core.ID(c.ServerID))
}

// admits says whether its owner may reach the server through it now.
func (l LinkedConnection) admits(actor core.ActorContext) error {
	switch err := l.Server.Admits(actor, l.Granted); {
	case err != nil:
		return err
	case !l.Connection.Enabled:
		return ErrConnectionDisabled
	case l.Connection.AuthType != AuthNone && l.Config.ID == "":
		return ErrAuthConfigMissing
	}
	return nil
}

// key changes whenever the server, or who it takes the connection for, may have.
func (l LinkedConnection) key() string {
	return fmt.Sprintf("%s %s %d %d %s", l.Connection.ID, l.Config.ID, l.Config.Version, l.Connection.AuthorizedAt.UnixMilli(), l.Server.URL)
}
