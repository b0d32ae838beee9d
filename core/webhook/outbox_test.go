package webhook_test

import (
	"context"
	"encoding/json"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/webhookmock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// observe makes three changes in one transaction, whose org has these subscriptions.
func (f *fixture) observe(addFailure error, subscriptions ...webhook.Subscription) (added []webhook.Delivery, err error) {
	controller := gomock.NewController(f.T)
	repository, encoder := webhookmock.NewMockOutboxRepository(controller), webhookmock.NewMockEncoder(controller)
	repository.EXPECT().Subscriptions(anything, mocks.OrgID).Return(subscriptions, nil)
	repository.EXPECT().Add(anything, anything).MaxTimes(1).Return(addFailure).Do(func(_ context.Context, all []webhook.Delivery) { added = all })
	encoder.EXPECT().Encode(anything, anything).MaxTimes(3).Return(json.RawMessage(`{}`), nil)
	f.Observe(webhook.NewOutbox(repository, encoder))

	err = core.Do(f.T.Context(), f.Runner, admin, core.NewOperation("change", core.RoleViewer, core.AnyScope), func(_ context.Context, w *core.Work) error {
		w.Audit(core.RecordAudit(admin, "ticket", "T", core.ActionCreate, nil))
		w.Audit(core.RecordAudit(admin, "ticket", "T", core.ActionDelete, nil))
		w.Audit(core.RecordAudit(admin, "comment", "C", core.ActionDelete, nil))
		return nil
	})
	return added, err
}

func TestAChangeIsDeliveredOnceToEachWebhookThatWantsIt(t *testing.T) {
	for pattern, want := range map[webhook.Pattern][]webhook.EventType{
		"*":              {"ticket.create", "ticket.delete", "comment.delete"},
		"*.*":            {"ticket.create", "ticket.delete", "comment.delete"},
		"ticket.*":       {"ticket.create", "ticket.delete"},
		"*.delete":       {"ticket.delete", "comment.delete"},
		"ticket.create":  {"ticket.create"},
		"comment.create": nil,
	} {
		t.Run(string(pattern), func(t *testing.T) {
			f := newFixture(t)
			added, err := f.observe(nil, webhook.Subscription{Events: []webhook.Pattern{"*.call"}}, webhook.Subscription{WebhookID: hookID, Events: []webhook.Pattern{pattern, pattern}})
			servicetest.WantSuccess(t, err)

			var got []webhook.EventType
			for _, delivery := range added {
				got = append(got, delivery.Event)
			}
			servicetest.WantEqual(t, got, want)
			servicetest.WantEqual(t, len(f.Enqueued()), min(len(want), 1))
		})
	}
}

func TestADeliveryIsDueAtOnceUnderItsAuditEntrysID(t *testing.T) {
	f := newFixture(t)
	added, err := f.observe(nil, webhook.Subscription{WebhookID: hookID, Events: []webhook.Pattern{"ticket.create"}})
	servicetest.WantSuccess(t, err)

	want := aDelivery("")
	want.ID, want.EventID = "00000000000000000000000004", f.Audited()[0].ID
	servicetest.WantEqual(t, added, []webhook.Delivery{want})
	f.wantWakes(0)
}

func TestAChangeWhoseDeliveryCannotBeStoredIsUndone(t *testing.T) {
	f := newFixture(t)
	f.WantFailure(errorOf(f.observe(errDisk, webhook.Subscription{WebhookID: hookID, Events: []webhook.Pattern{"*"}})), core.ErrInternal)
	f.wantWakes()
}
