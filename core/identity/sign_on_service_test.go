package identity_test

import (
	"context"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	handshake = identity.Handshake{
		RedirectURI: redirectURI,
		State:       core.Secret(hashOf("state " + token)), Nonce: core.Secret(hashOf("nonce " + token)), Verifier: core.Secret(hashOf("verifier " + token)),
	}
	attempt   = identity.SignOnAttempt{Secret: hashOf(token), RedirectURI: redirectURI, Next: "/next", CreatedAt: now}
	callback  = identity.SignOnCallback{Secret: token, State: handshake.State, Code: "code", Issuer: issuer}
	beginning = identity.BeginSignOn{RedirectURI: redirectURI, Next: "/next", Client: client}
)

func (f *fixture) allowAttempt() {
	f.throttle.EXPECT().Take("sign-on "+string(client), anything, time.Minute)
	f.makeToken()
}

func (f *fixture) sendToProvider(stored identity.SignOnAttempt) {
	f.provider.EXPECT().LoginURL(anyCtx, ourClient, handshake).Return("https://id.example.com/login", nil)
	f.signOns.EXPECT().CreateAttempt(anyCtx, stored)
}

func (f *fixture) begin() error { return errOf(f.signOnService().Begin(f.T.Context(), beginning)) }

func (f *fixture) comeBack(stored identity.SignOnAttempt, as identity.Profile, given identity.ProviderToken) {
	f.signOns.EXPECT().TakeAttempt(anyCtx, hashOf(token)).Return(stored, nil)
	f.provider.EXPECT().Redeem(anyCtx, ourClient, handshake, callback.Code).Return(as, given, nil)
}

func (f *fixture) complete(actor core.ActorContext) (identity.SignOnResult, error) {
	return f.signOnService().Complete(f.T.Context(), actor, callback)
}

// logInAs expects a session for the member, and returns the call that stores its sign-on.
func (f *fixture) logInAs(m identity.Member, hash identity.PasswordHash) *gomock.Call {
	f.accounts.EXPECT().Memberships(anyCtx, m.UserID).Return([]identity.Membership{{Org: homeOrg, Member: m}}, nil).MinTimes(1)
	f.accounts.EXPECT().GetForUpdate(anyCtx, m.UserID).Return(identity.Account{PasswordHash: hash}, nil)
	f.makeToken()
	f.sessions.EXPECT().Create(anyCtx, anything, hashOf(token))
	return f.signOns.EXPECT().Create(anyCtx, anything)
}

func TestBeginningStoresNoSecretAndRemembersWhoIsLinking(t *testing.T) {
	f, person := newSignOnFixture(t), loggedIn(member)
	f.allowAttempt()
	f.sendToProvider(with(attempt, func(a *identity.SignOnAttempt) {
		a.LinkingLogin, a.Org, a.Invite = person.Credential.ID, "acme", hashOf("invite")
	}))

	start, err := f.signOnService().BeginLink(t.Context(), person, with(beginning, func(in *identity.BeginSignOn) { in.Org, in.Invite = " Acme", "invite" }))

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, start, identity.SignOnStart{URL: "https://id.example.com/login", Secret: token, ExpiresAt: now.Add(10 * time.Minute)})
}

func TestBeginningIsRefused(t *testing.T) {
	f := newFixture(t)
	f.allowAttempt()
	f.WantFailure(f.begin(), identity.ErrSignOnOff)

	f.throttleGuess()
	f.WantFailure(f.begin(), core.ErrRateLimited)

	for _, public := range []string{"", "https://guildhall.example"} {
		f.policy = identity.Policy{Issuer: issuer, PublicURL: public}
		f.allowAttempt()
		f.WantFailure(f.begin(), identity.ErrSignOnMisconfigured)
	}
}

func TestAClientIsRegisteredOnlyWhenNoneServes(t *testing.T) {
	only := func(change func(*identity.AppInstance)) []identity.AppInstance {
		return []identity.AppInstance{with(instance, change)}
	}
	for name, tt := range map[string]struct {
		stored  []identity.AppInstance
		audited []string
		want    error
	}{
		"none":              {audited: []string{"create app_instance"}},
		"one that serves":   {stored: []identity.AppInstance{instance}},
		"a retired one":     {stored: only(func(i *identity.AppInstance) { i.Status = identity.AppInstanceRetired }), audited: []string{"update app_instance"}},
		"another issuer's":  {stored: only(func(i *identity.AppInstance) { i.Issuer += "/" }), audited: []string{"update app_instance"}},
		"another address's": {stored: only(func(i *identity.AppInstance) { i.RedirectURI += "/" }), audited: []string{"update app_instance"}},
		"an expired secret": {stored: only(func(i *identity.AppInstance) { i.Client.ExpiresAt = now }), audited: []string{"update app_instance"}},
		"an unknown status": {stored: only(func(i *identity.AppInstance) { i.Status = "pending" }), want: identity.ErrAppInstanceInvalid},
		"two":               {stored: []identity.AppInstance{instance, instance}, want: identity.ErrAppInstanceInvalid},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			f.policy.Client = identity.ProviderClient{}
			f.allowAttempt()
			f.instances.EXPECT().List(anyCtx).Return(tt.stored, nil)
			if tt.audited != nil {
				f.provider.EXPECT().Register(anyCtx, redirectURI).Return(ourClient, nil)
				f.instances.EXPECT().Save(anyCtx, with(instance, func(i *identity.AppInstance) {
					if i.RegisteredAt = now; tt.stored == nil {
						i.ID = firstID
					}
				}))
			}
			if tt.want == nil {
				f.sendToProvider(attempt)
			}

			servicetest.WantError(t, f.begin(), tt.want)
			f.wantAudited(tt.audited...)
		})
	}
}

