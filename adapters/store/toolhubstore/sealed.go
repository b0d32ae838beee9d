package toolhubstore

import (
	"context"
	"encoding/json"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
)

// sealedStore is what every repository with secrets is made of.
type sealedStore struct {
	db    *store.DB
	vault *store.Vault
}

// sealedRow is a table's row that, with the vault, can become the entity E.
type sealedRow[E any] interface {
	unseal(v *store.Vault) (E, error)
}

// unsealAll is [sqldb.All] for rows with secrets.
func unsealAll[R sealedRow[E], E any](v *store.Vault, query *gorm.DB) (entities []E, err error) {
	var rows []R
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	entities = make([]E, len(rows))
	for i, row := range rows {
		if entities[i], err = row.unseal(v); err != nil {
			return nil, err
		}
	}
	return entities, nil
}

// unsealOne is [sqldb.One] for a row with secrets.
func unsealOne[R sealedRow[E], E any](v *store.Vault, query *gorm.DB, notFound error) (none E, _ error) {
	entities, err := unsealAll[R](v, query.Limit(1))
	switch {
	case err != nil:
		return none, err
	case len(entities) == 0:
		return none, notFound
	}
	return entities[0], nil
}

// sealJSON seals several values in one column. None may be a [core.Secret], which
// encodes as a mask.
func sealJSON[T any](ctx context.Context, v *store.Vault, cell vault.Cell, value T) (*string, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	return vault.Seal(ctx, v, cell, core.Secret(encoded))
}

func unsealJSON[T any](v *store.Vault, cell vault.Cell, column *string) (value T, err error) {
	encoded, err := vault.Unseal(v, cell, column)
	if err == nil && encoded != "" {
		err = json.Unmarshal([]byte(encoded), &value)
	}
	return value, err
}

// upsert stores a row in place of any with its org and ID.
func upsert[R any](ctx context.Context, db *store.DB, row R) error {
	key := []clause.Column{{Name: "org_id"}, {Name: "id"}}
	return sqldb.Query(ctx, db).Clauses(clause.OnConflict{Columns: key, UpdateAll: true}).Create(&row).Error
}
