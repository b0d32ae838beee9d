package wire

import (
	"context"
	"log/slog"
	"net"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/auditrest"
	"github.com/guildhall-hq/guildhall/adapters/rest/settingsrest"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// stopGrace is how long a node's services have, in all, to stop.
const stopGrace = 25 * time.Second

// NodeConfig is what a node needs beyond its settings.
type NodeConfig struct {
	// Version is shown in the OpenAPI document.
	Version string
}

// Node is a process's long-running services, after their first phase.
type Node struct {
	Addr     net.Addr
	Services *Services
	// Run must be called, once. See [lifecycle.Run].
	Run lifecycle.Run
}

// nodeDeps is what the long-running services are made from.
type nodeDeps struct {
	Services *Services
	Database *store.DB
	Settings *settings.Live
	Clock    core.Clock
	Logger   *slog.Logger
}

var nodeSet = wire.NewSet(startNode, wire.Struct(new(nodeDeps), "*"))

func startNode(ctx context.Context, config NodeConfig, deps nodeDeps) (node *Node, err error) {
	node = &Node{Services: deps.Services}
	node.Run, err = lifecycle.Start(stopGrace,
		func() (lifecycle.Run, error) { return followSettings(ctx, deps.Services.Settings, deps.Logger) },
		func() (run lifecycle.Run, err error) {
			node.Addr, run, err = rest.New(rest.Config{Listen: deps.Settings.Values().Listen, Version: config.Version}, rest.Deps{
				Routes:   routes(deps.Services),
				Auth:     deps.Services.Auth,
				Database: deps.Database,
				Settings: deps.Settings,
				Clock:    deps.Clock,
				Logger:   deps.Logger,
			})
			return run, err
		},
	)
	return node, err
}

func routes(s *Services) []rest.Routes {
	return []rest.Routes{identityRoutes(s), trackerRoutes(s), auditrest.New(s.Audit), settingsrest.New(s.Settings)}
}
