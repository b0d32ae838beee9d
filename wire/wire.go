//go:build wireinject

package wire

import (
	"context"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/core/settings"
)

// Open opens the database, migrates it, and returns every service with a function
// that closes it again.
func Open(ctx context.Context, config Config) (*Services, func(), error) {
	panic(wire.Build(servicesSet))
}

// NewNode is [Open] followed by the first phase of every long-running service.
// Call the function that it returns after the node's Run has ended.
func NewNode(ctx context.Context, config Config, node NodeConfig) (*Node, func(), error) {
	panic(wire.Build(servicesSet, nodeSet))
}

// OpenSettings returns the settings service of a database that exists, without
// migrating it. It fails with [store.ErrNoDatabase].
func OpenSettings(ctx context.Context, config Config) (*settings.SettingService[settings.SettingRepository], func(), error) {
	panic(wire.Build(openExistingDatabase, coreSet, settingsSet))
}
