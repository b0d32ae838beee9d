package wire_test

import (
	"context"
	"errors"
	"go/ast"
	"go/types"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
	"github.com/guildhall-hq/guildhall/core/webhook"
	"github.com/guildhall-hq/guildhall/wire"
)

// openServices starts no worker, so nothing is ever sent.
func openServices(t testing.TB, config store.Config) *wire.Services {
	t.Helper()
	services, closeServices, err := wire.Open(t.Context(), wire.Config{DataDir: config.Dir, DatabaseURL: config.URL})
	storetest.Must(t, err)
	t.Cleanup(closeServices)
	return services
}

func TestAWebhookCanSubscribeToEveryEntity(t *testing.T) {
	services, page, found := openServices(t, storetest.SQLite(t)), readFile(t, "../docs/webhooks.md"), 0
	for _, file := range moduleSource(t) {
		for _, spec := range nodesOf[*ast.ValueSpec](file.syntax) {
			if !within(file.dir, "core") || file.isTest() || len(spec.Values) != 1 || spec.Type == nil || types.ExprString(spec.Type) != "core.EntityType" {
				continue
			}
			found++
			entity := strings.Trim(types.ExprString(spec.Values[0]), `"`)
			in := webhook.CreateWebhook{URL: "http://127.0.0.1", Events: []webhook.Pattern{webhook.Pattern(entity + ".*")}}
			if _, err := services.Webhooks.Create(t.Context(), mocks.Person(core.RoleAdmin), in); err != nil || !strings.Contains(page, "`"+entity+"`") {
				t.Errorf("%s: add %s to auditedEntities in wire/webhook.go, and to docs/webhooks.md (%v)", file.path, spec.Names[0], err)
			}
		}
	}
	if found == 0 {
		t.Fatal("found no entity type")
	}
}

func TestARolledBackChangeLeavesNoDelivery(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		services, admin := openServices(t, config), mocks.Person(core.RoleAdmin)
		hook, err := services.Webhooks.Create(t.Context(), admin, webhook.CreateWebhook{URL: "http://127.0.0.1", Events: []webhook.Pattern{"project.*"}})
		storetest.Must(t, err)

		for want, outcome := range []error{core.ErrNotOwner, nil} {
			storetest.WantError(t, core.Do(t.Context(), services.Runner, admin, tracker.OpCreateProject, func(ctx context.Context, _ *core.Work) error {
				_, err := services.Projects.Create(ctx, admin, tracker.CreateProject{Key: "APP", Name: "The app"})
				return errors.Join(err, outcome)
			}), outcome)

			deliveries, err := services.WebhookDeliveries.List(t.Context(), admin, webhook.DeliveryFilter{WebhookID: hook.ID}, core.PageRequest{})
			storetest.Must(t, err)
			storetest.WantEqual(t, len(deliveries.Items), want)
		}
	})
}
