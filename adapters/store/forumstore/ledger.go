package forumstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

type ledger struct{ db *store.DB }

// NewLedger returns the repository of the ledger.
func NewLedger(db *store.DB) forum.LedgerRepository { return ledger{db: db} }

func (s ledger) BalanceForUpdate(ctx context.Context, org core.OrgID, user core.UserID) (forum.Balance, error) {
	profile, err := sqldb.One[profileRow](sqldb.Locked(ofMember(ctx, s.db, org, user)), forum.ErrMemberNotFound)
	return profile.Balance, err
}

func (s ledger) Append(ctx context.Context, e forum.LedgerEntry) error {
	const move = "UPDATE forum_profiles SET karma = karma + ?, credits = credits + ? WHERE org_id = ? AND user_id = ?"
	if err := sqldb.Query(ctx, s.db).Exec(move, e.Change.Karma, e.Change.Credits, e.OrgID, e.UserID).Error; err != nil {
		return err
	}
	return sqldb.Query(ctx, s.db).Create(new(newEntryRow(e))).Error
}

func (s ledger) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]forum.LedgerEntry, error) {
	return sqldb.All[entryRow](sqldb.NewestFirst(ofMember(ctx, s.db, org, user), "id", window))
}

type entryRow struct {
	OrgID       core.OrgID
	ID          core.ID
	UserID      core.UserID
	Reason      forum.LedgerReason
	Karma       int
	Credits     int
	SubjectType *core.EntityType
	SubjectID   *core.ID
	CreatedAt   sqldb.Millis
}

func (entryRow) TableName() string { return "forum_ledger" }

func newEntryRow(e forum.LedgerEntry) entryRow {
	return entryRow{
		OrgID:       e.OrgID,
		ID:          e.ID,
		UserID:      e.UserID,
		Reason:      e.Reason,
		Karma:       e.Change.Karma,
		Credits:     e.Change.Credits,
		SubjectType: sqldb.NullIfZero(e.Subject.Type),
		SubjectID:   sqldb.NullIfZero(e.Subject.ID),
		CreatedAt:   sqldb.At(e.CreatedAt),
	}
}

func (r entryRow) Entity() forum.LedgerEntry {
	return forum.LedgerEntry{
		OrgID:     r.OrgID,
		ID:        r.ID,
		UserID:    r.UserID,
		Reason:    r.Reason,
		Change:    forum.Balance{Karma: r.Karma, Credits: r.Credits},
		Subject:   forum.Subject{Type: sqldb.OrZero(r.SubjectType), ID: sqldb.OrZero(r.SubjectID)},
		CreatedAt: r.CreatedAt.Time(),
	}
}
