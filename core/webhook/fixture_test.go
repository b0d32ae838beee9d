package webhook_test

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/webhookmock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

const (
	hookID webhook.ID  = "0H00K000000000000000000001"
	secret core.Secret = "whsec_secret"
)

var (
	admin    = mocks.Person(core.RoleAdmin)
	system   = core.SystemActor(mocks.OrgID)
	start    = mocks.NewClock().Now()
	anything = gomock.Any()
	errDisk  = errors.New("the disk is on fire")
)

type fixture struct {
	servicetest.Fixture
	hooks      *webhookmock.MockWebhookRepository
	stored     *webhookmock.MockDeliveryRepository
	sender     *webhookmock.MockSender
	webhooks   *webhook.WebhookService[webhook.WebhookRepository]
	deliveries *webhook.DeliveryService[webhook.DeliveryRepository, webhook.WebhookRepository]
}

func newFixture(t *testing.T) *fixture {
	controller := gomock.NewController(t)
	f := &fixture{
		Fixture: servicetest.NewFixture(t), hooks: webhookmock.NewMockWebhookRepository(controller),
		stored: webhookmock.NewMockDeliveryRepository(controller), sender: webhookmock.NewMockSender(controller),
	}
	return f.over(f.Runner)
}

func (f *fixture) over(runner *core.Runner) *fixture {
	f.webhooks = webhook.NewWebhookService[webhook.WebhookRepository](f.hooks,
		webhook.WebhookDeps{Runner: runner, Sender: f.sender, Entities: webhook.Entities{"comment", "ticket"}})
	f.deliveries = webhook.NewDeliveryService[webhook.DeliveryRepository, webhook.WebhookRepository](f.stored, f.hooks,
		webhook.DeliveryDeps{Runner: runner, Sender: f.sender})
	return f
}

// wantWakes asserts every job so far, by how long after the start it is due.
func (f *fixture) wantWakes(want ...time.Duration) {
	f.T.Helper()
	var got []time.Duration
	for _, job := range f.Enqueued() {
		var send webhook.Send
		servicetest.WantSuccess(f.T, json.Unmarshal(job.Payload, &send))
		if send.WebhookID != hookID || !job.NotBefore.IsZero() && !job.NotBefore.Equal(send.Due) {
			f.T.Fatalf("the job %s waits until %s", job.Payload, job.NotBefore)
		}
		got = append(got, send.Due.Sub(start))
	}
	servicetest.WantEqual(f.T, got, want)
}

func aWebhook() webhook.Webhook {
	return webhook.Webhook{
		ID: hookID, OrgID: mocks.OrgID, URL: "https://example.com/hook", Events: []webhook.Pattern{"ticket.*"}, Enabled: true,
		Version: 1, CreatedAt: start, UpdatedAt: start,
	}
}

func aDelivery(id webhook.DeliveryID) webhook.Delivery {
	return webhook.Delivery{
		ID: "0DE11VERY0000000000000000" + id, OrgID: mocks.OrgID, WebhookID: hookID, EventID: core.ID(id), Event: "ticket.create",
		Payload: json.RawMessage(`{}`), Status: webhook.StatusPending, NextAttemptAt: start, CreatedAt: start, UpdatedAt: start,
	}
}

func errorOf[T any](_ T, err error) error { return err }
