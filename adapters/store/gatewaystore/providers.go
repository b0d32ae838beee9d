package gatewaystore

import (
	"cmp"
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type providers struct {
	db    *store.DB
	vault *store.Vault
}

// NewProviders returns the repository of providers, which seals their keys.
func NewProviders(db *store.DB, vault *store.Vault) gateway.ProviderRepository {
	return providers{db: db, vault: vault}
}

func (s providers) Create(ctx context.Context, provider gateway.Provider) error {
	row, err := s.seal(ctx, provider)
	if err != nil {
		return err
	}
	return sqldb.OnDuplicate(sqldb.Query(ctx, s.db).Create(&row).Error, gateway.ErrProviderNameTaken)
}

func (s providers) Get(ctx context.Context, org core.OrgID, id gateway.ProviderID) (gateway.Provider, error) {
	return s.one(sqldb.ByID(ctx, s.db, org, id))
}

func (s providers) GetForUpdate(ctx context.Context, org core.OrgID, id gateway.ProviderID) (gateway.Provider, error) {
	return s.one(sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)))
}

func (s providers) List(ctx context.Context, org core.OrgID, window core.Window) ([]gateway.Provider, error) {
	return s.all(sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s providers) Update(ctx context.Context, provider gateway.Provider) error {
	row, err := s.seal(ctx, provider)
	if err != nil {
		return err
	}
	err = sqldb.Update(sqldb.ByID(ctx, s.db, provider.OrgID, provider.ID), row,
		"name", "format", "base_url", "sealed_api_key", "prefix", "models", "prices", "version", "updated_at")
	return sqldb.OnDuplicate(err, gateway.ErrProviderNameTaken)
}

func (s providers) Delete(ctx context.Context, provider gateway.Provider) error {
	return sqldb.ByID(ctx, s.db, provider.OrgID, provider.ID).Delete(&providerRow{}).Error
}

func (s providers) one(query *gorm.DB) (gateway.Provider, error) {
	found, err := s.all(query)
	if err != nil || len(found) == 0 {
		return gateway.Provider{}, cmp.Or(err, error(gateway.ErrProviderNotFound))
	}
	return found[0], nil
}

func (s providers) all(query *gorm.DB) (_ []gateway.Provider, err error) {
	var rows []providerRow
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	found := make([]gateway.Provider, len(rows))
	for i, row := range rows {
		if found[i], err = s.unseal(row); err != nil {
			return nil, err
		}
	}
	return found, nil
}

type providerRow struct {
	OrgID        core.OrgID
	ID           gateway.ProviderID
	Name         string
	Format       gateway.Format
	BaseURL      string
	SealedAPIKey *string
	Prefix       string
	Models       sqldb.List[gateway.ModelName]
	Prices       sqldb.List[priceItem]
	Version      core.Version
	CreatedAt    sqldb.Millis
	UpdatedAt    sqldb.Millis
}

type priceItem struct {
	Model      gateway.ModelName `json:"model"`
	Input      int64             `json:"input"`
	Output     int64             `json:"output"`
	CacheRead  int64             `json:"cache_read"`
	CacheWrite int64             `json:"cache_write"`
}

func (providerRow) TableName() string { return "providers" }

func (r providerRow) keyCell() vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: "sealed_api_key", OrgID: r.OrgID, ID: core.ID(r.ID)}
}

func (s providers) seal(ctx context.Context, p gateway.Provider) (row providerRow, err error) {
	row = providerRow{
		OrgID: p.OrgID, ID: p.ID, Name: p.Name, Format: p.Format, BaseURL: p.BaseURL, Prefix: p.Prefix, Models: p.Models,
		Version: p.Version, CreatedAt: sqldb.At(p.CreatedAt), UpdatedAt: sqldb.At(p.UpdatedAt),
	}
	for model, price := range p.Prices {
		row.Prices = append(row.Prices, priceItem{model, price.Input, price.Output, price.CacheRead, price.CacheWrite})
	}
	row.SealedAPIKey, err = vault.Seal(ctx, s.vault, row.keyCell(), p.APIKey)
	return row, err
}

func (s providers) unseal(r providerRow) (p gateway.Provider, err error) {
	p = gateway.Provider{
		OrgID: r.OrgID, ID: r.ID, Name: r.Name, Format: r.Format, BaseURL: r.BaseURL, Prefix: r.Prefix, Models: r.Models,
		Prices:  make(map[gateway.ModelName]gateway.Price, len(r.Prices)),
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
	for _, item := range r.Prices {
		p.Prices[item.Model] = gateway.Price{Input: item.Input, Output: item.Output, CacheRead: item.CacheRead, CacheWrite: item.CacheWrite}
	}
	p.APIKey, err = vault.Unseal(s.vault, r.keyCell(), r.SealedAPIKey)
	return p, err
}
