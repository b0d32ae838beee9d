package gatewaystore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type aliases struct{ db *store.DB }

// NewAliases returns the repository of model aliases.
func NewAliases(db *store.DB) gateway.AliasRepository { return aliases{db: db} }

func (s aliases) Create(ctx context.Context, alias gateway.Alias) error {
	return sqldb.OnDuplicate(sqldb.Query(ctx, s.db).Create(new(newAliasRow(alias))).Error, gateway.ErrAliasNameTaken)
}

func (s aliases) Get(ctx context.Context, org core.OrgID, id gateway.AliasID) (gateway.Alias, error) {
	return sqldb.One[aliasRow](sqldb.ByID(ctx, s.db, org, id), gateway.ErrAliasNotFound)
}

func (s aliases) GetForUpdate(ctx context.Context, org core.OrgID, id gateway.AliasID) (gateway.Alias, error) {
	return sqldb.One[aliasRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), gateway.ErrAliasNotFound)
}

func (s aliases) List(ctx context.Context, org core.OrgID, window core.Window) ([]gateway.Alias, error) {
	return sqldb.All[aliasRow](sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s aliases) Update(ctx context.Context, alias gateway.Alias) error {
	err := sqldb.Update(sqldb.ByID(ctx, s.db, alias.OrgID, alias.ID), newAliasRow(alias), "name", "model", "defaults", "version", "updated_at")
	return sqldb.OnDuplicate(err, gateway.ErrAliasNameTaken)
}

func (s aliases) Delete(ctx context.Context, alias gateway.Alias) error {
	return sqldb.ByID(ctx, s.db, alias.OrgID, alias.ID).Delete(&aliasRow{}).Error
}

type aliasRow struct {
	OrgID     core.OrgID
	ID        gateway.AliasID
	Name      gateway.ModelName
	Model     gateway.ModelName
	Defaults  string
	Version   core.Version
	CreatedAt sqldb.Millis
	UpdatedAt sqldb.Millis
}

func (aliasRow) TableName() string { return "model_aliases" }

func newAliasRow(a gateway.Alias) aliasRow {
	return aliasRow{
		OrgID: a.OrgID, ID: a.ID, Name: a.Name, Model: a.Model, Defaults: string(a.Defaults),
		Version: a.Version, CreatedAt: sqldb.At(a.CreatedAt), UpdatedAt: sqldb.At(a.UpdatedAt),
	}
}

func (r aliasRow) Entity() gateway.Alias {
	alias := gateway.Alias{
		OrgID: r.OrgID, ID: r.ID, Name: r.Name, Model: r.Model,
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
	if r.Defaults != "" {
		alias.Defaults = []byte(r.Defaults)
	}
	return alias
}
