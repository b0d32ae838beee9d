package toolhubstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type toolsets sealedStore

// NewToolsets returns the repository of toolsets.
func NewToolsets(db *store.DB, v *store.Vault) toolhub.ToolsetRepository {
	return toolsets{db: db, vault: v}
}

func (s toolsets) Create(ctx context.Context, toolset toolhub.Toolset) error {
	row, err := s.seal(ctx, toolset)
	if err != nil {
		return err
	}
	return createSource(ctx, s.db, toolset.Source, row)
}

func (s toolsets) Get(ctx context.Context, org core.OrgID, id toolhub.ToolsetID) (toolhub.Toolset, error) {
	return vault.One[toolsetRow](s.vault, onlyToolsets(sqldb.ByID(ctx, s.db, org, id)), toolhub.ErrToolsetNotFound)
}

func (s toolsets) GetForUpdate(ctx context.Context, org core.OrgID, id toolhub.ToolsetID) (toolhub.Toolset, error) {
	return vault.One[toolsetRow](s.vault, sqldb.Locked(onlyToolsets(sqldb.ByID(ctx, s.db, org, id))), toolhub.ErrToolsetNotFound)
}

func (s toolsets) List(ctx context.Context, org core.OrgID, owner core.UserID, window core.Window) ([]toolhub.Toolset, error) {
	return vault.All[toolsetRow](s.vault, sqldb.OldestFirst(sqldb.Matching(onlyToolsets(sqldb.InOrg(ctx, s.db, org)), "owner_id", owner), "id", window))
}

func (s toolsets) Update(ctx context.Context, toolset toolhub.Toolset) error {
	row, err := s.seal(ctx, toolset)
	if err != nil {
		return err
	}
	return updateSource(sqldb.ByID(ctx, s.db, toolset.OrgID, toolset.ID), row, "sealed_api_key")
}

func (s toolsets) Delete(ctx context.Context, toolset toolhub.Toolset) error {
	return sqldb.ByID(ctx, s.db, toolset.OrgID, toolset.ID).Delete(&toolsetRow{}).Error
}

func (s toolsets) seal(ctx context.Context, t toolhub.Toolset) (row toolsetRow, err error) {
	row = toolsetRow{Common: newSourceRow(t.Source), ID: t.ID, ToolsetType: t.Type}
	row.SealedAPIKey, err = vault.Seal(ctx, s.vault, row.cell(), t.APIKey)
	return row, err
}

func onlyToolsets(query *gorm.DB) *gorm.DB { return query.Where("toolset_type IS NOT NULL") }

type toolsetRow struct {
	Common       sourceRow `gorm:"embedded"`
	ID           toolhub.ToolsetID
	ToolsetType  toolhub.TypeName
	SealedAPIKey *string
}

func (toolsetRow) TableName() string { return sourcesTable }

func (r toolsetRow) cell() vault.Cell {
	return vault.Cell{Table: sourcesTable, Column: "sealed_api_key", OrgID: r.Common.OrgID, ID: core.ID(r.ID)}
}

func (r toolsetRow) Unseal(v *store.Vault) (toolhub.Toolset, error) {
	key, err := vault.Unseal(v, r.cell(), r.SealedAPIKey)
	return toolhub.Toolset{Source: r.Common.source(), ID: r.ID, Type: r.ToolsetType, APIKey: key}, err
}
