package vault

import "gorm.io/gorm"

// Row is a table's row that, with the vault, can become the entity E.
type Row[E any] interface {
	Unseal(v *Vault) (E, error)
}

// All is [sqldb.All] for rows with secrets.
func All[R Row[E], E any](v *Vault, query *gorm.DB) (entities []E, err error) {
	var rows []R
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	entities = make([]E, len(rows))
	for i, row := range rows {
		if entities[i], err = row.Unseal(v); err != nil {
			return nil, err
		}
	}
	return entities, nil
}

// One is [sqldb.One] for a row with secrets.
func One[R Row[E], E any](v *Vault, query *gorm.DB, notFound error) (none E, _ error) {
	entities, err := All[R](v, query.Limit(1))
	switch {
	case err != nil:
		return none, err
	case len(entities) == 0:
		return none, notFound
	}
	return entities[0], nil
}
