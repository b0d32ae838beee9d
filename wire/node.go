package wire

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/workspace"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// stopGrace is how long a node's services have, in all, to stop.
const stopGrace = 25 * time.Second

// NodeConfig is what a node needs beyond its settings.
type NodeConfig struct {
	// Version is shown in the OpenAPI document.
	Version string
}

// Node is a process's long-running services, after their first phase. The
// setting roles says which they are.
type Node struct {
	// Addr answers health checks, and with the server's role all else too.
	Addr     net.Addr
	Services *Services
	// Run must be called, once. See [lifecycle.Run].
	Run lifecycle.Run
}

// LocalURL returns a URL for Addr that works on this machine, which one for "every
// interface" would not everywhere.
func (n *Node) LocalURL() string {
	if bound, err := netip.ParseAddrPort(n.Addr.String()); err == nil && bound.Addr().IsUnspecified() {
		return fmt.Sprintf("http://localhost:%d", bound.Port())
	}
	return "http://" + n.Addr.String()
}

// offer is what a module gives the server, the worker and the controller to do.
type offer struct {
	routes rest.Routes
	jobs   []core.JobHandler
	tasks  []jobs.Task
}

var offers = []func(*Services) offer{coreOffer, settingsOffer, identityOffer, trackerOffer, forumOffer, gatewayOffer, toolhubOffer, agentrunOffer, webhookOffer}

// nodeDeps is what the long-running services are made from.
type nodeDeps struct {
	Config     Config
	Services   *Services
	Workspaces *workspace.Workspaces
	Own        *ownAddress
	Database   *store.DB
	Blobs      tracker.BlobStore
	Rewards    forum.RewardEffects
	Settings   *settings.Live
	Clock      core.Clock
	Logger     *slog.Logger
}

var nodeSet = wire.NewSet(startNode, wire.Struct(new(nodeDeps), "*"))

func startNode(ctx context.Context, config NodeConfig, deps nodeDeps) (node *Node, err error) {
	if bucket, remote := deps.Blobs.(*blob.S3); remote {
		if err := bucket.Check(ctx); err != nil {
			return nil, lifecycle.CannotStart(err)
		}
	}
	if err := checkAppInstance(ctx, deps.Services.AppInstances); err != nil {
		return nil, lifecycle.CannotStart(err)
	}
	server := rest.Deps{Auth: deps.Services.Auth, Database: deps.Database, Settings: deps.Settings, Clock: deps.Clock, Logger: deps.Logger}
	server.Site = consoleSite(deps)
	server.Routes = append(server.Routes, mcpRoutes(config, deps))
	worker := jobs.WorkerDeps{Database: deps.Database, Logger: deps.Logger}
	controller := jobs.ControllerDeps{Database: deps.Database, Logger: deps.Logger}
	for _, offerOf := range offers {
		module := offerOf(deps.Services)
		server.Routes = append(server.Routes, module.routes)
		worker.Handlers = append(worker.Handlers, module.jobs...)
		controller.Tasks = append(controller.Tasks, module.tasks...)
	}

	node = &Node{Services: deps.Services}
	values := deps.Settings.Values()
	if !slices.Contains(values.Roles, settings.RoleServer) {
		server.Routes, server.Site = nil, nil
	}
	phases := []func() (lifecycle.Run, error){
		func() (lifecycle.Run, error) { return followSettings(ctx, deps.Services.Settings, deps.Logger) },
		func() (run lifecycle.Run, err error) {
			node.Addr, run, err = rest.New(rest.Config{Listen: values.Listen, Version: config.Version}, server)
			if err == nil && server.Routes != nil {
				deps.Own.url.Store(new(node.LocalURL()))
			}
			return run, err
		},
	}
	if slices.Contains(values.Roles, settings.RoleWorker) {
		phases = append(phases, func() (lifecycle.Run, error) { return jobs.NewWorker(worker) })
	}
	if runsAgents(deps.Config, deps.Settings) {
		phases = append(phases, func() (lifecycle.Run, error) { return runWorker(deps), nil })
	}
	if slices.Contains(values.Roles, settings.RoleController) {
		phases = append(phases, func() (lifecycle.Run, error) { return jobs.NewController(controller) })
	}
	node.Run, err = lifecycle.Start(stopGrace, phases...)
	return node, err
}
