package core

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"
)

// IdempotencyKey is a caller's name for one request, so that sending it again
// does not do it again. Empty means that the request has none.
type IdempotencyKey string

const maxIdempotencyKeyLength = 255

// Receipt remembers the result of a request that carried an [IdempotencyKey].
// A key is private to one member and one operation.
type Receipt struct {
	OrgID     OrgID
	UserID    UserID
	Operation string
	Key       IdempotencyKey
	// Fingerprint is a digest of the request.
	Fingerprint string
	Result      json.RawMessage
	CreatedAt   time.Time
}

// Once runs fn, unless the actor already made this request under the same key:
// then it returns the first result. Request and result must survive JSON, which
// a [Secret] or a [ProjectSet] does not. It fails with [ErrIdempotencyKeyReused] when the key named a different request.
func Once[R, T any](ctx context.Context, w *Work, key IdempotencyKey, request R, fn func() (T, error)) (T, error) {
	if key == "" {
		return fn()
	}
	var result T
	receipt, err := newReceipt(w, key, request)
	if err != nil {
		return result, err
	}
	receipts := w.unit.runner.deps.Receipts
	earlier, taken, err := receipts.Reserve(ctx, receipt)
	if err != nil {
		return result, err
	}
	if taken {
		if earlier.Fingerprint != receipt.Fingerprint {
			return result, ErrIdempotencyKeyReused
		}
		w.Unchanged()
		err = json.Unmarshal(earlier.Result, &result)
		return result, err
	}
	if result, err = fn(); err != nil {
		return result, err
	}
	if receipt.Result, err = json.Marshal(result); err != nil {
		return result, fmt.Errorf("encode the result of %s: %w", w.op.name, err)
	}
	return result, receipts.Complete(ctx, receipt)
}

func newReceipt[R any](w *Work, key IdempotencyKey, request R) (Receipt, error) {
	var check Check
	key = IdempotencyKey(check.Line("Idempotency-Key", string(key), 1, maxIdempotencyKeyLength))
	if err := check.Err(); err != nil {
		return Receipt{}, err
	}
	encoded, err := json.Marshal(request)
	if err != nil {
		return Receipt{}, fmt.Errorf("encode the request of %s: %w", w.op.name, err)
	}
	digest := sha256.Sum256(encoded)
	return Receipt{
		OrgID:       w.actor.OrgID,
		UserID:      w.actor.UserID,
		Operation:   w.op.name,
		Key:         key,
		Fingerprint: hex.EncodeToString(digest[:]),
		CreatedAt:   w.Now(),
	}, nil
}
