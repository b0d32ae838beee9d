package identity_test

import (
	"context"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/identitymock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const accessToken core.Secret = "header.claims.signature"

var (
	dueSignOn = identity.SignOn{ID: fifthID, Issuer: issuer, ClientID: ourClient.ID, Refresh: refreshToken, ConfirmAt: now, CreatedAt: yesterday}
	dueLogin  = identity.Grant{
		Credential: core.Credential{ID: fourthID, Kind: core.CredentialSession, ExpiresAt: tomorrow, SignOnID: fifthID},
		Member:     rowOf(member), ConfirmAt: now, LastUsedAt: now,
	}
	appLogin = identity.Grant{
		Credential: core.Credential{ID: fourthID, Kind: core.CredentialAppGrant, RoleCeiling: core.RoleAdmin},
		Member:     rowOf(member), Scopes: []core.Scope{core.ScopeOrgRead}, AppName: "Notes", Tools: core.Set([]core.ToolName{"web"}), LastUsedAt: now,
	}
	appsToken = identity.AccessToken{Person: subject, Client: "notes", Audience: []string{"notes"}, ExpiresAt: tomorrow}
)

func (f *fixture) comeWhenDue(stored identity.SignOn) func() error {
	f.credentials.EXPECT().FindSession(anyCtx, hashOf(token)).Return(dueLogin, nil)
	f.signOns.EXPECT().Get(anyCtx, dueSignOn.ID).Return(stored, nil)
	return func() error { return errOf(f.authService().AuthenticateSession(f.T.Context(), token)) }
}

func TestALoginThatIsDueIsConfirmed(t *testing.T) {
	later := now.Add(time.Minute)
	for given, kept := range map[core.Secret]core.Secret{"": refreshToken, "rotated": "rotated"} {
		f := newSignOnFixture(t)
		f.provider.EXPECT().Refresh(anyCtx, ourClient, refreshToken).Return(identity.ProviderToken{Refresh: given, ExpiresAt: later}, nil)
		f.signOns.EXPECT().Update(anyCtx, with(dueSignOn, func(s *identity.SignOn) { s.Refresh, s.ConfirmAt = kept, later }))
		servicetest.WantSuccess(t, f.comeWhenDue(dueSignOn)())

		// Whoever waited for the lock finds it done.
		servicetest.WantSuccess(t, f.comeWhenDue(with(dueSignOn, func(s *identity.SignOn) { s.ConfirmAt = later }))())
	}
}

func TestAnOutageEndsNoLogin(t *testing.T) {
	f, failed := newSignOnFixture(t), with(dueSignOn, func(s *identity.SignOn) { s.RetryAt = now.Add(2 * time.Second) })
	f.provider.EXPECT().Refresh(anyCtx, ourClient, refreshToken).Return(identity.ProviderToken{}, identity.ErrSignOnUnavailable)
	f.signOns.EXPECT().Update(anyCtx, failed)

	f.WantFailure(f.comeWhenDue(dueSignOn)(), identity.ErrSignOnUnavailable)
	f.WantFailure(f.comeWhenDue(failed)(), identity.ErrSignOnUnavailable)
}

func TestALoginEndsWhenTheProviderNoLongerVouchesForIt(t *testing.T) {
	for name, change := range map[string]func(*fixture){
		"revoked": func(f *fixture) {
			f.provider.EXPECT().Refresh(anyCtx, ourClient, refreshToken).Return(identity.ProviderToken{}, identity.ErrSignOnFailed)
		},
		"another provider": func(f *fixture) { f.policy.Issuer += "/" },
		"another client":   func(f *fixture) { f.policy.Client.ID += "2" },
		"no provider":      func(f *fixture) { f.policy.Issuer = "" },
		"a retired client": func(f *fixture) {
			f.policy.Client.ID = ""
			f.instances.EXPECT().List(anyCtx).Return([]identity.AppInstance{with(instance, func(i *identity.AppInstance) { i.Status = identity.AppInstanceRetired })}, nil)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			change(f)
			f.sessions.EXPECT().Delete(anyCtx, mocks.OrgID, dueLogin.Credential.ID)
			f.signOns.EXPECT().Delete(anyCtx, dueSignOn.ID)

			servicetest.WantError(t, f.comeWhenDue(dueSignOn)(), core.ErrUnauthenticated)
			f.wantAudited("delete session")
		})
	}
}

