package vault

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
)

const forKeyRotation sqldb.Purpose = "key_rotation"

const rotationBatchSize = 200

var findSealedColumns = map[sqldb.Dialect]string{
	sqldb.SQLite: `SELECT t.name AS "table", c.name AS "column" FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND substr(c.name, 1, 7) = 'sealed_' ORDER BY 1, 2`,
	sqldb.Postgres: `SELECT table_name AS "table", column_name AS "column" FROM information_schema.columns
		WHERE table_schema = current_schema() AND starts_with(column_name, 'sealed_') ORDER BY 1, 2`,
}

// Rotate seals every secret anew under a new master key, and then forgets the old.
// Each step leaves every secret readable, so it can be interrupted, and the next
// call finishes it. It returns how many secrets it sealed.
func Rotate(ctx context.Context, v *Vault) (resealed int, err error) {
	err = sqldb.Exclusively(ctx, v.db, func() error {
		key, err := v.beginRotation(ctx)
		if err != nil {
			return err
		}
		var columns []Cell
		if err := sqldb.Query(ctx, v.db).Raw(findSealedColumns[sqldb.DialectOf(v.db)]).Scan(&columns).Error; err != nil {
			return err
		}
		for _, column := range columns {
			count, err := v.resealColumn(ctx, column, key)
			if resealed += count; err != nil {
				return err
			}
		}
		return v.endRotation(ctx, key)
	})
	return resealed, err
}

// beginRotation returns the new key, which is in the store before the database names it.
func (v *Vault) beginRotation(ctx context.Context) (secrets.Key, error) {
	keys, needed, err := v.load(ctx)
	if err != nil {
		return secrets.Key{}, err
	}
	if len(needed) > 1 {
		return v.key(needed[0].ID)
	}
	if keys[0].ID() == needed[0].ID {
		keys = append([]secrets.Key{secrets.NewKey()}, keys...)
		if err := v.save(keys); errors.Is(err, secrets.ErrReadOnly) {
			return secrets.Key{}, errors.New("set master_key to NEW,OLD on every node and restart them, then run this again")
		} else if err != nil {
			return secrets.Key{}, err
		}
	}
	return keys[0], v.use(ctx, keys[0].ID())
}

func (v *Vault) endRotation(ctx context.Context, key secrets.Key) error {
	err := v.db.Write(ctx, core.InstallationOrgID, func(ctx context.Context) error {
		return sqldb.Query(ctx, v.db).Where("NOT in_use").Delete(&keyRow{}).Error
	})
	if err == nil {
		err = v.save([]secrets.Key{key})
	}
	if errors.Is(err, secrets.ErrReadOnly) {
		return nil
	}
	return err
}

type sealedRow struct {
	OrgID  core.OrgID
	ID     core.ID
	Sealed string
}

func (v *Vault) resealColumn(ctx context.Context, column Cell, key secrets.Key) (resealed int, err error) {
	if err := v.requirePolicy(ctx, column.Table); err != nil {
		return 0, err
	}
	for {
		stale, err := sqldb.Across(ctx, v.db, forKeyRotation, func(ctx context.Context) (rows []sealedRow, err error) {
			name := clause.Column{Name: column.Column}
			err = sqldb.Query(ctx, v.db).Raw("SELECT org_id, id, ? AS sealed FROM ? WHERE ? NOT LIKE ? LIMIT ?",
				name, clause.Table{Name: column.Table}, name, secrets.Prefix(key.ID())+"%", rotationBatchSize).Scan(&rows).Error
			return rows, err
		})
		if err != nil || len(stale) == 0 {
			return resealed, err
		}
		for _, row := range stale {
			column.OrgID, column.ID = row.OrgID, row.ID
			if err := v.reseal(ctx, column, row.Sealed, key); err != nil {
				return resealed, err
			}
			resealed++
		}
	}
}

// reseal leaves alone a value that a server has replaced meanwhile.
func (v *Vault) reseal(ctx context.Context, cell Cell, old string, key secrets.Key) error {
	secret, err := Unseal(v, cell, &old)
	if err != nil {
		return err
	}
	sealed, err := key.Seal(cell.binding(), secret)
	if err != nil {
		return err
	}
	return v.db.Write(ctx, cell.OrgID, func(ctx context.Context) error {
		return sqldb.ByID(ctx, v.db, cell.OrgID, cell.ID).Table(cell.Table).
			Where(clause.Eq{Column: cell.Column, Value: old}).UpdateColumn(cell.Column, sealed).Error
	})
}

// requirePolicy keeps a rotation from taking a table whose rows it cannot see for
// an empty one, and so dropping the key that they need.
func (v *Vault) requirePolicy(ctx context.Context, table string) error {
	if sqldb.DialectOf(v.db) != sqldb.Postgres {
		return nil
	}
	open, err := sqldb.Exists(ctx, v.db, "SELECT 1 FROM pg_policies WHERE schemaname = current_schema() AND tablename = ? AND policyname = 'for_key_rotation'", table)
	if err == nil && !open {
		err = fmt.Errorf("the table %s holds secrets but does not allow key rotation", table)
	}
	return err
}
