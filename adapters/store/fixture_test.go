package store_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

func TestMain(m *testing.M) { storetest.Main(m) }

var opAddNote = core.NewOperation("add-note", core.RoleMember, core.ScopeTrackerWrite)

func newRunner(db *store.DB) *core.Runner {
	return core.NewRunner(core.RunnerDeps{
		Transactor: db, AuditLog: store.NewAuditLog(db), Receipts: store.NewReceipts(db),
		Clock: system.NewClock(), IDs: system.NewIDs(),
	})
}

func exec(ctx context.Context, db *store.DB, statement string, args ...any) error {
	return sqldb.Query(ctx, db).Exec(statement, args...).Error
}

func column(ctx context.Context, db *store.DB, query string, args ...any) (values []string, err error) {
	err = sqldb.Query(ctx, db).Raw(query, args...).Scan(&values).Error
	return values, err
}

// addNote stores a row for tests that care only whether it is there. It borrows
// the table of receipts.
func addNote(ctx context.Context, org storetest.Org, text string) error {
	return exec(ctx, org.DB, "INSERT INTO receipts VALUES (?, '', 'note', ?, '', '', 0)", org.ID, text)
}

func notes(ctx context.Context, org storetest.Org) ([]string, error) {
	return column(ctx, org.DB, "SELECT idempotency_key FROM receipts WHERE org_id = ? AND operation = 'note' ORDER BY 1", org.ID)
}

func wantNotes(t *testing.T, org storetest.Org, want ...string) {
	t.Helper()
	got, err := storetest.Read(org, func(ctx context.Context) ([]string, error) { return notes(ctx, org) })
	storetest.Must(t, err)
	storetest.WantEqual(t, got, want)
}

func wantRefused(t *testing.T, what string, err error) {
	t.Helper()
	if err == nil {
		t.Errorf("%s was not refused", what)
	}
}
