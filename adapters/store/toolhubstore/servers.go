package toolhubstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type servers struct{ db *store.DB }

// NewServers returns the repository of MCP servers.
func NewServers(db *store.DB) toolhub.ServerRepository { return servers{db: db} }

func (s servers) Create(ctx context.Context, server toolhub.Server) error {
	return sqldb.Query(ctx, s.db).Create(new(newServerRow(server))).Error
}

func (s servers) Get(ctx context.Context, org core.OrgID, id toolhub.ServerID) (toolhub.Server, error) {
	return sqldb.One[serverRow](sqldb.ByID(ctx, s.db, org, id), toolhub.ErrServerNotFound)
}

func (s servers) GetForUpdate(ctx context.Context, org core.OrgID, id toolhub.ServerID) (toolhub.Server, error) {
	return sqldb.One[serverRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), toolhub.ErrServerNotFound)
}

func (s servers) List(ctx context.Context, org core.OrgID, window core.Window) ([]toolhub.Server, error) {
	return sqldb.All[serverRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s servers) Update(ctx context.Context, server toolhub.Server) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, server.OrgID, server.ID), newServerRow(server),
		"name", "description", "url", "enabled", "restricted", "version", "updated_at")
}

func (s servers) Delete(ctx context.Context, server toolhub.Server) error {
	return sqldb.ByID(ctx, s.db, server.OrgID, server.ID).Delete(&serverRow{}).Error
}

type serverRow struct {
	OrgID       core.OrgID
	ID          toolhub.ServerID
	Name        string
	Description string
	URL         string
	Enabled     bool
	Restricted  bool
	Version     core.Version
	CreatedAt   sqldb.Millis
	UpdatedAt   sqldb.Millis
}

func (serverRow) TableName() string { return "mcp_servers" }

func newServerRow(s toolhub.Server) serverRow {
	return serverRow{
		OrgID: s.OrgID, ID: s.ID, Name: s.Name, Description: s.Description, URL: s.URL, Enabled: s.Enabled, Restricted: s.Restricted,
		Version: s.Version, CreatedAt: sqldb.At(s.CreatedAt), UpdatedAt: sqldb.At(s.UpdatedAt),
	}
}

func (r serverRow) Entity() toolhub.Server {
	return toolhub.Server{
		OrgID: r.OrgID, ID: r.ID, Name: r.Name, Description: r.Description, URL: r.URL, Enabled: r.Enabled, Restricted: r.Restricted,
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
}