func TestAnAppsKeyMakesAnAppThatActsForItsPerson(t *testing.T) {
	f := newFixture(t)
	f.credentials.EXPECT().FindAppKey(anyCtx, hashOf("guild_app_"+token)).Return(appLogin, nil)

	app, err := f.authService().AuthenticateKey(t.Context(), "guild_app_"+token)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, app, core.ActorContext{
		UserID: member.UserID, OrgID: member.OrgID, Name: "Notes", Email: member.Email, Kind: core.ActorApp, Role: core.RoleMember,
		Scopes: appLogin.Scopes, Tools: appLogin.Tools, Credential: appLogin.Credential, OnBehalfOf: member.UserID, OnBehalfOfName: member.Name,
	})
	f.WantFailure(errOf(f.keyService().Create(t.Context(), withScopes(app, core.ScopeAll), identity.CreateAPIKey{})), core.ErrAppNotAllowed)
}

func TestWhichAccessTokensAreAccepted(t *testing.T) {
	type said = identity.AccessToken
	meantFor := func(audience string) said {
		return with(appsToken, func(s *said) { s.Audience = []string{"other", audience} })
	}
	forUs := meantFor(string(ourClient.ID))
	for name, tt := range map[string]struct {
		presented, exchanged said
		grant, want          error
	}{
		"for our client":         {presented: forUs},
		"for our address":        {presented: meantFor(publicURL)},
		"exchanged":              {presented: appsToken, exchanged: forUs},
		"exchanged for another":  {presented: appsToken, exchanged: appsToken, want: core.ErrUnauthenticated},
		"exchanged for a person": {presented: appsToken, exchanged: with(forUs, func(s *said) { s.Person.Subject += "2" }), want: core.ErrUnauthenticated},
		"for us, but no grant":   {presented: forUs, grant: identity.ErrAppGrantNotFound, want: core.ErrUnauthenticated},
		"no grant":               {presented: appsToken, grant: identity.ErrAppGrantNotFound, want: core.ErrUnauthenticated},
		"our own":                {presented: with(forUs, func(s *said) { s.Client = ourClient.ID }), want: core.ErrUnauthenticated},
		"of no client":           {presented: with(forUs, func(s *said) { s.Client = "" }), want: core.ErrUnauthenticated},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			f.provider.EXPECT().Inspect(anyCtx, accessToken).Return(tt.presented, nil)
			f.credentials.EXPECT().FindAppClient(anyCtx, subject, appsToken.Client).Return(appLogin, tt.grant).AnyTimes()
			if tt.exchanged.Client != "" {
				f.provider.EXPECT().Exchange(anyCtx, ourClient, accessToken).Return(tt.exchanged, nil)
			}

			f.WantFailure(errOf(f.authService().AuthenticateKey(t.Context(), accessToken)), tt.want)
		})
	}

	f := newFixture(t)
	f.WantFailure(errOf(f.authService().AuthenticateKey(t.Context(), accessToken)), core.ErrUnauthenticated)
}

func TestAnExchangeIsCachedNoLongerThanEitherTokenLasts(t *testing.T) {
	for exchangedEnds, want := range map[time.Time]time.Time{now.Add(time.Minute): now.Add(time.Minute), tomorrow.Add(day): tomorrow} {
		f, cache := newSignOnFixture(t), identitymock.NewMockAccessTokenCache(gomock.NewController(t))
		f.provider.EXPECT().Inspect(anyCtx, accessToken).Return(appsToken, nil)
		f.provider.EXPECT().Exchange(anyCtx, ourClient, accessToken).Return(identity.AccessToken{Person: subject, Audience: []string{publicURL}, ExpiresAt: exchangedEnds}, nil)
		f.credentials.EXPECT().FindAppClient(anyCtx, subject, appsToken.Client).Return(appLogin, nil).Times(2)
		cache.EXPECT().Load(anyCtx, hashOf(accessToken), anything).DoAndReturn(
			func(ctx context.Context, _ identity.TokenHash, accept func(context.Context) (identity.AccessToken, error)) (identity.AccessToken, error) {
				cached, err := accept(ctx)
				servicetest.WantEqual(t, cached.ExpiresAt, want)
				return cached, err
			})
		auth := identity.NewAuthService(f.credentials, identity.AuthDeps{Runner: f.Runner, RelyingParty: f.partyWith(cache)})

		servicetest.WantSuccess(t, errOf(auth.AuthenticateKey(t.Context(), accessToken)))
	}
}