func TestTheOperatorSeesAndRetiresTheAppInstance(t *testing.T) {
	f := newFixture(t)
	f.instances.EXPECT().List(anyCtx)
	f.WantFailure(f.instanceService().Retire(t.Context(), operator), identity.ErrAppInstanceNotFound)

	shown := with(instance, func(i *identity.AppInstance) { i.Client.Secret = "" })
	f.instances.EXPECT().List(anyCtx).Return([]identity.AppInstance{instance}, nil).Times(2)
	got, err := f.instanceService().Get(t.Context(), operator)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, shown)

	f.instances.EXPECT().Save(anyCtx, with(shown, func(i *identity.AppInstance) { i.Status = identity.AppInstanceRetired }))
	servicetest.WantSuccess(t, f.instanceService().Retire(t.Context(), operator))
	f.wantAudited("update app_instance")
}

func TestABadAnswerNeverReachesTheProvider(t *testing.T) {
	type (
		answer = identity.SignOnCallback
		stored = identity.SignOnAttempt
	)
	for name, tt := range map[string]struct {
		answer answer
		stored stored
		want   error
	}{
		"no cookie":      {answer: answer{State: core.Secret(hashOf("state ")), Code: "code"}, want: identity.ErrInvalidSignOnState},
		"another state":  {answer: with(callback, func(c *answer) { c.State = "theirs" }), want: identity.ErrInvalidSignOnState},
		"too late":       {callback, with(attempt, func(a *stored) { a.CreatedAt = now.Add(-10 * time.Minute) }), identity.ErrInvalidSignOnState},
		"another login":  {callback, with(attempt, func(a *stored) { a.LinkingLogin = fifthID }), identity.ErrInvalidSignOnState},
		"another issuer": {with(callback, func(c *answer) { c.Issuer += "/" }), attempt, identity.ErrSignOnFailed},
		"a refusal":      {with(callback, func(c *answer) { c.Error = "access_denied" }), attempt, identity.ErrSignOnFailed},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			if tt.stored.Secret != "" {
				f.signOns.EXPECT().TakeAttempt(anyCtx, hashOf(token)).Return(tt.stored, nil)
			}

			f.WantFailure(errOf(f.signOnService().Complete(t.Context(), loggedIn(member), tt.answer)), tt.want)
		})
	}
}

func TestHowLongTheProvidersWordHolds(t *testing.T) {
	for name, tt := range map[string]struct {
		given            identity.ProviderToken
		confirmIn, endIn time.Duration
	}{
		"a short token":    {identity.ProviderToken{Refresh: refreshToken, ExpiresAt: now.Add(time.Minute)}, time.Minute, 30 * day},
		"a long token":     {identity.ProviderToken{Refresh: refreshToken, ExpiresAt: tomorrow}, 15 * time.Minute, 30 * day},
		"no expiry":        {identity.ProviderToken{Refresh: refreshToken}, 15 * time.Minute, 30 * day},
		"no refresh token": {identity.ProviderToken{ExpiresAt: now.Add(time.Minute)}, 12 * time.Hour, 12 * time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			f.comeBack(attempt, with(profile, func(p *identity.Profile) { p.Email = "renamed@example.com" }), tt.given)
			f.findLinked()
			var stored identity.SignOn
			f.logInAs(rowOf(member), storedHash).Do(func(_ context.Context, signOn identity.SignOn) { stored = signOn })

			result, err := f.complete(core.ActorContext{})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, stored, identity.SignOn{ID: firstID, Issuer: issuer, ClientID: ourClient.ID, Refresh: tt.given.Refresh, ConfirmAt: now.Add(tt.confirmIn), CreatedAt: now})
			servicetest.WantEqual(t, result.Login.Actor.Credential, core.Credential{ID: secondID, Kind: core.CredentialSession, ExpiresAt: now.Add(tt.endIn), SignOnID: firstID})
			servicetest.WantEqual(t, []string{result.Next, string(result.Login.Actor.UserID)}, []string{"/next", string(member.UserID)})
			f.wantAudited("create session")
		})
	}
}

func TestPasswordsCanBeTurnedOffOnlyBesideAProvider(t *testing.T) {
	f := newSignOnFixture(t)
	f.policy.PasswordsOff = true
	servicetest.WantEqual(t, f.signOnService().Methods(), identity.LoginMethods{Provider: "Acme ID"})
	f.WantFailure(errOf(f.loginService().LogIn(t.Context(), identity.LogIn{Email: member.Email, Password: password})), identity.ErrPasswordLoginOff)

	f.policy.Issuer = ""
	servicetest.WantEqual(t, f.signOnService().Methods(), identity.LoginMethods{Password: true})
}

func TestPruningSparesWhatIsStillOfUse(t *testing.T) {
	f := newFixture(t)
	f.signOns.EXPECT().DeleteUnused(anyCtx, now.Add(-10*time.Minute))
	f.newcomers.EXPECT().DeleteBefore(anyCtx, now.Add(-30*day))
	f.requests.EXPECT().DeleteDrafts(anyCtx, now.Add(-time.Hour))

	for _, prune := range []func(context.Context, core.ActorContext) error{f.signOnService().Prune, f.newcomerService().Prune, f.requestService().Prune} {
		servicetest.WantSuccess(t, prune(t.Context(), system))
	}
}
