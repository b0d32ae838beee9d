package sqldb

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Statement is fixed SQL that goes round GORM, which would take as long to build it as
// SQLite takes to run it. It is for what nearly every request runs.
type Statement struct{ sqlite, postgres string }

// NewStatement takes SQL in which every question mark is a parameter.
func NewStatement(text string) Statement {
	parts := strings.Split(text, "?")
	for i := 1; i < len(parts); i++ {
		parts[i] = "$" + strconv.Itoa(i) + parts[i]
	}
	return Statement{sqlite: text, postgres: strings.Join(parts, "")}
}

func (s Statement) text(db *DB) string {
	if DialectOf(db) == SQLite {
		return s.sqlite
	}
	return s.postgres
}

// Exec runs the statement.
func (s Statement) Exec(ctx context.Context, db *DB, args ...any) error {
	_, err := router{db.engine}.ExecContext(ctx, s.text(db), args...)
	return err
}

// With returns the statement as a query for [Scan].
func (s Statement) With(ctx context.Context, db *DB, args ...any) Selection {
	return selection(func() (*sql.Rows, error) { return router{db.engine}.QueryContext(ctx, s.text(db), args...) })
}

type selection func() (*sql.Rows, error)

func (s selection) Rows() (*sql.Rows, error) { return s() }

// insertBatchSize keeps an insert within PostgreSQL's limit on parameters.
const insertBatchSize = 250

// Insert stores any number of rows, every column of each.
func Insert[R any](ctx context.Context, db *DB, rows ...R) error {
	// On PostgreSQL it is round trips that cost.
	if len(rows) > 1 && DialectOf(db) == Postgres {
		return insertInBatches(ctx, db, rows)
	}
	insert, err := insertOf[R](db)
	for i := 0; i < len(rows) && err == nil; i++ {
		row, args := reflect.ValueOf(&rows[i]).Elem(), make([]any, len(insert.fields))
		for column, field := range insert.fields {
			args[column] = argumentOf(row.FieldByIndex(field))
		}
		err = insert.Exec(ctx, db, args...)
	}
	return err
}

// argumentOf spares database/sql its slow way with named types and pointers.
func argumentOf(field reflect.Value) any {
	if field.Kind() == reflect.Pointer && field.IsNil() {
		return nil
	}
	if valuer, converts := reflect.TypeAssert[driver.Valuer](field); converts {
		return valuer
	}
	switch field = reflect.Indirect(field); {
	case field.Kind() == reflect.String:
		return field.String()
	case field.CanInt():
		return field.Int()
	}
	return field.Interface()
}

// InsertNew stores those of the rows whose key is not taken.
func InsertNew[R any](ctx context.Context, db *DB, rows ...R) error {
	return insertInBatches(ctx, db, rows, clause.OnConflict{DoNothing: true})
}

func insertInBatches[R any](ctx context.Context, db *DB, rows []R, clauses ...clause.Expression) error {
	for batch := range slices.Chunk(rows, insertBatchSize) {
		if err := Query(ctx, db).Clauses(clauses...).Create(&batch).Error; err != nil {
			return err
		}
	}
	return nil
}

type rowInsert struct {
	Statement
	fields [][]int
}

// rowInserts holds a *rowInsert by the type of its row.
var rowInserts sync.Map

func insertOf[R any](db *DB) (*rowInsert, error) {
	cached, _ := rowInserts.Load(reflect.TypeFor[R]())
	if insert, known := cached.(*rowInsert); known {
		return insert, nil
	}
	parsed := gorm.Statement{DB: db.orm}
	if err := parsed.Parse(new(R)); err != nil {
		return nil, err
	}
	columns := parsed.Schema.DBNames
	insert := &rowInsert{Statement: NewStatement(fmt.Sprintf(`INSERT INTO %s ("%s") VALUES (?%s)`,
		parsed.Table, strings.Join(columns, `", "`), strings.Repeat(", ?", len(columns)-1)))}
	for _, column := range columns {
		insert.fields = append(insert.fields, parsed.Schema.FieldsByDBName[column].StructField.Index)
	}
	rowInserts.Store(reflect.TypeFor[R](), insert)
	return insert, nil
}
