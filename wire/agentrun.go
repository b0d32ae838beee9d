package wire

import (
	"cmp"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/rest/agentrunrest"
	"github.com/guildhall-hq/guildhall/adapters/runworker"
	"github.com/guildhall-hq/guildhall/adapters/store/agentrunstore"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/adapters/workspace"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/settings"
)

var agentrunSet = wire.NewSet(
	agentrunstore.NewRuns, agentrunstore.NewOutputs, agentrunstore.NewAutopilots, agentrunstore.NewWorkFinder,
	runCatalog, workspaces, preflight, merger, newOwnAddress,
	wire.InterfaceValue(new(agentrun.Timer), system.Timer{}),
	wire.Struct(new(bridge.RunTracker), "*"),
	wire.Bind(new(agentrun.Tickets), new(bridge.RunTracker)),
	wire.Bind(new(agentrun.Claims), new(bridge.RunTracker)),
	wire.Bind(new(agentrun.Reporter), new(bridge.RunTracker)),
	wire.Struct(new(bridge.RunIdentity), "*"),
	wire.Bind(new(agentrun.Roster), new(bridge.RunIdentity)),
	wire.Bind(new(agentrun.Keys), new(bridge.RunIdentity)),
	wire.Struct(new(bridge.RunMeter), "*"), wire.Bind(new(agentrun.Meter), new(bridge.RunMeter)),

	newRunService, wire.Struct(new(agentrun.RunDeps), "*"),
	newMergeService, wire.Struct(new(agentrun.MergeDeps), "*"),
	newAutopilotService, wire.Struct(new(agentrun.AutopilotDeps), "*"),
	newWorkerService, wire.Struct(new(agentrun.WorkerDeps), "*"),
)

type (
	runService       = agentrun.RunService[agentrun.RunRepository, agentrun.OutputRepository]
	mergeService     = agentrun.MergeService[agentrun.RunRepository]
	autopilotService = agentrun.AutopilotService[agentrun.AutopilotRepository, agentrun.RunRepository]
	workerService    = agentrun.WorkerService[agentrun.RunRepository, agentrun.OutputRepository]
)

func newRunService(runs agentrun.RunRepository, outputs agentrun.OutputRepository, deps agentrun.RunDeps) *runService {
	return agentrun.NewRunService(runs, outputs, deps)
}

func newMergeService(runs agentrun.RunRepository, deps agentrun.MergeDeps) *mergeService {
	return agentrun.NewMergeService(runs, deps)
}

func newAutopilotService(autopilots agentrun.AutopilotRepository, runs agentrun.RunRepository, deps agentrun.AutopilotDeps) *autopilotService {
	return agentrun.NewAutopilotService(autopilots, runs, deps)
}

func newWorkerService(runs agentrun.RunRepository, outputs agentrun.OutputRepository, deps agentrun.WorkerDeps) *workerService {
	return agentrun.NewWorkerService(runs, outputs, deps)
}

func runCatalog(config Config) (agentrun.Catalog, error) {
	return workspace.ReadCatalog(config.Sections)
}

// ownAddress is the URL of this process's own server, once it has one.
type ownAddress struct{ url atomic.Pointer[string] }

func newOwnAddress() *ownAddress { return &ownAddress{} }

func workspaces(config Config, live *settings.Live, own *ownAddress) (*workspace.Workspaces, error) {
	dir, err := filepath.Abs(config.DataDir)
	return workspace.New(workspace.Config{
		DataDir:    dir,
		Supervisor: config.Supervisor,
		Hidden:     config.Sections.Files(),
		ServerURL:  func() string { return *cmp.Or(own.url.Load(), new(live.Values().PublicURL)) },
	}), err
}

// runsAgents reports whether this process is a worker that can start processes.
func runsAgents(config Config, live *settings.Live) bool {
	return len(config.Supervisor) > 0 && slices.Contains(live.Values().Roles, settings.RoleWorker) && live.Values().MaxRuns > 0
}

func preflight(config Config, live *settings.Live, spaces *workspace.Workspaces) agentrun.Preflight {
	if !runsAgents(config, live) {
		return nil
	}
	return spaces
}

func merger(spaces *workspace.Workspaces) agentrun.Merger { return spaces.Merger() }

func agentrunOffer(s *Services) offer {
	return offer{
		routes: agentrunrest.New(agentrunrest.Services{Runs: s.Runs, Outputs: s.Runs, Merges: s.Merges, Autopilots: s.Autopilots}),
		jobs:   []core.JobHandler{agentrun.JobMerge.Handler(s.Merges.Perform)},
		tasks: []jobs.Task{
			{Name: "dispatch-runs", Every: 2 * time.Second, Due: s.Autopilots.DispatchDue, Run: s.Autopilots.Dispatch},
			{Name: "sweep-runs", Every: 5 * time.Second, Due: s.RunWorker.SweepDue, Run: s.RunWorker.Sweep},
		},
	}
}

func runWorker(deps nodeDeps) lifecycle.Run {
	return runworker.New(runworker.Config{MaxRuns: deps.Settings.Values().MaxRuns},
		runworker.Deps{Runs: deps.Services.RunWorker, Workspaces: deps.Workspaces, Logger: deps.Logger})
}
