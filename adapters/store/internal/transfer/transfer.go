// Package transfer copies an SQLite database into a PostgreSQL one of the same
// schema version. It finds the tables in the schema, so a new one needs no change here.
package transfer

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
)

// findGuards lists what would hinder a bulk copy, as statements to lift it and to put it back.
// Row-level security would hide rows from the counts, and foreign keys would
// dictate an order. Adding a key back checks every row, so those come first.
const findGuards = `
	SELECT 1, format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
		format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(c.oid))
	FROM pg_constraint c JOIN pg_class t ON t.oid = conrelid
	WHERE contype = 'f' AND relname = ANY($1) AND pg_table_is_visible(t.oid)
	UNION ALL
	SELECT 2, format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', oid::regclass), format('ALTER TABLE %s FORCE ROW LEVEL SECURITY', oid::regclass)
	FROM pg_class WHERE relforcerowsecurity AND relname = ANY($1) AND pg_table_is_visible(oid)
	ORDER BY 1`

// Copy fills an empty target in one transaction, so that nobody sees it half full or
// unguarded. Nothing may write to the source meanwhile. It returns each table's count of rows.
func Copy(ctx context.Context, source, target *sqldb.DB) (map[string]int64, error) {
	names, err := tableNames(ctx, source)
	if err != nil {
		return nil, err
	}
	counts := map[string]int64{}
	err = sqldb.InNativeTransaction(ctx, target, func(tx pgx.Tx) error {
		putBack, err := liftGuards(ctx, tx, names)
		if err != nil {
			return err
		}
		tables := make([]table, len(names))
		for i, name := range names {
			if tables[i], err = describe(ctx, tx, name); err != nil {
				return err
			}
			if err := tables[i].requireEmpty(ctx, tx); err != nil {
				return err
			}
		}
		for _, t := range tables {
			if counts[t.name], err = t.copy(ctx, source, tx); err != nil {
				return fmt.Errorf("copy the table %s: %w", t.name, err)
			}
		}
		_, err = tx.Exec(ctx, putBack)
		return err
	})
	if err != nil {
		return nil, err
	}
	return counts, nil
}

// liftGuards locks the tables, and returns the statements that undo what else it did.
func liftGuards(ctx context.Context, tx pgx.Tx, names []string) (putBack string, err error) {
	if _, err := tx.Exec(ctx, "LOCK TABLE "+quoteAll("", names)); err != nil {
		return "", err
	}
	rows, err := tx.Query(ctx, findGuards, names)
	if err != nil {
		return "", err
	}
	var lifts, restores []string
	var lift, restore string
	if _, err := pgx.ForEachRow(rows, []any{nil, &lift, &restore}, func() error {
		lifts, restores = append(lifts, lift), append(restores, restore)
		return nil
	}); err != nil {
		return "", err
	}
	_, err = tx.Exec(ctx, strings.Join(lifts, ";"))
	return strings.Join(restores, ";"), err
}

func quote(name string) string { return pgx.Identifier{name}.Sanitize() }

func quoteAll(prefix string, names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = prefix + quote(name)
	}
	return strings.Join(quoted, ", ")
}
