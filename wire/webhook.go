package wire

import (
	"slices"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/rest/webhookrest"
	"github.com/guildhall-hq/guildhall/adapters/store/webhookstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/gateway"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/core/toolhub"
	"github.com/guildhall-hq/guildhall/core/tracker"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// outboxSet is the part of webhooks that every Runner has.
var outboxSet = wire.NewSet(webhook.NewOutbox, webhookstore.NewOutbox, webhookrest.NewEncoder)

var webhookSet = wire.NewSet(
	webhookstore.NewWebhooks, webhookstore.NewDeliveries, webhookrest.NewSender, auditedEntities,

	newWebhookService, wire.Struct(new(webhook.WebhookDeps), "*"),
	newDeliveryService, wire.Struct(new(webhook.DeliveryDeps), "*"),
)

type (
	webhookService  = webhook.WebhookService[webhook.WebhookRepository]
	deliveryService = webhook.DeliveryService[webhook.DeliveryRepository, webhook.WebhookRepository]
)

func newWebhookService(webhooks webhook.WebhookRepository, deps webhook.WebhookDeps) *webhookService {
	return webhook.NewWebhookService(webhooks, deps)
}

func newDeliveryService(deliveries webhook.DeliveryRepository, webhooks webhook.WebhookRepository, deps webhook.DeliveryDeps) *deliveryService {
	return webhook.NewDeliveryService(deliveries, webhooks, deps)
}

// auditedEntities is what a webhook can subscribe to. A test holds it to the modules' declarations.
func auditedEntities() webhook.Entities {
	entities := webhook.Entities{
		identity.EntityOrg, identity.EntityAccount, identity.EntitySession, identity.EntityAPIKey,
		identity.EntityNewcomer, identity.EntityAccessRequest, identity.EntityAppGrant, identity.EntityAppInstance,
		identity.EntityInvite, identity.EntityMember, identity.EntityAgent,

		tracker.EntityProject, tracker.EntityTicket, tracker.EntityComment, tracker.EntityAttachment, tracker.EntityTimeEntry, tracker.EntityImport,

		forum.EntityPost, forum.EntityComment, forum.EntityVote, forum.EntityProfile, forum.EntityReward, forum.EntityRedemption, forum.EntityBan,
		gateway.EntityProvider, gateway.EntityAlias, gateway.EntityBudget, gateway.EntityCap, gateway.EntityPull,
		toolhub.EntityServer, toolhub.EntityAuthConfig, toolhub.EntityConnection, toolhub.EntityToolsetType, toolhub.EntityToolset, toolhub.EntityGrant,
		agentrun.EntityRun, agentrun.EntityAutopilot,
		settings.EntitySetting,
		webhook.EntityWebhook, webhook.EntityDelivery,
	}
	slices.Sort(entities)
	return entities
}

func webhookOffer(s *Services) offer {
	return offer{
		routes: webhookrest.New(webhookrest.Services{Webhooks: s.Webhooks, Deliveries: s.WebhookDeliveries}),
		jobs:   []core.JobHandler{webhook.JobSend.Handler(s.WebhookDeliveries.Send)},
		tasks:  []jobs.Task{{Name: "prune-webhook-deliveries", Every: time.Hour, Run: s.WebhookDeliveries.Prune}},
	}
}
