package wire

import (
	"context"
	"log/slog"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/llm"
	"github.com/guildhall-hq/guildhall/adapters/rest/gatewayrest"
	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	// usageFlushInterval is how long usage that is under no limit waits to be stored.
	usageFlushInterval = 500 * time.Millisecond
	// usageDrainTimeout is how long the calls that a shutdown has cut get to be charged.
	usageDrainTimeout = 3 * time.Second
)

var gatewaySet = wire.NewSet(
	gatewaystore.NewProviders, gatewaystore.NewAliases, gatewaystore.NewRoutes,
	gatewaystore.NewBudgets, gatewaystore.NewCaps, gatewaystore.NewUsage, gatewaystore.NewAbandonedFinder,
	llm.NewUpstream, gatewayMembers, declaredAliases, localModelSet,

	newProviderService, wire.Struct(new(gateway.ProviderDeps), "*"),
	newAliasService, wire.Struct(new(gateway.AliasDeps), "*"),
	newBudgetService, wire.Struct(new(gateway.BudgetDeps), "*"),
	newUsageService, wire.Struct(new(gateway.UsageDeps), "*"),
	newCallService, wire.Struct(new(callParts), "*"),
)

type (
	providerService = gateway.ProviderService[gateway.ProviderRepository]
	aliasService    = gateway.AliasService[gateway.AliasRepository]
	budgetService   = gateway.BudgetService[gateway.BudgetRepository, gateway.UsageRepository]
	usageService    = gateway.UsageService[gateway.UsageRepository, gateway.BudgetRepository, gateway.CapRepository]
	callService     = gateway.CallService[gateway.RouteRepository]
)

func gatewayMembers(members *memberService) gateway.MemberDirectory { return members }

func newProviderService(providers gateway.ProviderRepository, deps gateway.ProviderDeps) *providerService {
	return gateway.NewProviderService(providers, deps)
}

func newAliasService(aliases gateway.AliasRepository, deps gateway.AliasDeps) *aliasService {
	return gateway.NewAliasService(aliases, deps)
}

func newBudgetService(budgets gateway.BudgetRepository, usage gateway.UsageRepository, deps gateway.BudgetDeps) *budgetService {
	return gateway.NewBudgetService(budgets, usage, deps)
}

// newUsageService flushes for as long as the services are open, so that a Go program's
// calls are recorded as a server's are.
func newUsageService(usage gateway.UsageRepository, budgets gateway.BudgetRepository, caps gateway.CapRepository, deps gateway.UsageDeps) (*usageService, func()) {
	service, system := gateway.NewUsageService(usage, budgets, caps, deps), core.SystemActor(core.InstallationOrgID)
	ctx, stop := context.WithCancel(context.Background())
	failing, stopped := false, make(chan error)
	flush := lifecycle.Every(usageFlushInterval, func(ctx context.Context) {
		err := service.Flush(ctx, system)
		if err != nil && !failing && ctx.Err() == nil {
			deps.Logger.WarnContext(ctx, "cannot store the usage of models; keeping it for later", "error", err)
		}
		failing = err != nil
	})
	go func() { stopped <- flush(ctx) }()
	return service, func() {
		stop()
		<-stopped
		grace, cancel := context.WithTimeout(context.Background(), usageDrainTimeout)
		defer cancel()
		if err := service.Drain(grace, system); err != nil {
			deps.Logger.Error("the usage of the last calls to models is lost", slog.Any("error", err))
		}
	}
}

// callParts is what [gateway.CallDeps] is made from, whose Meter Wire cannot name.
type callParts struct {
	Runner   *core.Runner
	Usage    *usageService
	Upstream gateway.Upstream
	Tickets  *ticketService
	Files    *modelFileService
	Host     gateway.ModelHost
	Aliases  []gateway.Alias
}

func newCallService(routes gateway.RouteRepository, parts callParts) *callService {
	return gateway.NewCallService(routes, gateway.CallDeps{
		Runner: parts.Runner, Meter: parts.Usage, Requests: llm.NewRequestReader(), Upstream: parts.Upstream,
		Tickets: bridge.NewGatewayTickets(parts.Tickets), Local: parts.Files, Host: parts.Host, Aliases: parts.Aliases,
	})
}

func gatewayOffer(s *Services) offer {
	return offer{
		routes: gatewayrest.New(gatewayrest.Services{
			Providers: s.Providers, Aliases: s.ModelAliases, Budgets: s.Budgets, Usage: s.Usage, Calls: s.Models,
			Pulls: s.ModelPulls, Files: s.ModelFiles,
		}),
		jobs: []core.JobHandler{
			gateway.JobPull.Handler(s.ModelPulls.Work),
			gateway.JobInspectModel.Handler(s.ModelFiles.Inspect),
			gateway.JobDiscoverModels.Handler(func(ctx context.Context, actor core.ActorContext, _ struct{}) error {
				return s.ModelFiles.Discover(ctx, actor)
			}),
		},
		tasks: []jobs.Task{
			{Name: "sweep-reservations", Every: 5 * time.Second, Due: s.Usage.SweepDue, Run: s.Usage.Sweep},
			{Name: "discover-models", Every: time.Minute, Due: s.ModelFiles.DiscoveryDue, Run: s.ModelFiles.Discover},
		},
	}
}
