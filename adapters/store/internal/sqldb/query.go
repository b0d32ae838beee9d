package sqldb

import (
	"context"
	"database/sql"
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/core"
)

// Row is a table's row that can become the entity E.
type Row[E any] interface {
	Entity() E
}

// InOrg starts a statement on the rows of one org.
func InOrg(ctx context.Context, db *DB, org core.OrgID) *gorm.DB {
	return Query(ctx, db).Where(Expr("org_id = ?", org))
}

// ByID starts a statement on one row of one org.
func ByID[I ~string](ctx context.Context, db *DB, org core.OrgID, id I) *gorm.DB {
	return InOrg(ctx, db, org).Where(Expr("id = ?", id))
}

// InReach starts a statement on the rows that a caller can see. projectColumn
// holds the project to which a row belongs.
func InReach(ctx context.Context, db *DB, reach core.Reach, projectColumn string) *gorm.DB {
	query := InOrg(ctx, db, reach.OrgID())
	if projects, limited := reach.Projects().Limit(); limited {
		query = query.Where(projectColumn+" IN ?", projects)
	}
	return query
}

// Expr is a condition that GORM need not examine first, for the busiest queries.
func Expr[T any](condition string, value T) clause.Expr {
	return clause.Expr{SQL: condition, Vars: []any{value}}
}

// Matching narrows a query by a column, unless value is zero.
func Matching[T comparable](query *gorm.DB, column string, value T) *gorm.DB {
	var zero T
	if value == zero {
		return query
	}
	return query.Where(Expr(column+" = ?", value))
}

// Locked keeps other writers from the selected rows until the transaction ends.
// Rows that refer to them can still be added. SQLite's one writer needs no lock.
func Locked(query *gorm.DB) *gorm.DB {
	return query.Clauses(clause.Locking{Strength: "NO KEY UPDATE"})
}

// LockName keeps other writers who ask for the same name waiting until the
// transaction ends, for an invariant that no one row holds.
func LockName(ctx context.Context, db *DB, name string) error {
	if DialectOf(db) == SQLite {
		return nil
	}
	return Query(ctx, db).Exec("SELECT pg_advisory_xact_lock(hashtextextended(?, 0))", name).Error
}

// Exists reports whether a query finds any row.
func Exists(ctx context.Context, db *DB, query string, args ...any) (found bool, err error) {
	err = Query(ctx, db).Raw("SELECT EXISTS ("+query+")", args...).Scan(&found).Error
	return found, err
}

// NewestFirst selects a window of a list in descending order of an ID column.
func NewestFirst(query *gorm.DB, idColumn string, window core.Window) *gorm.DB {
	if window.After.ID != "" {
		query = query.Where(Expr(idColumn+" < ?", window.After.ID))
	}
	return query.Order(idColumn + " DESC").Limit(window.Size)
}

// OldestFirst selects a window of a list in ascending order of an ID column.
func OldestFirst(query *gorm.DB, idColumn string, window core.Window) *gorm.DB {
	if window.After.ID != "" {
		query = query.Where(Expr(idColumn+" > ?", window.After.ID))
	}
	return query.Order(idColumn).Limit(window.Size)
}

// HighestFirst selects a window of a list in descending order of a rank, then of an ID.
func HighestFirst(query *gorm.DB, rankColumn, idColumn string, window core.Window) *gorm.DB {
	if window.After.ID != "" {
		query = query.Where("("+rankColumn+", "+idColumn+") < (?, ?)", window.After.Rank, window.After.ID)
	}
	return query.Order(rankColumn + " DESC, " + idColumn + " DESC").Limit(window.Size)
}

// All runs a query for rows of type R.
func All[R Row[E], E any](query *gorm.DB) ([]E, error) {
	var rows []R
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	entities := make([]E, len(rows))
	for i, row := range rows {
		entities[i] = row.Entity()
	}
	return entities, nil
}

// One runs a query for one row of type R, and fails with notFound if there is none.
func One[R Row[E], E any](query *gorm.DB, notFound error) (E, error) {
	entities, err := All[R](query.Limit(1))
	return first(entities, err, notFound)
}

// Selection is a query that is ready to run: GORM's, or a [Statement] with its arguments.
type Selection interface {
	Rows() (*sql.Rows, error)
}

// Scan runs a query and reads its rows by hand, which the busiest queries do to
// spare themselves GORM's reflection.
func Scan[E any](query Selection, scan func(*sql.Rows) (E, error)) (entities []E, err error) {
	rows, err := query.Rows()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		entity, err := scan(rows)
		if err != nil {
			return nil, err
		}
		entities = append(entities, entity)
	}
	return entities, rows.Err()
}

// ScanOne is [Scan] for a query that finds one row, or fails with notFound.
func ScanOne[E any](query Selection, notFound error, scan func(*sql.Rows) (E, error)) (E, error) {
	entities, err := Scan(query, scan)
	return first(entities, err, notFound)
}

// Value is the scan for a query of one column.
func Value[T any](rows *sql.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

// Columns says what a query for [Scan] selects, and from where.
func Columns(query *gorm.DB, table, columns string) *gorm.DB {
	query.Statement.Table = table
	return query.Clauses(clause.Select{Expression: clause.Expr{SQL: columns}})
}

func first[E any](entities []E, err, notFound error) (none E, _ error) {
	switch {
	case err != nil:
		return none, err
	case len(entities) == 0:
		return none, notFound
	}
	return entities[0], nil
}

// Update stores the named columns of row in the rows that query selects.
func Update[R any](query *gorm.DB, row R, columns ...string) error {
	return query.Model(&row).Select(columns).UpdateColumns(&row).Error
}

// Upsert inserts row or, if one has the same key already, stores the named columns in that.
func Upsert[R any](query *gorm.DB, row R, key []string, columns ...string) error {
	conflict := clause.OnConflict{DoUpdates: clause.AssignmentColumns(columns)}
	for _, name := range key {
		conflict.Columns = append(conflict.Columns, clause.Column{Name: name})
	}
	return query.Clauses(conflict).Create(&row).Error
}

// Count returns how many rows a statement touched.
func Count(result *gorm.DB) (int, error) { return int(result.RowsAffected), result.Error }

// Affected returns a statement's error, or none if it touched no row.
func Affected(result *gorm.DB, none error) error {
	if result.Error == nil && result.RowsAffected == 0 {
		return none
	}
	return result.Error
}
