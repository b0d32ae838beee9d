package gatewaystore

import (
	"context"
	"database/sql"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const cachedOrgs = 256

// Every call makes this query, so it is one, written and read by hand. Its rows are
// of four kinds, which the first column tells apart.
const findRoutes = `SELECT 'provider', id, '', version FROM providers WHERE org_id = ?
	UNION ALL SELECT 'budget', '', '', 0 FROM budgets WHERE org_id = ? AND user_id IN ('', ?)
	UNION ALL SELECT 'cap', ticket_id, '', 0 FROM credential_caps WHERE org_id = ? AND credential_id = ?
	UNION ALL SELECT 'alias', model, defaults, 0 FROM model_aliases WHERE org_id = ? AND name = ?`

type routes struct {
	providers providers
	// decoded spares a call the unsealing of keys and the parsing of model lists. It is
	// used only while its versions are those in the database, so it is never stale.
	decoded *lru.Cache[core.OrgID, []gateway.Provider]
}

// NewRoutes returns the lookup that every call begins with.
func NewRoutes(db *store.DB, vault *store.Vault) (gateway.RouteRepository, error) {
	decoded, err := lru.New[core.OrgID, []gateway.Provider](cachedOrgs)
	return routes{providers: providers{db: db, vault: vault}, decoded: decoded}, err
}

type routeRow struct {
	kind, key, text string
	version         int64
}

func (s routes) Find(ctx context.Context, payer gateway.Payer, name gateway.ModelName) (found gateway.Routes, err error) {
	db, org := s.providers.db, string(payer.OrgID)
	query := sqldb.Query(ctx, db).Raw(findRoutes, org, org, string(payer.UserID), org, string(payer.CredentialID), org, string(name))
	rows, err := sqldb.Scan(query, func(rows *sql.Rows) (r routeRow, err error) {
		err = rows.Scan(&r.kind, &r.key, &r.text, &r.version)
		return r, err
	})
	if err != nil {
		return found, err
	}
	versions := map[gateway.ProviderID]core.Version{}
	for _, row := range rows {
		switch row.kind {
		case "provider":
			versions[gateway.ProviderID(row.key)] = core.Version(row.version)
		case "budget":
			found.Limited = true
		case "cap":
			found.Limited, found.TicketID = true, gateway.TicketID(row.key)
		case "alias":
			found.Aliases = append(found.Aliases, aliasRow{Name: name, Model: gateway.ModelName(row.key), Defaults: row.text}.Entity())
		}
	}
	if found.Providers, err = s.current(ctx, payer.OrgID, versions); err == nil && name == "" {
		found.Aliases, err = sqldb.All[aliasRow](sqldb.InOrg(ctx, db, payer.OrgID).Order("id"))
	}
	return found, err
}

func (s routes) current(ctx context.Context, org core.OrgID, versions map[gateway.ProviderID]core.Version) ([]gateway.Provider, error) {
	known, _ := s.decoded.Get(org)
	if len(known) == len(versions) && !slices.ContainsFunc(known, func(p gateway.Provider) bool { return versions[p.ID] != p.Version }) {
		return known, nil
	}
	fresh, err := s.providers.all(sqldb.InOrg(ctx, s.providers.db, org).Order("id"))
	if err == nil {
		s.decoded.Add(org, fresh)
	}
	return fresh, err
}
