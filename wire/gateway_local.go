package wire

import (
	"cmp"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/gguf"
	"github.com/guildhall-hq/guildhall/adapters/hub"
	"github.com/guildhall-hq/guildhall/adapters/llama"
	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/core/gateway"
	"github.com/guildhall-hq/guildhall/core/settings"
)

var localModelSet = wire.NewSet(
	gatewaystore.NewPulls, gatewaystore.NewModelFiles,
	hubConfig, hub.New, modelCache, gguf.NewInspector, modelHost,

	newPullService, wire.Struct(new(gateway.PullDeps), "*"),
	newModelFileService, wire.Struct(new(gateway.ModelFileDeps), "*"),
)

type (
	pullService      = gateway.PullService[gateway.PullRepository]
	modelFileService = gateway.ModelFileService[gateway.ModelFileRepository]
)

func newPullService(pulls gateway.PullRepository, deps gateway.PullDeps) *pullService {
	return gateway.NewPullService(pulls, deps)
}

func newModelFileService(files gateway.ModelFileRepository, deps gateway.ModelFileDeps) *modelFileService {
	return gateway.NewModelFileService(files, deps)
}

func hubConfig(config Config, live *settings.Live) hub.Config {
	values := live.Values()
	return hub.Config{URL: values.HubURL, Token: values.HubToken, Cache: cmp.Or(values.HubCache, filepath.Join(config.DataDir, "models"))}
}

func modelCache(config hub.Config) gateway.ModelCache { return hub.NewCache(config.Cache) }

func modelHost(live *settings.Live, logger *slog.Logger) (gateway.ModelHost, func()) {
	values := live.Values()
	return llama.NewHost(llama.Config{
		Executable: values.LlamaServer, Args: values.LlamaArgs, Idle: time.Duration(values.LlamaIdleSeconds) * time.Second, Logger: logger,
	})
}
