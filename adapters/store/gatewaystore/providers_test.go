package gatewaystore_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestMain(m *testing.M) { storetest.Main(m) }

var masterKey = secrets.InSetting(core.Secret(strings.Repeat("A", 43) + "="))

func openVault(t *testing.T, org storetest.Org) *store.Vault {
	t.Helper()
	vault, err := store.OpenVault(t.Context(), org.DB, masterKey)
	storetest.Must(t, err)
	return vault
}

func newProvider(org storetest.Org, name string) gateway.Provider {
	return gateway.Provider{
		ID: storetest.NewID[gateway.ProviderID](), OrgID: org.ID, Name: name, Format: gateway.FormatOpenAI, BaseURL: "https://api.example.com/v1",
		APIKey: "sk-secret", Prefix: "acme/", Models: []gateway.ModelName{storetest.Prose},
		Prices:  map[gateway.ModelName]gateway.Price{"*": {Input: 1, Output: 1e15, CacheRead: 3, CacheWrite: 4}},
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func newAlias(org storetest.Org, name gateway.ModelName) gateway.Alias {
	return gateway.Alias{
		ID: storetest.NewID[gateway.AliasID](), OrgID: org.ID, Name: name, Model: storetest.Prose, Defaults: []byte(`{"seed":9007199254740993}`),
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

// repository is what providers, aliases and budgets have in common.
type repository[E, I any] interface {
	Create(context.Context, E) error
	Get(context.Context, core.OrgID, I) (E, error)
	GetForUpdate(context.Context, core.OrgID, I) (E, error)
	Update(context.Context, E) error
	Delete(context.Context, E) error
}

// checkLife takes an entity from its creation, through a change, to its deletion.
func checkLife[E, I any](t *testing.T, org storetest.Org, repo repository[E, I], id I, first, changed E, notFound error) {
	t.Helper()
	storetest.WantComplete(t, first)
	storetest.Must(t, storetest.Save(org, repo.Create, first))
	storetest.CheckFound(t, org, repo.Get, org.ID, id, first)
	storetest.CheckOrg(t, org, id, notFound, repo.Get, repo.GetForUpdate)
	storetest.CheckLock(t, org, func(ctx context.Context) (E, error) { return repo.GetForUpdate(ctx, org.ID, id) })
	storetest.Must(t, storetest.Save(org, repo.Update, changed))
	storetest.CheckFound(t, org, repo.Get, org.ID, id, changed)
	storetest.Must(t, storetest.Save(org, repo.Delete, changed))
	storetest.CheckMissing(t, org, repo.Get, org.ID, id, notFound)
}

func TestProviders(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo, first := gatewaystore.NewProviders(org.DB, openVault(t, org)), newProvider(org, "first")
		checkLife(t, org, repo, first.ID, first, gateway.Provider{
			ID: first.ID, OrgID: org.ID, Name: "renamed", Format: gateway.FormatAnthropic, BaseURL: "https://example.com/v1",
			Version: 2, CreatedAt: first.CreatedAt, UpdatedAt: storetest.Time(3),
		}, gateway.ErrProviderNotFound)

		a, b, neighbour := newProvider(org, "a"), newProvider(org, "b"), org.Neighbour()
		storetest.Must(t, errors.Join(storetest.Save(org, repo.Create, a), storetest.Save(org, repo.Create, b), storetest.Save(neighbour, repo.Create, newProvider(neighbour, "a"))))
		storetest.CheckList(t, org, []gateway.Provider{a, b}, func(ctx context.Context, w core.Window) ([]gateway.Provider, error) { return repo.List(ctx, org.ID, w) })
		b.Name = a.Name
		storetest.WantError(t, storetest.Save(org, repo.Update, b), gateway.ErrProviderNameTaken)
		storetest.WantError(t, storetest.Save(org, repo.Create, newProvider(org, a.Name)), gateway.ErrProviderNameTaken)
	})
}

func TestAliases(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo, first := gatewaystore.NewAliases(org.DB), newAlias(org, "first")
		checkLife(t, org, repo, first.ID, first, gateway.Alias{
			ID: first.ID, OrgID: org.ID, Name: "renamed", Model: "other", Version: 2, CreatedAt: first.CreatedAt, UpdatedAt: storetest.Time(3),
		}, gateway.ErrAliasNotFound)

		a, b := newAlias(org, "a"), newAlias(org, "A")
		storetest.Must(t, errors.Join(storetest.Save(org, repo.Create, a), storetest.Save(org, repo.Create, b)))
		storetest.CheckList(t, org, []gateway.Alias{a, b}, func(ctx context.Context, w core.Window) ([]gateway.Alias, error) { return repo.List(ctx, org.ID, w) })
		b.Name = a.Name
		storetest.WantError(t, storetest.Save(org, repo.Update, b), gateway.ErrAliasNameTaken)
		storetest.WantError(t, storetest.Save(org, repo.Create, newAlias(org, a.Name)), gateway.ErrAliasNameTaken)
	})
}

func TestRoutesFollowEveryChangeAtOnce(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		vault := openVault(t, org)
		routes, err := gatewaystore.NewRoutes(org.DB, vault)
		storetest.Must(t, err)
		providers, provider, alias := gatewaystore.NewProviders(org.DB, vault), newProvider(org, "a"), newAlias(org, "fast")
		payer := gateway.Payer{OrgID: org.ID, UserID: "user", CredentialID: "key"}
		want := func(payer gateway.Payer, name gateway.ModelName, want gateway.Routes) {
			t.Helper()
			storetest.CheckFound(t, org, routes.Find, payer, name, want)
		}

		storetest.Must(t, errors.Join(storetest.Save(org, providers.Create, provider), storetest.Save(org, gatewaystore.NewAliases(org.DB).Create, alias)))
		want(payer, "", gateway.Routes{Providers: []gateway.Provider{provider}, Aliases: []gateway.Alias{alias}})
		want(gateway.Payer{OrgID: org.Neighbour().ID}, "fast", gateway.Routes{})
		provider.APIKey, provider.Version = "sk-new", 2
		storetest.Must(t, storetest.Save(org, providers.Update, provider))
		want(payer, "slow", gateway.Routes{Providers: []gateway.Provider{provider}})
		storetest.Must(t, storetest.Save(org, providers.Delete, provider))
		want(payer, "fast", gateway.Routes{Aliases: []gateway.Alias{{Name: "fast", Model: alias.Model, Defaults: alias.Defaults}}})

		storetest.Must(t, storetest.Save(org, gatewaystore.NewBudgets(org.DB).Create, newBudget(org, "other")))
		want(payer, "slow", gateway.Routes{})
		want(gateway.Payer{OrgID: org.ID, UserID: "other"}, "slow", gateway.Routes{Limited: true})
		storetest.Must(t, storetest.Save(org, gatewaystore.NewCaps(org.DB).Put, gateway.Cap{OrgID: org.ID, CredentialID: "key", TicketID: "ticket"}))
		want(payer, "slow", gateway.Routes{Limited: true, TicketID: "ticket"})
	})
}
