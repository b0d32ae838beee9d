package gateway

import (
	"cmp"
	"context"
	"errors"
	"log/slog"

	"github.com/guildhall-hq/guildhall/core"
)

const sweepBatch = 500

// UsageService meters calls, and reports what they used. A process that makes
// calls must call Flush at least once a second, and Drain before it ends.
type UsageService[U UsageRepository, B BudgetRepository, C CapRepository] struct {
	usage     U
	budgets   B
	caps      C
	abandoned AbandonedFinder
	runner    *core.Runner
	logger    *slog.Logger
	tabs      tabs
}

// UsageDeps is what a [UsageService] needs besides its repositories.
type UsageDeps struct {
	Runner    *core.Runner
	Abandoned AbandonedFinder
	// Logger hears of failures that do not fail a call. It defaults to slog's.
	Logger *slog.Logger
}

// NewUsageService returns a UsageService.
func NewUsageService[U UsageRepository, B BudgetRepository, C CapRepository](usage U, budgets B, caps C, deps UsageDeps) *UsageService[U, B, C] {
	return &UsageService[U, B, C]{
		usage: usage, budgets: budgets, caps: caps,
		abandoned: deps.Abandoned, runner: deps.Runner, logger: cmp.Or(deps.Logger, slog.Default()),
	}
}

// Report totals the calls that have ended; do not call it inside a write. Viewers may
// see their own, and admins everyone's. It fails with [core.ErrNotOwner],
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *UsageService[U, B, C]) Report(ctx context.Context, actor core.ActorContext, in ReportUsage) (core.Page[UsageTotal], error) {
	if err := OpReportUsage.Authorize(actor); err != nil {
		return core.Page[UsageTotal]{}, err
	}
	s.catchUp(ctx)
	return core.Read(ctx, s.runner, actor, OpReportUsage, func(ctx context.Context) (core.Page[UsageTotal], error) {
		in, err := in.checked(actor)
		if err != nil {
			return core.Page[UsageTotal]{}, err
		}
		totals, err := s.usage.Sum(ctx, actor.OrgID, in.Filter, in.GroupBy)
		if err != nil {
			return core.Page[UsageTotal]{}, err
		}
		return core.PageOf(OpReportUsage, in.Page, totals)
	})
}

// CapCredential sets or replaces a credential's cap, after which its usage is never
// late. It is for another module that has made the credential and checked the ticket.
// Members may, with any scope. It fails with [core.ErrInvalidInput].
func (s *UsageService[U, B, C]) CapCredential(ctx context.Context, actor core.ActorContext, in CapCredential) error {
	return core.Do(ctx, s.runner, actor, opCapCredential, func(ctx context.Context, w *core.Work) error {
		after, err := newCap(actor.OrgID, in)
		if err != nil {
			return err
		}
		before, err := s.caps.GetForUpdate(ctx, actor.OrgID, in.CredentialID)
		if err != nil {
			return err
		}
		action := core.ActionUpdate
		if before.CredentialID == "" {
			action = core.ActionCreate
		}
		w.Audit(core.RecordAudit(actor, EntityCap, in.CredentialID, action, core.Diff(before.snapshot(), after.snapshot())))
		return s.caps.Put(ctx, after)
	})
}

// OfCredential returns what a credential of the actor's org has spent, also after it
// is revoked. It is for the module that made the credential, and needs no scope.
func (s *UsageService[U, B, C]) OfCredential(ctx context.Context, actor core.ActorContext, id core.CredentialID) (CredentialUsage, error) {
	return core.Read(ctx, s.runner, actor, opReadCredential, func(ctx context.Context) (CredentialUsage, error) {
		limit, err := s.caps.Get(ctx, actor.OrgID, id)
		if err != nil {
			return CredentialUsage{}, err
		}
		spent, err := s.spentBy(ctx, actor.OrgID, id)
		return CredentialUsage{Spent: spent, Refused: limit.Refused}, err
	})
}

// Flush stores the usage that is waiting in this process, and keeps its reservations
// from being taken for abandoned. Only the system may. What fails waits for the next call.
func (s *UsageService[U, B, C]) Flush(ctx context.Context, actor core.ActorContext) error {
	if err := opKeepUsage.Authorize(actor); err != nil {
		return err
	}
	return coded(errors.Join(s.storeWaiting(ctx), s.renew(ctx)))
}

// Drain waits for the calls in progress for as long as ctx lasts, and then flushes.
// Only the system may.
func (s *UsageService[U, B, C]) Drain(ctx context.Context, actor core.ActorContext) error {
	if err := opKeepUsage.Authorize(actor); err != nil {
		return err
	}
	select {
	case <-s.tabs.allClosed():
	case <-ctx.Done():
	}
	return s.Flush(context.WithoutCancel(ctx), actor)
}

// SweepDue reports whether Sweep has anything to do. Only the system may.
func (s *UsageService[U, B, C]) SweepDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	abandoned, err := s.findAbandoned(ctx, actor)
	return len(abandoned) > 0, err
}

// Sweep settles the reservations of nodes that have died, in every org, at what they
// reserved and as estimates. Only the system may.
func (s *UsageService[U, B, C]) Sweep(ctx context.Context, actor core.ActorContext) error {
	abandoned, err := s.findAbandoned(ctx, actor)
	if err != nil {
		return err
	}
	return coded(s.hold(ctx, abandoned, settled))
}

func (s *UsageService[U, B, C]) findAbandoned(ctx context.Context, actor core.ActorContext) (map[core.OrgID][]UsageID, error) {
	return core.Read(ctx, s.runner, actor, opKeepUsage, func(ctx context.Context) (map[core.OrgID][]UsageID, error) {
		return s.abandoned.FindAbandoned(ctx, s.runner.Now(), sweepBatch)
	})
}

func (s *UsageService[U, B, C]) spentBy(ctx context.Context, org core.OrgID, credential core.CredentialID) (Amount, error) {
	tally := Tally{Spender: core.ID(credential)}
	spent, err := s.usage.Spent(ctx, org, []Tally{tally})
	return spent[tally], err
}
