package wire

import (
	"cmp"
	"context"
	"errors"
	"log/slog"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

var coreSet = wire.NewSet(
	loggerOf, system.NewClock, system.NewIDs, store.NewAuditLog, store.NewReceipts,
	transactorOf,
	core.NewRunner, wire.Struct(new(core.RunnerDeps), "*"),

	newAuditService, wire.Struct(new(core.AuditDeps), "*"),
)

type (
	auditService = core.AuditService[core.AuditLogRepository]
)

func newAuditService(log core.AuditLogRepository, deps core.AuditDeps) *auditService {
	return core.NewAuditService(log, deps)
}

func loggerOf(config Config) *slog.Logger { return cmp.Or(config.Logger, slog.Default()) }

func transactorOf(db *store.DB) core.Transactor { return db }

func openDatabase(ctx context.Context, config Config, logger *slog.Logger) (*store.DB, func(), error) {
	if config.DataDir == "" {
		return nil, nil, errors.New("wire.Config needs a DataDir")
	}
	db, err := store.Open(ctx, config.database(), logger)
	return db, closer(db, logger), err
}

func openExistingDatabase(ctx context.Context, config Config, logger *slog.Logger) (*store.DB, func(), error) {
	db, err := store.OpenExisting(ctx, config.database())
	return db, closer(db, logger), err
}

func closer(db *store.DB, logger *slog.Logger) func() {
	return func() {
		if err := db.Close(); err != nil {
			logger.Warn("could not close the database cleanly", "error", err)
		}
	}
}
