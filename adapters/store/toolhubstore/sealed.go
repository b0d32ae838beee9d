package toolhubstore

import (
	"context"
	"encoding/json"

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
