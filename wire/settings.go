package wire

import (
	"context"
	"log/slog"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/rest/settingsrest"
	"github.com/guildhall-hq/guildhall/adapters/store/settingsstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

var settingsSet = wire.NewSet(
	settingsstore.NewSettings, liveSettings,

	newSettingService, wire.Struct(new(settings.SettingDeps), "*"),
)

type (
	settingService = settings.SettingService[settings.SettingRepository]
)

func newSettingService(stored settings.SettingRepository, deps settings.SettingDeps) *settingService {
	return settings.NewSettingService(stored, deps)
}

func settingsOffer(s *Services) offer { return offer{routes: settingsrest.New(s.Settings)} }

func liveSettings(config Config) (*settings.Live, error) {
	if config.Settings != nil {
		return config.Settings, nil
	}
	return settings.NewLive(nil)
}

// settingsPollInterval is how soon a node learns what another has set.
const settingsPollInterval = time.Second

// followSettings is the first phase of keeping a node's settings up to date.
func followSettings(ctx context.Context, service *settingService, logger *slog.Logger) (lifecycle.Run, error) {
	actor := core.SystemActor(core.InstallationOrgID)
	failing := false
	return lifecycle.Every(settingsPollInterval, func(ctx context.Context) {
		err := service.Reload(ctx, actor)
		if err != nil && !failing && ctx.Err() == nil {
			logger.WarnContext(ctx, "cannot reload the settings; keeping the present ones", "error", err)
		}
		failing = err != nil
	}), service.Reload(ctx, actor)
}
