package core_test

import (
	"context"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

// request is one call of a use case that may be repeated. Its numbers are floats
// because infinity is a value that JSON cannot hold.
type request struct {
	actor core.ActorContext
	op    core.Operation
	key   core.IdempotencyKey
	input float64
}

var keyed = request{actor: member, op: opWriteNote, key: "key-1", input: 1}

// send makes the request. If the use case runs, its outcome is result and failure.
func (r request) send(ctx context.Context, runner *core.Runner, result float64, failure error) (float64, error) {
	return core.Write(ctx, runner, r.actor, r.op, func(ctx context.Context, w *core.Work) (float64, error) {
		return core.Once(ctx, w, r.key, r.input, func() (float64, error) {
			w.Audit(noteCreated("note"))
			return result, failure
		})
	})
}

func TestASecondRequest(t *testing.T) {
	const first, second = 10.0, 20.0
	tests := map[string]struct {
		edit    func(*request)
		result  float64
		err     error
		entries int
	}{
		"that is the same gets the first result": {func(*request) {}, first, nil, 1},
		"with other input is refused":            {func(r *request) { r.input++ }, 0, core.ErrIdempotencyKeyReused, 1},
		"with another key runs":                  {func(r *request) { r.key = "key-2" }, second, nil, 2},
		"from another member runs":               {func(r *request) { r.actor = admin }, second, nil, 2},
		"in another org runs":                    {func(r *request) { r.actor.OrgID = otherOrg }, second, nil, 2},
		"for another operation runs":             {func(r *request) { r.op = opReadNote }, second, nil, 2},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			h := mocks.NewHarness()
			_, err := keyed.send(t.Context(), h.Runner, first, nil)
			servicetest.WantSuccess(t, err)
			again := keyed
			tt.edit(&again)

			result, err := again.send(t.Context(), h.Runner, second, nil)

			servicetest.WantError(t, err, tt.err)
			servicetest.WantEqual(t, result, tt.result)
			servicetest.WantEqual(t, len(h.Audited()), tt.entries)
		})
	}
}

func TestARequestWithoutAKeyLeavesNoReceipt(t *testing.T) {
	p := newPorts(t)
	p.expectWrite().DoAndReturn(p.transact)
	p.log.EXPECT().Append(anyCtx, gomock.Len(1))

	result, err := request{actor: member, op: opWriteNote}.send(t.Context(), p.runner, 10, nil)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, result, 10)
}

func TestAFailedRequestMayBeSentAgain(t *testing.T) {
	h := mocks.NewHarness()

	_, err := keyed.send(t.Context(), h.Runner, 10, errNoteNotFound)
	servicetest.WantError(t, err, errNoteNotFound)
	result, err := keyed.send(t.Context(), h.Runner, 20, nil)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, result, 20)
}

func TestAReceiptIsReservedThenCompletedInsideTheTransaction(t *testing.T) {
	const sha256OfInput = "6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b"
	reserved := core.Receipt{
		OrgID: member.OrgID, UserID: member.UserID, Operation: "write-note", Key: "key-1",
		Fingerprint: sha256OfInput, CreatedAt: now,
	}
	completed := reserved
	completed.Result = json.RawMessage("10")
	p := newPorts(t)
	gomock.InOrder(
		p.expectWrite().DoAndReturn(p.transact),
		p.receipts.EXPECT().Reserve(inTransaction{}, reserved).Return(core.Receipt{}, false, nil),
		p.receipts.EXPECT().Complete(inTransaction{}, completed),
		p.log.EXPECT().Append(anyCtx, gomock.Len(1)),
	)

	_, err := keyed.send(t.Context(), p.runner, 10, nil)

	servicetest.WantSuccess(t, err)
}

func TestABadIdempotencyKeyIsRefused(t *testing.T) {
	for name, key := range map[string]string{"blank": " ", "too long": strings.Repeat("k", 256), "NUL": "k\x00", "two lines": "k\nk"} {
		t.Run(name, func(t *testing.T) {
			bad := keyed
			bad.key = core.IdempotencyKey(key)

			_, err := bad.send(t.Context(), mocks.NewHarness().Runner, 10, nil)

			servicetest.WantError(t, err, core.ErrInvalidContent, "Idempotency-Key")
		})
	}
}

func TestAReceiptThatCannotBeKeptUndoesTheWrite(t *testing.T) {
	reserve := func(p *ports) *gomock.Call { return p.receipts.EXPECT().Reserve(anyCtx, gomock.Any()) }
	tests := map[string]struct {
		input, result float64
		expect        func(*ports)
	}{
		"the request is not JSON": {input: math.Inf(1), expect: func(*ports) {}},
		"the result is not JSON":  {result: math.Inf(1), expect: func(p *ports) { reserve(p) }},
		"reserving fails":         {expect: func(p *ports) { reserve(p).Return(core.Receipt{}, false, errDisk) }},
		"completing fails": {expect: func(p *ports) {
			reserve(p)
			p.receipts.EXPECT().Complete(anyCtx, gomock.Any()).Return(errDisk)
		}},
		"the earlier result is damaged": {expect: func(p *ports) {
			reserve(p).DoAndReturn(func(_ context.Context, earlier core.Receipt) (core.Receipt, bool, error) {
				earlier.Result = json.RawMessage("{")
				return earlier, true, nil
			})
		}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			p := newPorts(t)
			p.expectWrite().DoAndReturn(p.transact)
			tt.expect(p)
			sent := keyed
			sent.input = tt.input

			_, err := sent.send(t.Context(), p.runner, tt.result, nil)

			servicetest.WantError(t, err, core.ErrInternal)
			servicetest.WantEqual(t, p.rolledBack, true)
		})
	}
}
