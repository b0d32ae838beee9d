package core

import (
	"context"
	"time"
)

// receiptLifetime is how long an idempotency key is sure to be remembered.
const receiptLifetime = 24 * time.Hour

// ReceiptService keeps the receipts of idempotency keys from piling up.
type ReceiptService[R ReceiptRepository] struct {
	receipts R
	runner   *Runner
}

// ReceiptDeps is what a [ReceiptService] needs besides its repository.
type ReceiptDeps struct {
	Runner *Runner
}

// NewReceiptService returns a ReceiptService.
func NewReceiptService[R ReceiptRepository](receipts R, deps ReceiptDeps) *ReceiptService[R] {
	return &ReceiptService[R]{receipts: receipts, runner: deps.Runner}
}

// Prune forgets every org's receipts that are over a day old. Only the operator may.
func (s *ReceiptService[R]) Prune(ctx context.Context, actor ActorContext) error {
	return Do(ctx, s.runner, actor, opPruneReceipts, func(ctx context.Context, w *Work) error {
		return s.receipts.DeleteBefore(ctx, w.Now().Add(-receiptLifetime))
	})
}
