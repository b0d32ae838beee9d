package webhook_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

const lapse = 25 * time.Second

// queue is a fixture whose repositories remember one webhook and its deliveries.
type queue struct {
	*fixture
	hook    webhook.Webhook
	deleted bool
	rows    []webhook.Delivery
}

func newQueue(t *testing.T, rows ...webhook.Delivery) *queue {
	q := &queue{fixture: newFixture(t), hook: aWebhook(), rows: rows}
	find := func(matches func(webhook.Delivery) bool) (webhook.Delivery, error) {
		if i := slices.IndexFunc(q.rows, matches); i >= 0 {
			return q.rows[i], nil
		}
		return webhook.Delivery{}, webhook.ErrDeliveryNotFound
	}
	q.hooks.EXPECT().Secret(anything, mocks.OrgID, hookID).Return(secret, nil).AnyTimes()
	q.hooks.EXPECT().Update(anything, anything).AnyTimes().Do(func(_ context.Context, hook webhook.Webhook) { q.hook = hook })
	q.hooks.EXPECT().GetForUpdate(anything, mocks.OrgID, hookID).AnyTimes().DoAndReturn(func(context.Context, core.OrgID, webhook.ID) (webhook.Webhook, error) {
		if q.deleted {
			return webhook.Webhook{}, webhook.ErrWebhookNotFound
		}
		return q.hook, nil
	})
	q.stored.EXPECT().Get(anything, mocks.OrgID, anything).AnyTimes().DoAndReturn(func(_ context.Context, _ core.OrgID, ref webhook.DeliveryRef) (webhook.Delivery, error) {
		return find(func(d webhook.Delivery) bool { return d.ID == ref.ID })
	})
	q.stored.EXPECT().NextDue(anything, mocks.OrgID, hookID, anything).AnyTimes().DoAndReturn(func(_ context.Context, _ core.OrgID, _ webhook.ID, now time.Time) (webhook.Delivery, error) {
		return find(func(d webhook.Delivery) bool { return d.Status == webhook.StatusPending && !d.NextAttemptAt.After(now) })
	})
	q.stored.EXPECT().Update(anything, anything).AnyTimes().Do(func(_ context.Context, changed webhook.Delivery) {
		q.rows[slices.IndexFunc(q.rows, func(d webhook.Delivery) bool { return d.ID == changed.ID })] = changed
	})
	return q
}

// answer has the receiver do something during the next attempt, and then give a status.
func (q *queue) answer(status int, meanwhile func()) {
	q.sender.EXPECT().Send(anything, anything).Return(status, nil).Do(func(context.Context, webhook.Message) { meanwhile() })
}

func (q *queue) send(due time.Time) {
	q.T.Helper()
	servicetest.WantSuccess(q.T, q.deliveries.Send(q.T.Context(), system, webhook.Send{WebhookID: hookID, Due: due}))
}

func (q *queue) wantStatuses(want ...webhook.Status) {
	q.T.Helper()
	var got []webhook.Status
	for _, row := range q.rows {
		got = append(got, row.Status)
	}
	servicetest.WantEqual(q.T, got, want)
}

func TestATurnSendsWhatIsDueAndRecordsEachResult(t *testing.T) {
	q := newQueue(t, aDelivery("1"), aDelivery("2"), aDelivery("3"))
	message := func(event core.ID) webhook.Message {
		return webhook.Message{URL: q.hook.URL, Secret: secret, EventID: event, Payload: []byte(`{}`), SentAt: start}
	}
	q.sender.EXPECT().Send(anything, message("1")).Return(0, core.ErrEgressDenied)
	q.sender.EXPECT().Send(anything, message("2")).Return(204, nil)
	q.sender.EXPECT().Send(anything, message("3")).Return(302, nil)

	q.send(start)
	q.send(start)

	q.wantStatuses(webhook.StatusPending, webhook.StatusSucceeded, webhook.StatusPending)
	servicetest.WantEqual(t, q.rows[0].Last, webhook.Result{At: start, ErrorCode: "EGRESS_DENIED", ErrorMessage: core.ErrEgressDenied.Message})
	servicetest.WantEqual(t, q.rows[1].Last, webhook.Result{At: start, ResponseStatus: 204})
	servicetest.WantEqual(t, q.hook, aWebhook())
	q.wantWakes(lapse, 5*time.Second, 5*time.Second)
	q.WantAudit()
}

func TestRetriesSlowDownAndEnd(t *testing.T) {
	q := newQueue(t, aDelivery("1"))
	q.sender.EXPECT().Send(anything, anything).Return(500, nil).Times(11)

	var waits []string
	for q.send(start); q.rows[0].Status == webhook.StatusPending; q.send(start) {
		wait := q.rows[0].NextAttemptAt.Sub(q.Clock.Now())
		waits = append(waits, wait.String())
		q.Clock.Advance(wait)
	}

	servicetest.WantEqual(t, waits, []string{"5s", "30s", "5m0s", "30m0s", "2h0m0s", "5h0m0s", "10h0m0s", "14h0m0s", "20h0m0s", "24h0m0s"})
	q.wantStatuses(webhook.StatusFailed)
}

func TestASlowReceiverHoldsOneWorkerForOneTurn(t *testing.T) {
	q := newQueue(t, aDelivery("1"), aDelivery("2"))
	q.answer(200, func() {
		q.Clock.Advance(6 * time.Second)
		q.send(start)
	})

	q.send(start)

	q.wantStatuses(webhook.StatusSucceeded, webhook.StatusPending)
	servicetest.WantEqual(t, q.hook, aWebhook())
	q.wantWakes(lapse, 6*time.Second)
}

func TestAnotherWorkerCarriesOnWhenATurnLapses(t *testing.T) {
	q := newQueue(t, aDelivery("1"))
	ctx, stop := context.WithCancel(t.Context())
	q.sender.EXPECT().Send(anything, anything).Return(0, core.ErrInterrupted).Do(func(context.Context, webhook.Message) { stop() })
	q.WantFailure(q.deliveries.Send(ctx, system, webhook.Send{WebhookID: hookID}), core.ErrInterrupted)
	servicetest.WantEqual(t, q.rows[0], aDelivery("1"))
	q.wantWakes(lapse)

	// Its clock is behind, and the job tells it so.
	q.answer(200, func() {})
	q.send(start.Add(lapse))
	q.wantStatuses(webhook.StatusSucceeded)
}

func TestAWorkerWhoseTurnHasLapsedChangesNothing(t *testing.T) {
	q := newQueue(t, aDelivery("1"))
	q.answer(500, func() { q.send(start.Add(lapse)) })
	q.answer(200, func() {})

	q.send(start)

	q.wantStatuses(webhook.StatusSucceeded)
}

func TestGoneDisablesTheWebhookUnlessItHasMoved(t *testing.T) {
	q := newQueue(t, aDelivery("1"), aDelivery("2"), aDelivery("3"))
	q.answer(410, func() { q.hook.URL = "https://example.com/new" })
	q.answer(410, func() {})

	q.send(start)
	q.send(start)

	q.wantStatuses(webhook.StatusFailed, webhook.StatusFailed, webhook.StatusPending)
	q.WantAudit(servicetest.Entry(system, core.ActionUpdate, webhook.EntityWebhook, hookID, servicetest.Changed("enabled", "true", "false")))
}

func TestDeletingAWebhookEndsItsTurn(t *testing.T) {
	q := newQueue(t, aDelivery("1"), aDelivery("2"))
	q.answer(200, func() { q.deleted = true })

	q.send(start)
	q.send(start.Add(lapse))

	q.wantWakes(lapse)
}
