// Package vault seals the secrets that repositories store.
//
// A secret's column is named sealed_*, in a table keyed by org_id and id. That is
// how a rotation finds it. On PostgreSQL the table must CALL allow_key_rotation.
package vault

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
)

// Cell is where one secret is stored, to which its ciphertext is bound.
type Cell struct {
	Table  string
	Column string
	OrgID  core.OrgID
	ID     core.ID
}

func (c Cell) binding() string { return fmt.Sprintf("%s.%s %s %s", c.Table, c.Column, c.OrgID, c.ID) }

// Vault seals secrets with an installation's master key.
type Vault struct {
	db    *sqldb.DB
	store secrets.KeyStore
	keys  atomic.Pointer[[]secrets.Key]
}

type keyRow struct {
	ID    secrets.KeyID
	InUse bool
}

func (keyRow) TableName() string { return "master_keys" }

// Open loads the master key, and makes one for a database that has never had one.
// It fails, changing nothing, if the store lacks a key that the database needs.
func Open(ctx context.Context, db *sqldb.DB, store secrets.KeyStore) (*Vault, error) {
	v := &Vault{db: db, store: store}
	return v, sqldb.Exclusively(ctx, db, func() error {
		keys, needed, err := v.load(ctx)
		if err != nil || len(needed) > 0 {
			return err
		}
		if len(keys) == 0 {
			keys = []secrets.Key{secrets.NewKey()}
			if err := v.save(keys); err != nil {
				return err
			}
		}
		return v.use(ctx, keys[0].ID())
	})
}

// NeededKeys returns the fingerprints of the master keys that a database's secrets need.
func NeededKeys(ctx context.Context, db *sqldb.DB) (ids []secrets.KeyID, err error) {
	err = sqldb.Query(ctx, db).Model(&keyRow{}).Order("in_use DESC").Pluck("id", &ids).Error
	return ids, err
}

// Seal returns the column's value for a secret, which is NULL for none. Call it
// in the transaction that stores the value.
func Seal(ctx context.Context, v *Vault, cell Cell, secret core.Secret) (*string, error) {
	if secret == "" {
		return nil, nil
	}
	// The lock makes a rotation wait for this transaction, and so find what it stores.
	// One that waited for a rotation instead finds no row at first.
	var inUse []keyRow
	for attempt := 0; len(inUse) == 0 && attempt < 2; attempt++ {
		if err := sqldb.Query(ctx, v.db).Clauses(clause.Locking{Strength: "SHARE"}).Where("in_use").Find(&inUse).Error; err != nil {
			return nil, err
		}
	}
	if len(inUse) == 0 {
		return nil, errors.New("the database names no master key")
	}
	key, err := v.key(inUse[0].ID)
	if err != nil {
		return nil, err
	}
	sealed, err := key.Seal(cell.binding(), secret)
	return &sealed, err
}

// Unseal undoes [Seal].
func Unseal(v *Vault, cell Cell, column *string) (core.Secret, error) {
	if column == nil {
		return "", nil
	}
	key, err := v.key(secrets.SealedWith(*column))
	if err != nil {
		return "", err
	}
	secret, err := key.Open(cell.binding(), *column)
	if err != nil {
		return "", fmt.Errorf("open %s: %w", cell.binding(), err)
	}
	return secret, nil
}

// key looks in the store again for a key that it has not seen, which is how a
// running server follows a rotation.
func (v *Vault) key(id secrets.KeyID) (secrets.Key, error) {
	if key, found := find(*v.keys.Load(), id); found {
		return key, nil
	}
	keys, err := v.reload()
	if key, found := find(keys, id); found || err != nil {
		return key, err
	}
	return secrets.Key{}, v.lacks(keys, id)
}

// load returns the store's keys and those that the database needs, which are all among them.
func (v *Vault) load(ctx context.Context) (keys []secrets.Key, needed []keyRow, err error) {
	if keys, err = v.reload(); err != nil {
		return nil, nil, err
	}
	if err := sqldb.Query(ctx, v.db).Order("in_use DESC").Find(&needed).Error; err != nil {
		return nil, nil, err
	}
	for _, row := range needed {
		if _, found := find(keys, row.ID); !found {
			return nil, nil, v.lacks(keys, row.ID)
		}
	}
	return keys, needed, nil
}

func (v *Vault) reload() ([]secrets.Key, error) {
	keys, err := v.store.Load()
	if err != nil {
		return nil, fmt.Errorf("read the master key from %s: %w", v.store, err)
	}
	v.keys.Store(&keys)
	return keys, nil
}

func (v *Vault) save(keys []secrets.Key) error {
	if err := v.store.Save(keys); err != nil {
		return fmt.Errorf("keep the master key in %s: %w", v.store, err)
	}
	v.keys.Store(&keys)
	return nil
}

// use makes a key the one that seals new secrets.
func (v *Vault) use(ctx context.Context, id secrets.KeyID) error {
	return v.db.Write(ctx, core.InstallationOrgID, func(ctx context.Context) error {
		if err := sqldb.Query(ctx, v.db).Exec("UPDATE master_keys SET in_use = false").Error; err != nil {
			return err
		}
		return sqldb.Query(ctx, v.db).Create(&keyRow{ID: id, InUse: true}).Error
	})
}

func (v *Vault) lacks(keys []secrets.Key, id secrets.KeyID) error {
	holds := "a different one"
	if len(keys) == 0 {
		holds = "none"
	}
	return fmt.Errorf("this database's secrets need the master key with fingerprint %s, but %s holds %s; "+
		"put that key back, or give it in the setting master_key", id, v.store, holds)
}

func find(keys []secrets.Key, id secrets.KeyID) (secrets.Key, bool) {
	for _, key := range keys {
		if key.ID() == id {
			return key, true
		}
	}
	return secrets.Key{}, false
}
