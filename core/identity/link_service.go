package identity

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// LinkService shows and undoes a person's link to the provider. [SignOnService.BeginLink] makes one.
type LinkService[L LinkRepository, A AccountRepository] struct {
	links    L
	accounts A
	sessions SessionPurger
	policy   PolicySource
	runner   *core.Runner
}

// LinkDeps is what a [LinkService] needs besides its repositories.
type LinkDeps struct {
	Runner   *core.Runner
	Sessions SessionPurger
	Policy   PolicySource
}

// NewLinkService returns a LinkService.
func NewLinkService[L LinkRepository, A AccountRepository](links L, accounts A, deps LinkDeps) *LinkService[L, A] {
	return &LinkService[L, A]{links: links, accounts: accounts, sessions: deps.Sessions, policy: deps.Policy, runner: deps.Runner}
}

// Get returns how the actor can log in. It fails with [ErrSessionRequired].
func (s *LinkService[L, A]) Get(ctx context.Context, actor core.ActorContext) (WaysIn, error) {
	if err := requireSession(actor, OpGetLink); err != nil {
		return WaysIn{}, err
	}
	return core.Read(ctx, s.runner, actor, OpGetLink, func(ctx context.Context) (WaysIn, error) { return s.waysIn(ctx, actor) })
}

// Delete unlinks the actor's account, and ends their other logins. It fails with
// [ErrSessionRequired], [ErrLinkNotFound] or [ErrLastWayIn].
func (s *LinkService[L, A]) Delete(ctx context.Context, actor core.ActorContext) error {
	if err := requireSession(actor, OpUnlinkAccount); err != nil {
		return err
	}
	return core.Do(ctx, s.runner, actor, OpUnlinkAccount, func(ctx context.Context, w *core.Work) error {
		ways, err := s.waysIn(ctx, actor)
		switch {
		case err != nil:
			return err
		case ways.Link.UserID == "":
			return ErrLinkNotFound
		case !ways.Password:
			return ErrLastWayIn
		}
		if _, err := s.sessions.PurgeAccount(ctx, actor.UserID, actor.Credential.ID); err != nil {
			return err
		}
		w.Audit(ways.Link.audit(actor, core.ActionDelete))
		return s.links.Delete(ctx, ways.Link)
	})
}

func (s *LinkService[L, A]) waysIn(ctx context.Context, actor core.ActorContext) (WaysIn, error) {
	account, err := s.accounts.GetByEmail(ctx, actor.Email)
	if err != nil {
		return WaysIn{}, err
	}
	policy := s.policy.Policy()
	link, err := s.links.Get(ctx, actor.UserID, policy.Issuer)
	if err != nil && !errors.Is(err, ErrLinkNotFound) {
		return WaysIn{}, err
	}
	return WaysIn{Password: account.PasswordHash != "" && policy.methods().Password, Link: link}, nil
}
