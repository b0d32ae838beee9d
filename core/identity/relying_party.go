package identity

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// lockPatience bounds the wait for others who are asking the provider the same thing.
const lockPatience = 30 * time.Second

// RelyingParty is this installation as a client of its provider.
type RelyingParty struct {
	deps RelyingPartyDeps
}

// RelyingPartyDeps is what a [RelyingParty] works with.
type RelyingPartyDeps struct {
	Runner    *core.Runner
	Policy    PolicySource
	Provider  Provider
	Locker    core.Locker
	Cache     AccessTokenCache
	Instances AppInstanceRepository
	SignOns   SignOnRepository
	Sessions  SessionRepository
}

// NewRelyingParty returns a RelyingParty for identity's services to share.
func NewRelyingParty(deps RelyingPartyDeps) *RelyingParty { return &RelyingParty{deps: deps} }

// client returns the configured client, else the registered one. It fails with
// ErrAppInstanceNotFound if there is neither.
func (p *RelyingParty) client(ctx context.Context) (ProviderClient, error) {
	policy := p.deps.Policy.Policy()
	if policy.Issuer == "" {
		return ProviderClient{}, ErrAppInstanceNotFound
	}
	if policy.Client.ID != "" {
		return policy.Client, nil
	}
	instance, err := p.instance(ctx)
	if err == nil && !instance.serves(policy.Issuer, p.deps.Runner.Now()) {
		return ProviderClient{}, ErrAppInstanceNotFound
	}
	return instance.Client, err
}

// clientFor returns a client that may send browsers back to redirectURI. Of all who
// find none, on any node, the first registers one and the others find it done.
func (p *RelyingParty) clientFor(ctx context.Context, redirectURI string) (client ProviderClient, err error) {
	policy := p.deps.Policy.Policy()
	switch {
	case policy.Issuer == "":
		return ProviderClient{}, ErrSignOnOff
	case policy.Client.ID != "":
		return policy.Client, nil
	case policy.PublicURL == "" || !strings.HasPrefix(redirectURI, policy.PublicURL+"/"):
		// Otherwise a visitor's Host header would choose where the provider sends everyone's codes.
		return ProviderClient{}, ErrSignOnMisconfigured.WithMessage("to register a client with the sign-on provider, this server needs the setting public_url")
	}
	err = p.exclusively(ctx, "app-instance", func(ctx context.Context) error {
		instance, err := p.instance(ctx)
		if err == nil && (!instance.serves(policy.Issuer, p.deps.Runner.Now()) || instance.RedirectURI != redirectURI) {
			instance, err = p.register(ctx, instance, policy.Issuer, redirectURI)
		}
		client = instance.Client
		return err
	})
	return client, err
}

func (p *RelyingParty) instance(ctx context.Context) (AppInstance, error) {
	return core.Read(ctx, p.deps.Runner, installation(), OpGetAppInstance, func(ctx context.Context) (AppInstance, error) {
		return loadInstance(ctx, p.deps.Instances)
	})
}

func (p *RelyingParty) register(ctx context.Context, before AppInstance, issuer Issuer, redirectURI string) (AppInstance, error) {
	client, err := p.deps.Provider.Register(ctx, redirectURI)
	if err != nil {
		return AppInstance{}, err
	}
	return core.Write(ctx, p.deps.Runner, installation(), opRegisterAppInstance, func(ctx context.Context, w *core.Work) (AppInstance, error) {
		after := AppInstance{
			ID: cmp.Or(before.ID, w.NewID()), Issuer: issuer, Client: client, RedirectURI: redirectURI,
			Status: AppInstanceActive, RegisteredAt: w.Now(),
		}
		w.Audit(after.auditSince(installation(), before))
		return after, p.deps.Instances.Save(ctx, after)
	})
}

// confirm has the provider vouch again for a login. Of all who ask at once, on any
// node, the first refreshes the token and the others share the outcome. It fails
// with ErrSessionNotFound once the login has ended.
func (p *RelyingParty) confirm(ctx context.Context, login Grant) error {
	id := login.Credential.SignOnID
	return p.exclusively(ctx, "sign-on "+string(id), func(ctx context.Context) error {
		signOn, err := core.Read(ctx, p.deps.Runner, installation(), opKeepSignOn, func(ctx context.Context) (SignOn, error) {
			return p.deps.SignOns.Get(ctx, id)
		})
		switch now := p.deps.Runner.Now(); {
		case err != nil || now.Before(signOn.ConfirmAt):
			return err
		case now.Before(signOn.RetryAt):
			return ErrSignOnUnavailable.WithRetryAfter(signOn.RetryAt.Sub(now))
		}
		token, failure := p.refresh(ctx, signOn)
		switch {
		case errors.Is(failure, ErrSignOnFailed), errors.Is(failure, ErrAppInstanceNotFound):
			return cmp.Or(p.end(ctx, login.actor()), error(ErrSessionNotFound))
		case failure != nil:
			signOn.RetryAt = p.deps.Runner.Now().Add(confirmRetryDelay)
		default:
			signOn = signOn.confirmed(token, p.deps.Runner.Now())
		}
		return cmp.Or(p.keep(ctx, func(ctx context.Context) error { return p.deps.SignOns.Update(ctx, signOn) }), failure)
	})
}

// refresh never shows a token to another provider, or as another client, than it came from.
func (p *RelyingParty) refresh(ctx context.Context, signOn SignOn) (ProviderToken, error) {
	client, err := p.client(ctx)
	switch {
	case err != nil:
		return ProviderToken{}, err
	case signOn.Refresh == "" || signOn.ClientID != client.ID || signOn.Issuer != p.deps.Policy.Policy().Issuer:
		return ProviderToken{}, ErrSignOnFailed
	}
	return p.deps.Provider.Refresh(ctx, client, signOn.Refresh)
}

// end ends a login in its org, where admins see that in the audit log, and then its sign-on.
func (p *RelyingParty) end(ctx context.Context, person core.ActorContext) error {
	system, session := core.SystemActor(person.OrgID), sessionOf(person)
	err := core.Do(ctx, p.deps.Runner, system, opEndSignOn, func(ctx context.Context, w *core.Work) error {
		w.Audit(session.audit(system, core.ActionDelete))
		return p.deps.Sessions.Delete(ctx, person.OrgID, session.ID)
	})
	if err != nil && !errors.Is(err, ErrSessionNotFound) {
		return err
	}
	return p.keep(ctx, func(ctx context.Context) error { return p.deps.SignOns.Delete(ctx, session.SignOnID) })
}

func (p *RelyingParty) keep(ctx context.Context, change func(context.Context) error) error {
	return core.Do(ctx, p.deps.Runner, installation(), opKeepSignOn, func(ctx context.Context, _ *core.Work) error { return change(ctx) })
}

// exclusively outlasts a caller who leaves, since the provider says some things only once.
func (p *RelyingParty) exclusively(ctx context.Context, key string, fn func(context.Context) error) error {
	ctx = context.WithoutCancel(ctx)
	waiting, cancel := context.WithTimeout(ctx, lockPatience)
	defer cancel()
	return p.deps.Locker.WithLock(waiting, key, func(context.Context) error { return fn(ctx) })
}
