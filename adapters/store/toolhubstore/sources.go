package toolhubstore

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type sources sealedStore

// NewSources returns the reader of connections and toolsets with all that they depend on.
func NewSources(db *store.DB, v *store.Vault) toolhub.SourceRepository {
	return sources{db: db, vault: v}
}

func (s sources) Find(ctx context.Context, org core.OrgID, query toolhub.SourceQuery) (found toolhub.Sources, err error) {
	matching := func() *gorm.DB {
		own := sqldb.Matching(sqldb.InOrg(ctx, s.db, org), "owner_id", query.Owner)
		return sqldb.Matching(sqldb.Matching(own, "slug", query.Slug), "id", query.ID)
	}
	owners := matching().Table(sourcesTable).Select("owner_id")
	held, err := sqldb.All[grantRow](sqldb.InOrg(ctx, s.db, org).Where("user_id IN (?)", owners))
	if err != nil {
		return found, err
	}
	granted := func(user core.UserID, target toolhub.Target) bool {
		return slices.ContainsFunc(held, func(grant toolhub.Grant) bool { return grant.UserID == user && grant.Target == target })
	}
	if found.Connections, err = s.connections(ctx, org, matching().Order("id"), granted); err != nil {
		return found, err
	}
	found.Toolsets, err = s.toolsets(ctx, org, matching().Order("id"), granted)
	return found, err
}

// connections reads the servers before the configurations. Should a URL change in
// between, the old configurations are then missing rather than paired with it.
func (s sources) connections(
	ctx context.Context, org core.OrgID, query *gorm.DB, granted func(core.UserID, toolhub.Target) bool,
) (links []toolhub.LinkedConnection, _ error) {
	found, err := sqldb.All[connectionRow](onlyConnections(query))
	if len(found) == 0 {
		return nil, err
	}
	var serverIDs []toolhub.ServerID
	var configIDs []toolhub.AuthConfigID
	for _, c := range found {
		serverIDs, configIDs = append(serverIDs, c.ServerID), append(configIDs, c.AuthConfigID)
	}
	servers, err := sqldb.All[serverRow](sqldb.InOrg(ctx, s.db, org).Where("id IN ?", serverIDs))
	if err != nil {
		return nil, err
	}
	configs, err := vault.All[authConfigRow](s.vault, sqldb.InOrg(ctx, s.db, org).Where("id IN ?", configIDs))
	if err != nil {
		return nil, err
	}
	for _, c := range found {
		links = append(links, toolhub.LinkedConnection{
			Connection: c,
			Server:     firstOrZero(servers, func(server toolhub.Server) bool { return server.ID == c.ServerID }),
			Config:     firstOrZero(configs, func(config toolhub.AuthConfig) bool { return config.ID == c.AuthConfigID }),
			Granted:    granted(c.OwnerID, toolhub.Target{ServerID: c.ServerID}),
		})
	}
	return links, nil
}

func (s sources) toolsets(
	ctx context.Context, org core.OrgID, query *gorm.DB, granted func(core.UserID, toolhub.Target) bool,
) (links []toolhub.LinkedToolset, _ error) {
	found, err := vault.All[toolsetRow](s.vault, onlyToolsets(query))
	if len(found) == 0 {
		return nil, err
	}
	policies, err := sqldb.All[policyRow](sqldb.InOrg(ctx, s.db, org))
	if err != nil {
		return nil, err
	}
	for _, t := range found {
		links = append(links, toolhub.LinkedToolset{
			Toolset: t,
			Policy:  firstOrZero(policies, func(policy toolhub.Policy) bool { return policy.Type == t.Type }),
			Granted: granted(t.OwnerID, toolhub.Target{ToolsetType: t.Type}),
		})
	}
	return links, nil
}

func firstOrZero[E any](entities []E, matches func(E) bool) (entity E) {
	if i := slices.IndexFunc(entities, matches); i >= 0 {
		entity = entities[i]
	}
	return entity
}
