package store_test

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func newReceipt(org storetest.Org) core.Receipt {
	return core.Receipt{
		OrgID: org.ID, UserID: core.SystemUserID, Operation: "add-note", Key: storetest.Prose,
		Fingerprint: "digest", Result: json.RawMessage(`{"number":1}`), CreatedAt: storetest.Time(1),
	}
}

// keep reserves and completes a receipt, and returns the earlier one if its key was taken.
func keep(t *testing.T, org storetest.Org, receipt core.Receipt) core.Receipt {
	t.Helper()
	receipts, reserved := store.NewReceipts(org.DB), receipt
	reserved.Result = nil
	earlier, err := storetest.Call(org, func(ctx context.Context) (core.Receipt, error) {
		earlier, taken, err := receipts.Reserve(ctx, reserved)
		if err != nil || taken {
			return earlier, err
		}
		return core.Receipt{}, receipts.Complete(ctx, receipt)
	})
	storetest.Must(t, err)
	return earlier
}

func TestReceiptIsPrivateToOneMemberAndOperation(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		receipt, neighbour := newReceipt(org), org.Neighbour()
		storetest.WantComplete(t, receipt)
		storetest.WantEqual(t, keep(t, org, receipt), core.Receipt{})

		storetest.WantEqual(t, keep(t, neighbour, newReceipt(neighbour)), core.Receipt{})
		for _, vary := range []func(*core.Receipt){
			func(r *core.Receipt) { r.UserID = storetest.NewID[core.UserID]() },
			func(r *core.Receipt) { r.Operation = "another" },
			func(r *core.Receipt) { r.Key = "another" },
		} {
			other := receipt
			other.Result = json.RawMessage(`{"number":2}`)
			vary(&other)
			storetest.WantEqual(t, keep(t, org, other), core.Receipt{})
		}

		repeat := receipt
		repeat.Fingerprint, repeat.CreatedAt = "another digest", storetest.Time(2)
		storetest.WantEqual(t, keep(t, org, repeat), receipt)
	})
}

func TestParallelRepeatsAreCarriedOutOnce(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		runner, actor := newRunner(org.DB), core.SystemActor(org.ID)
		once := func(text string, failure error) (string, error) {
			return core.Write(t.Context(), runner, actor, opAddNote, func(ctx context.Context, w *core.Work) (string, error) {
				return core.Once(ctx, w, "key", "request", func() (string, error) {
					w.Audit(core.RecordAudit(actor, "note", text, core.ActionCreate, nil))
					return text, errors.Join(addNote(ctx, org, text), failure)
				})
			})
		}
		_, err := once("a failure leaves the key free", core.ErrInvalidInput)
		storetest.WantError(t, err, core.ErrInvalidInput)

		results := make([]string, 16)
		storetest.Must(t, errors.Join(storetest.Race(len(results), func(i int) (err error) {
			results[i], err = once(strconv.Itoa(i), nil)
			return err
		})...))

		wantNotes(t, org, results[0])
		storetest.WantEqual(t, slices.Compact(results), results[:1])
		storetest.WantEqual(t, len(allEntries(t, org)), 1)
	})
}

func TestOldReceiptsAreDeletedInEveryOrg(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		db := storetest.Open(t, config)
		one, other, installation := storetest.NewOrg(t, db), storetest.NewOrg(t, db), storetest.NewOrg(t, db)
		old, recent := newReceipt(one), newReceipt(other)
		recent.CreatedAt = storetest.Time(2)
		keep(t, one, old)
		keep(t, other, recent)

		storetest.Must(t, storetest.Save(installation, store.NewReceipts(db).DeleteBefore, recent.CreatedAt))

		storetest.WantEqual(t, keep(t, one, old), core.Receipt{})
		storetest.WantEqual(t, keep(t, other, recent), recent)
	})
}
