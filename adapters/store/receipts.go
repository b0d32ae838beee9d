package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
)

const forReceiptSweep sqldb.Purpose = "receipt_sweep"

type receipts struct{ db *DB }

// NewReceipts returns the repository behind idempotency keys.
func NewReceipts(db *DB) core.ReceiptRepository { return receipts{db: db} }

func (s receipts) Reserve(ctx context.Context, receipt core.Receipt) (core.Receipt, bool, error) {
	inserted := sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(new(newReceiptRow(receipt)))
	if inserted.Error != nil || inserted.RowsAffected > 0 {
		return core.Receipt{}, false, inserted.Error
	}
	earlier, err := sqldb.One[receiptRow](s.find(ctx, receipt), errors.New("a receipt vanished while it was read"))
	return earlier, true, err
}

func (s receipts) Complete(ctx context.Context, receipt core.Receipt) error {
	return sqldb.Update(s.find(ctx, receipt), newReceiptRow(receipt), "result")
}

func (s receipts) DeleteBefore(ctx context.Context, cutoff time.Time) error {
	_, err := sqldb.Across(ctx, s.db, forReceiptSweep, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Where("created_at < ?", sqldb.At(cutoff)).Delete(&receiptRow{}))
	})
	return err
}

func (s receipts) find(ctx context.Context, r core.Receipt) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, r.OrgID).Where("user_id = ? AND operation = ? AND idempotency_key = ?", r.UserID, r.Operation, r.Key)
}

type receiptRow struct {
	OrgID          core.OrgID
	UserID         core.UserID
	Operation      string
	IdempotencyKey core.IdempotencyKey
	Fingerprint    string
	Result         string
	CreatedAt      sqldb.Millis
}

func (receiptRow) TableName() string { return "receipts" }

func newReceiptRow(r core.Receipt) receiptRow {
	return receiptRow{
		OrgID:          r.OrgID,
		UserID:         r.UserID,
		Operation:      r.Operation,
		IdempotencyKey: r.Key,
		Fingerprint:    r.Fingerprint,
		Result:         string(r.Result),
		CreatedAt:      sqldb.At(r.CreatedAt),
	}
}

func (r receiptRow) Entity() core.Receipt {
	return core.Receipt{
		OrgID:       r.OrgID,
		UserID:      r.UserID,
		Operation:   r.Operation,
		Key:         r.IdempotencyKey,
		Fingerprint: r.Fingerprint,
		Result:      json.RawMessage(r.Result),
		CreatedAt:   r.CreatedAt.Time(),
	}
}
