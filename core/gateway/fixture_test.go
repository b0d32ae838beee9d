package gateway_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/gatewaymock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

// firstID is the first ID that a harness makes.
const firstID = "00000000000000000000000001"

var (
	viewer   = mocks.Person(core.RoleViewer)
	member   = mocks.Person(core.RoleMember)
	admin    = mocks.Person(core.RoleAdmin)
	operator = mocks.Operator()
	system   = core.SystemActor(mocks.OrgID)

	now       = mocks.NewClock().Now()
	yesterday = now.Add(-24 * time.Hour)
	midnight  = now.Add(12 * time.Hour)

	errDisk     = errors.New("no space left on device")
	errNotFound = core.NewError(core.KindNotFound, "THING_NOT_FOUND", "no such thing")

	anything = gomock.Any()
)

// What the repositories hold.
var (
	provider = gateway.Provider{
		ID: "0PR0V1DER00000000000000001", OrgID: mocks.OrgID, Name: "Acme", Format: gateway.FormatOpenAI,
		BaseURL: "https://api.example.com/v1", APIKey: "sk-secret", Prefix: "acme/", Models: []gateway.ModelName{"large", "small"},
		Prices:  map[gateway.ModelName]gateway.Price{"small": {Input: 1_000_000, Output: 2_000_000}},
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	alias = gateway.Alias{
		ID: "0A11AS00000000000000000001", OrgID: mocks.OrgID, Name: "fast", Model: "acme/small", Defaults: []byte(`{"seed":1}`),
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	budget = gateway.Budget{
		ID: "0BVDGET0000000000000000001", OrgID: mocks.OrgID, UserID: member.UserID, Period: gateway.PeriodDay, Max: tokens(1000),
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	cached = gateway.CachedFile{Repo: "owner/tiny", Filename: "tiny-q4_k_m.gguf", Commit: "abc", Size: 10, Path: "/cache/tiny"}
)

func tokens(most int64) gateway.Limit { return gateway.Limit{Tokens: &most} }
func micros(most int64) gateway.Limit { return gateway.Limit{CostMicros: &most} }

// changed returns a copy of a thing, with a change.
func changed[T any](thing T, change func(*T)) T {
	change(&thing)
	return thing
}

func errOf[T any](_ T, err error) error { return err }

// fixture is the gateway over mocks, which fail the test on an unexpected call.
type fixture struct {
	servicetest.Fixture

	providers *gatewaymock.MockProviderRepository
	aliases   *gatewaymock.MockAliasRepository
	routes    *gatewaymock.MockRouteRepository
	budgets   *gatewaymock.MockBudgetRepository
	caps      *gatewaymock.MockCapRepository
	usage     *gatewaymock.MockUsageRepository
	abandoned *gatewaymock.MockAbandonedFinder
	members   *gatewaymock.MockMemberDirectory
	tickets   *gatewaymock.MockTicketDirectory
	requests  *gatewaymock.MockRequestReader
	upstream  *gatewaymock.MockUpstream
	local     *gatewaymock.MockLocalModels
	host      *gatewaymock.MockModelHost
	pulls     *gatewaymock.MockPullRepository
	files     *gatewaymock.MockModelFileRepository
	hub       *gatewaymock.MockHub
	cache     *gatewaymock.MockModelCache
	inspector *gatewaymock.MockInspector

	meter *usageService
}

type usageService = gateway.UsageService[*gatewaymock.MockUsageRepository, *gatewaymock.MockBudgetRepository, *gatewaymock.MockCapRepository]

func newFixture(t *testing.T) *fixture {
	ctrl := gomock.NewController(t)
	f := &fixture{
		Fixture:   servicetest.NewFixture(t),
		providers: gatewaymock.NewMockProviderRepository(ctrl),
		aliases:   gatewaymock.NewMockAliasRepository(ctrl),
		routes:    gatewaymock.NewMockRouteRepository(ctrl),
		budgets:   gatewaymock.NewMockBudgetRepository(ctrl),
		caps:      gatewaymock.NewMockCapRepository(ctrl),
		usage:     gatewaymock.NewMockUsageRepository(ctrl),
		abandoned: gatewaymock.NewMockAbandonedFinder(ctrl),
		members:   gatewaymock.NewMockMemberDirectory(ctrl),
		tickets:   gatewaymock.NewMockTicketDirectory(ctrl),
		requests:  gatewaymock.NewMockRequestReader(ctrl),
		upstream:  gatewaymock.NewMockUpstream(ctrl),
		local:     gatewaymock.NewMockLocalModels(ctrl),
		host:      gatewaymock.NewMockModelHost(ctrl),
		pulls:     gatewaymock.NewMockPullRepository(ctrl),
		files:     gatewaymock.NewMockModelFileRepository(ctrl),
		hub:       gatewaymock.NewMockHub(ctrl),
		cache:     gatewaymock.NewMockModelCache(ctrl),
		inspector: gatewaymock.NewMockInspector(ctrl),
	}
	f.meter = gateway.NewUsageService(f.usage, f.budgets, f.caps, gateway.UsageDeps{Runner: f.Runner, Abandoned: f.abandoned, Logger: slog.New(slog.DiscardHandler)})
	return f
}

func (f *fixture) providerService() *gateway.ProviderService[*gatewaymock.MockProviderRepository] {
	return gateway.NewProviderService(f.providers, gateway.ProviderDeps{Runner: f.Runner, Upstream: f.upstream})
}

func (f *fixture) aliasService() *gateway.AliasService[*gatewaymock.MockAliasRepository] {
	return gateway.NewAliasService(f.aliases, gateway.AliasDeps{Runner: f.Runner})
}

func (f *fixture) budgetService() *gateway.BudgetService[*gatewaymock.MockBudgetRepository, *gatewaymock.MockUsageRepository] {
	return gateway.NewBudgetService(f.budgets, f.usage, gateway.BudgetDeps{Runner: f.Runner, Members: f.members})
}

func (f *fixture) callService(declared ...gateway.Alias) *gateway.CallService[*gatewaymock.MockRouteRepository] {
	return gateway.NewCallService(f.routes, gateway.CallDeps{
		Runner: f.Runner, Meter: f.meter, Requests: f.requests, Upstream: f.upstream, Tickets: f.tickets, Local: f.local, Host: f.host, Aliases: declared,
	})
}

func (f *fixture) pullService() *gateway.PullService[*gatewaymock.MockPullRepository] {
	return gateway.NewPullService(f.pulls, gateway.PullDeps{Runner: f.Runner, Hub: f.hub})
}

func (f *fixture) fileService() *gateway.ModelFileService[*gatewaymock.MockModelFileRepository] {
	return gateway.NewModelFileService(f.files, gateway.ModelFileDeps{Runner: f.Runner, Cache: f.cache, Inspector: f.inspector})
}

// haveSpent makes every tally come to the amount.
func (f *fixture) haveSpent(amount gateway.Amount) {
	f.usage.EXPECT().Spent(anything, mocks.OrgID, anything).AnyTimes().DoAndReturn(
		func(_ context.Context, _ core.OrgID, tallies []gateway.Tally) (map[gateway.Tally]gateway.Amount, error) {
			spent := map[gateway.Tally]gateway.Amount{}
			for _, tally := range tallies {
				spent[tally] = amount
			}
			return spent, nil
		})
}

// enqueued returns the kinds of the committed jobs.
func (f *fixture) enqueued() (kinds []core.JobKind) {
	for _, job := range f.Enqueued() {
		kinds = append(kinds, job.Kind)
	}
	return kinds
}
