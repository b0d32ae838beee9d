package toolhubstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type connections struct{ db *store.DB }

// NewConnections returns the repository of connections.
func NewConnections(db *store.DB) toolhub.ConnectionRepository { return connections{db: db} }

func (s connections) Create(ctx context.Context, connection toolhub.Connection) error {
	return createSource(ctx, s.db, connection.Source, newConnectionRow(connection))
}

func (s connections) Get(ctx context.Context, org core.OrgID, id toolhub.ConnectionID) (toolhub.Connection, error) {
	return sqldb.One[connectionRow](onlyConnections(sqldb.ByID(ctx, s.db, org, id)), toolhub.ErrConnectionNotFound)
}

func (s connections) GetForUpdate(ctx context.Context, org core.OrgID, id toolhub.ConnectionID) (toolhub.Connection, error) {
	return sqldb.One[connectionRow](sqldb.Locked(onlyConnections(sqldb.ByID(ctx, s.db, org, id))), toolhub.ErrConnectionNotFound)
}

func (s connections) List(ctx context.Context, org core.OrgID, owner core.UserID, window core.Window) ([]toolhub.Connection, error) {
	return sqldb.All[connectionRow](sqldb.OldestFirst(sqldb.Matching(onlyConnections(sqldb.InOrg(ctx, s.db, org)), "owner_id", owner), "id", window))
}

func (s connections) Update(ctx context.Context, connection toolhub.Connection) error {
	return updateSource(sqldb.ByID(ctx, s.db, connection.OrgID, connection.ID), newConnectionRow(connection), "auth_type", "auth_config_id")
}

func (s connections) Disconnect(ctx context.Context, connection toolhub.Connection) error {
	if err := sqldb.ByID(ctx, s.db, connection.OrgID, connection.ID).Delete(&authorizationRow{}).Error; err != nil {
		return err
	}
	return sqldb.ByID(ctx, s.db, connection.OrgID, connection.ID).Delete(&tokenRow{}).Error
}

func (s connections) Delete(ctx context.Context, connection toolhub.Connection) error {
	return sqldb.ByID(ctx, s.db, connection.OrgID, connection.ID).Delete(&connectionRow{}).Error
}

func onlyConnections(query *gorm.DB) *gorm.DB {
	return query.Where("server_id IS NOT NULL").Select(`tool_sources.*,
		(SELECT t.authorized_at FROM mcp_tokens t WHERE t.org_id = tool_sources.org_id AND t.id = tool_sources.id) AS authorized_at`)
}

type connectionRow struct {
	Common       sourceRow `gorm:"embedded"`
	ID           toolhub.ConnectionID
	ServerID     toolhub.ServerID
	AuthType     toolhub.AuthType
	AuthConfigID *toolhub.AuthConfigID
	AuthorizedAt *sqldb.Millis `gorm:"->"`
}

func (connectionRow) TableName() string { return sourcesTable }

func newConnectionRow(c toolhub.Connection) connectionRow {
	return connectionRow{Common: newSourceRow(c.Source), ID: c.ID, ServerID: c.ServerID, AuthType: c.AuthType, AuthConfigID: sqldb.NullIfZero(c.AuthConfigID)}
}

func (r connectionRow) Entity() toolhub.Connection {
	return toolhub.Connection{
		Source: r.Common.source(), ID: r.ID, ServerID: r.ServerID, AuthType: r.AuthType,
		AuthConfigID: sqldb.OrZero(r.AuthConfigID), AuthorizedAt: sqldb.OrZero(r.AuthorizedAt).Time(),
	}
}
