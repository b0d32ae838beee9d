package gateway

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// A reservation is held for holdFor, and renewed when under renewWithin of that is left.
	holdFor     = time.Minute
	renewWithin = 40 * time.Second

	settleTimeout = 30 * time.Second
	storeBatch    = 500
)

// settled is the HeldUntil of usage that is no reservation.
var settled time.Time

// meter is the side of a [UsageService] that calls go through.
type meter interface {
	open(ctx context.Context, actor core.ActorContext, usage Usage, q quote, limited bool) (tab, error)
	settle(ctx context.Context, t tab, used Tokens)
}

// open begins a call's tab, with a durable reservation if a limit may apply.
func (s *UsageService[U, B, C]) open(ctx context.Context, actor core.ActorContext, usage Usage, q quote, limited bool) (tab, error) {
	t := tab{usage: usage, price: q.price}
	if limited {
		// A new budget counts the calls that came just before it.
		s.catchUp(ctx)
		// Were the caller's leaving to interrupt the commit, nobody would settle it.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), settleTimeout)
		defer cancel()
		v, err := core.Write(ctx, s.runner, actor, OpCallModel, func(ctx context.Context, w *core.Work) (v verdict, err error) {
			t.usage, v, err = s.reserve(ctx, w, usage, q)
			return v, err
		})
		if err := errors.Join(err, v.refusal); err != nil {
			return tab{}, coded(err)
		}
		t.impose = v.impose
	}
	s.tabs.open(t.usage)
	return t, nil
}

// reserve gives a refusal in its verdict, so that a cap's record of it is committed.
// The locks on the limits make calls that share one take turns.
func (s *UsageService[U, B, C]) reserve(ctx context.Context, w *core.Work, usage Usage, q quote) (Usage, verdict, error) {
	budgets, err := s.budgets.LockBinding(ctx, usage.OrgID, usage.UserID)
	if err != nil {
		return usage, verdict{}, err
	}
	limit, err := s.caps.GetForUpdate(ctx, usage.OrgID, usage.CredentialID)
	if err != nil {
		return usage, verdict{}, err
	}
	allowances, err := s.allowances(ctx, limit, budgets, w.Now())
	if err != nil {
		return usage, verdict{}, err
	}
	v := verdict{reserve: q.most(q.request.OutputLimit)}
	if len(allowances) > 0 {
		v = q.judge(allowances, w.Now())
	}
	switch {
	case v.byCap:
		limit.Refused = true
		return usage, v, s.caps.Put(ctx, limit)
	case v.refusal != nil:
		return usage, v, nil //nolint:nilerr // The verdict carries it.
	}
	usage = usage.charged(v.reserve, q.price)
	usage.Day, usage.HeldUntil = core.DateOf(w.Now()), w.Now().Add(holdFor)
	return usage, v, s.usage.Add(ctx, []Usage{usage})
}

func (s *UsageService[U, B, C]) allowances(ctx context.Context, limit Cap, budgets []Budget, now time.Time) (allowances []allowance, err error) {
	if limit.Max != (Limit{}) {
		spent, err := s.spentBy(ctx, limit.OrgID, limit.CredentialID)
		if err != nil {
			return nil, err
		}
		allowances = append(allowances, allowance{name: "this key's cap", max: limit.Max, spent: spent})
	}
	standings, err := standingsOf(ctx, s.usage, budgets, now)
	for _, standing := range standings {
		allowances = append(allowances, standing.allowance())
	}
	return allowances, err
}

// settle cannot fail the call, which is over. What it cannot store waits for a flush.
func (s *UsageService[U, B, C]) settle(ctx context.Context, t tab, used Tokens) {
	defer s.tabs.close(t.usage.ID)
	usage := t.usage.charged(used, t.price)
	if !usage.HeldUntil.IsZero() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), settleTimeout)
		defer cancel()
		if s.store(ctx, []Usage{usage}) == nil {
			return
		}
	}
	if !s.tabs.wait(usage) {
		s.logger.ErrorContext(ctx, "dropped a call's usage, as too much is waiting for the database", "org_id", usage.OrgID, "user_id", usage.UserID)
	}
}

// store writes the final charges of one org's calls.
func (s *UsageService[U, B, C]) store(ctx context.Context, batch []Usage) error {
	return core.Do(ctx, s.runner, core.SystemActor(batch[0].OrgID), opKeepUsage, func(ctx context.Context, _ *core.Work) error {
		var unreserved []Usage
		for _, usage := range batch {
			if usage.HeldUntil.IsZero() {
				unreserved = append(unreserved, usage)
				continue
			}
			usage.HeldUntil = settled
			if err := s.usage.Settle(ctx, usage); err != nil {
				return err
			}
		}
		if len(unreserved) == 0 {
			return nil
		}
		return s.usage.Add(ctx, unreserved)
	})
}

func (s *UsageService[U, B, C]) storeWaiting(ctx context.Context) (failures error) {
	s.tabs.storing.Lock()
	defer s.tabs.storing.Unlock()
	for _, waiting := range s.tabs.takeWaiting() {
		for batch := range slices.Chunk(waiting, storeBatch) {
			if err := s.store(ctx, batch); err != nil {
				failures = errors.Join(failures, err)
				s.tabs.putBack(batch)
			}
		}
	}
	return failures
}

// catchUp lets a reader see this node's latest calls. Reads go on if it fails.
func (s *UsageService[U, B, C]) catchUp(ctx context.Context) {
	if err := s.storeWaiting(ctx); err != nil {
		s.logger.WarnContext(ctx, "could not store usage yet", "error", err)
	}
}

func (s *UsageService[U, B, C]) renew(ctx context.Context) error {
	now := s.runner.Now()
	due := s.tabs.heldUntilBefore(now.Add(renewWithin))
	err := s.hold(ctx, due, now.Add(holdFor))
	if err == nil {
		s.tabs.renewed(due, now.Add(holdFor))
	}
	return err
}

func (s *UsageService[U, B, C]) hold(ctx context.Context, reservations map[core.OrgID][]UsageID, until time.Time) (failures error) {
	for org, ids := range reservations {
		for batch := range slices.Chunk(ids, storeBatch) {
			failures = errors.Join(failures, core.Do(ctx, s.runner, core.SystemActor(org), opKeepUsage, func(ctx context.Context, _ *core.Work) error {
				return s.usage.Hold(ctx, org, batch, until)
			}))
		}
	}
	return failures
}
