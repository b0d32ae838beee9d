package wire

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/rest/auditrest"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/agentrunstore"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

var coreSet = wire.NewSet(
	loggerOf, system.NewClock, system.NewIDs, auditLog, store.NewReceipts, jobs.NewQueue,
	transactorOf, outboxSet,
	core.NewRunner, wire.Struct(new(core.RunnerDeps), "*"),

	newAuditService, wire.Struct(new(core.AuditDeps), "*"),
	newReceiptService, wire.Struct(new(core.ReceiptDeps), "*"),
)

type (
	auditService   = core.AuditService[core.AuditLogRepository]
	receiptService = core.ReceiptService[core.ReceiptRepository]
)

func newAuditService(log core.AuditLogRepository, deps core.AuditDeps) *auditService {
	return core.NewAuditService(log, deps)
}

func newReceiptService(receipts core.ReceiptRepository, deps core.ReceiptDeps) *receiptService {
	return core.NewReceiptService(receipts, deps)
}

func coreOffer(s *Services) offer {
	return offer{
		routes: auditrest.New(s.Audit),
		tasks:  []jobs.Task{{Name: "prune-receipts", Every: time.Hour, Run: s.Receipts.Prune}},
	}
}

// auditLog is also where one module learns of another's changes, within their transaction.
func auditLog(db *store.DB) core.AuditLogRepository {
	return bridge.FollowTickets(store.NewAuditLog(db), agentrunstore.NewTicketMirror(db))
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
