package forum

import (
	"context"
	"fmt"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Gate is the way into every write of the forum. It gives a newcomer a profile,
// refuses a banned member with [ErrBanned], and one who has used up the hourly
// limit with [core.ErrRateLimited]. The comments on methods do not repeat those.
type Gate struct {
	deps GateDeps
}

// GateDeps is what a [Gate] works with.
type GateDeps struct {
	Runner    *core.Runner
	Standings StandingRepository
	Profiles  ProfileRepository
	Limit     WriteLimit
}

// NewGate returns a Gate for the forum's services to share.
func NewGate(deps GateDeps) *Gate { return &Gate{deps: deps} }

// write is [core.Write] through the gate, counted against the hourly limit.
func write[T any](ctx context.Context, g *Gate, actor core.ActorContext, op core.Operation, fn func(context.Context, *core.Work) (T, error)) (T, error) {
	return admit(ctx, g, actor, op, func(ctx context.Context, w *core.Work, p *passage) (none T, _ error) {
		if err := p.count(ctx); err != nil {
			return none, err
		}
		return fn(ctx, w)
	})
}

// admit is [write] for a use case that says itself whether it counts.
func admit[T any](ctx context.Context, g *Gate, actor core.ActorContext, op core.Operation, fn func(context.Context, *core.Work, *passage) (T, error)) (none T, _ error) {
	if err := op.Authorize(actor); err != nil {
		return none, err
	}
	p := &passage{GateDeps: g.deps, actor: actor, perHour: g.deps.Limit.PerHour()}
	var onEntry Quota
	result, err := core.Write(ctx, p.Runner, actor, op, func(ctx context.Context, w *core.Work) (T, error) {
		if err := p.Standings.Lock(ctx, actor.OrgID, actor.UserID); err != nil {
			return none, err
		}
		err := p.check(ctx)
		if onEntry = p.quota; err != nil {
			return none, err
		}
		if err := p.ensureProfile(ctx); err != nil {
			return none, err
		}
		return fn(ctx, w, p)
	})
	if err != nil {
		// The count was undone with all else.
		p.quota = onEntry
	}
	p.quota.report(ctx)
	return result, err
}

// passage is one write's way through the gate.
type passage struct {
	GateDeps
	actor   core.ActorContext
	perHour int

	now      time.Time
	standing Standing
	quota    Quota
}

// check reads the actor's standing, and fails if they are banned.
func (p *passage) check(ctx context.Context) error {
	// Not the time of the transaction, which must wait for the locks still to come.
	p.now = p.Runner.Now()
	standing, err := p.Standings.Get(ctx, p.actor.OrgID, p.actor.UserID, p.now)
	if err != nil {
		return err
	}
	p.standing = standing.asOf(p.now)
	p.quota = p.standing.quota(p.perHour)
	if standing.BanReason != "" {
		return ErrBanned.WithMessage(ErrBanned.Message + ": " + standing.BanReason)
	}
	return nil
}

// count uses up one write of the hour, or fails if none is left.
func (p *passage) count(ctx context.Context) error {
	switch {
	case p.quota.Limit == 0:
		return nil
	case p.quota.Remaining == 0:
		return core.ErrRateLimited.
			WithMessage(fmt.Sprintf("you have used this hour's limit of forum writes, which is %d", p.quota.Limit)).
			WithRetryAfter(p.quota.ResetsAt.Sub(p.now))
	}
	p.standing.Usage.Writes++
	p.quota = p.standing.quota(p.perHour)
	return p.Standings.SaveUsage(ctx, p.actor.OrgID, p.actor.UserID, p.standing.Usage)
}

// ensureProfile names the profile after the member, even if it is their app that writes first.
func (p *passage) ensureProfile(ctx context.Context) error {
	name, kind := p.actor.Member()
	return p.Profiles.Ensure(ctx, p.actor.OrgID, Member{UserID: p.actor.UserID, Name: name, Kind: kind})
}
