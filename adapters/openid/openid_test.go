package openid_test

import (
	"net/url"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/oidctest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/openid"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const email = "person@example.com"

var (
	client    = identity.ProviderClient{ID: oidctest.ClientID, Secret: oidctest.Secret}
	handshake = identity.Handshake{
		RedirectURI: "http://127.0.0.1:1/back", State: "the state", Nonce: "the nonce", Verifier: "0123456789012345678901234567890123456789012",
	}
)

type fixture struct {
	*oidctest.Provider
	t    *testing.T
	ours identity.Provider
}

func start(t *testing.T) fixture {
	t.Helper()
	t.Parallel()
	theirs := oidctest.Start(t)
	return fixture{Provider: theirs, t: t, ours: openid.New(openid.Config{Issuer: identity.Issuer(theirs.Issuer)}, system.NewClock())}
}

func (f fixture) person() identity.ProviderIdentity {
	return identity.ProviderIdentity{Issuer: identity.Issuer(f.Issuer), Subject: oidctest.Subject(email)}
}

func (f fixture) code() core.Secret {
	f.t.Helper()
	address, err := f.ours.LoginURL(f.t.Context(), client, handshake)
	servicetest.WantSuccess(f.t, err)
	return core.Secret(f.LogIn(address, email).Query().Get("code"))
}

func (f fixture) redeem(code core.Secret) error {
	_, _, err := f.ours.Redeem(f.t.Context(), client, handshake, code)
	return err
}

func (f fixture) inspect(token string) error {
	return errOf(f.ours.Inspect(f.t.Context(), core.Secret(token)))
}

func errOf[T any](_ T, err error) error { return err }

// forgeries are wrong for an ID token and an access token alike.
func (f fixture) forgeries() map[string]func(string) string {
	return map[string]func(string) string{
		"expired":        f.amending("exp", time.Now().Add(-time.Minute).Unix()),
		"without an end": f.amending("exp", nil),
		"another issuer": f.amending("iss", "https://elsewhere.example.com"),
		"alg none":       oidctest.Unsigned,
		"another key":    f.Counterfeit,
	}
}

func (f fixture) amending(claim string, value any) func(string) string {
	return func(token string) string { return f.Amended(token, oidctest.Claims{claim: value}) }
}

func TestACodeGivesAProfileOnce(t *testing.T) {
	f := start(t)
	code := f.code()

	profile, token, err := f.ours.Redeem(t.Context(), client, handshake, code)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, profile, identity.Profile{ProviderIdentity: f.person(), Name: "Signed On", Email: email, EmailVerified: true})
	if token.Refresh == "" || !token.ExpiresAt.After(time.Now()) {
		t.Errorf("token = %+v, want one that can be refreshed and has yet to expire", token)
	}
	servicetest.WantError(t, f.redeem(code), identity.ErrSignOnFailed)
}

func TestACodeNeedsItsVerifierAndItsClient(t *testing.T) {
	f := start(t)
	stolen := handshake
	stolen.Verifier += "3"

	_, _, err := f.ours.Redeem(t.Context(), client, stolen, f.code())
	servicetest.WantError(t, err, identity.ErrSignOnFailed)

	_, _, err = f.ours.Redeem(t.Context(), identity.ProviderClient{ID: client.ID, Secret: "wrong"}, handshake, f.code())
	servicetest.WantError(t, err, identity.ErrSignOnMisconfigured)
}

func TestAnIDTokenIsCheckedHere(t *testing.T) {
	f := start(t)
	forgeries := f.forgeries()
	forgeries["another audience"] = f.amending("aud", oidctest.AppClientID)
	forgeries["another party"] = f.amending("azp", oidctest.AppClientID)
	forgeries["another nonce"] = f.amending("nonce", "of another sign-on")
	forgeries["none at all"] = func(string) string { return "" }
	for name, forge := range forgeries {
		t.Run(name, func(t *testing.T) {
			f.ForgeIDTokens(forge)
			servicetest.WantError(t, f.redeem(f.code()), identity.ErrSignOnFailed)
		})
	}

	f.ForgeIDTokens(func(token string) string {
		return f.Amended(token, oidctest.Claims{"email": "in-token@example.com", "email_verified": "true"})
	})
	profile, _, err := f.ours.Redeem(t.Context(), client, handshake, f.code())
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, profile, identity.Profile{ProviderIdentity: f.person(), Email: "in-token@example.com", EmailVerified: true})
}

func TestAnAccessTokenIsCheckedHere(t *testing.T) {
	f := start(t)
	token, idToken := f.AppTokens(email)

	said, err := f.ours.Inspect(t.Context(), core.Secret(token))

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, said, identity.AccessToken{Person: f.person(), Client: oidctest.AppClientID, Audience: []string{oidctest.AppClientID}, ExpiresAt: said.ExpiresAt})
	servicetest.WantError(t, f.inspect(idToken), core.ErrUnauthenticated)
	for name, forge := range f.forgeries() {
		t.Run(name, func(t *testing.T) { servicetest.WantError(t, f.inspect(forge(token)), core.ErrUnauthenticated) })
	}
}

func TestAnExchangeGivesATokenForUs(t *testing.T) {
	f := start(t)
	token, _ := f.AppTokens(email)

	said, err := f.ours.Exchange(t.Context(), client, core.Secret(token))

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, said.Person, f.person())
	servicetest.WantEqual(t, said.Audience, []string{oidctest.ClientID})
	servicetest.WantError(t, errOf(f.ours.Exchange(t.Context(), client, core.Secret(f.Counterfeit(token)))), core.ErrUnauthenticated)
}

func TestRotatedKeysAreFollowed(t *testing.T) {
	f := start(t)
	old, _ := f.AppTokens(email)
	code := f.code()
	servicetest.WantSuccess(t, f.inspect(old))

	f.RotateKey()

	servicetest.WantSuccess(t, f.redeem(code))
	servicetest.WantSuccess(t, f.inspect(f.Amended(old, nil)))
	servicetest.WantError(t, f.inspect(old), core.ErrUnauthenticated)
}

func TestRefreshTellsARevocationFromAnOutage(t *testing.T) {
	f := start(t)
	_, first, err := f.ours.Redeem(t.Context(), client, handshake, f.code())
	servicetest.WantSuccess(t, err)
	second, err := f.ours.Refresh(t.Context(), client, first.Refresh)
	servicetest.WantSuccess(t, err)

	f.Down.Store(true)
	servicetest.WantError(t, errOf(f.ours.Refresh(t.Context(), client, second.Refresh)), identity.ErrSignOnUnavailable)

	f.Down.Store(false)
	f.Revoke(email)
	servicetest.WantError(t, errOf(f.ours.Refresh(t.Context(), client, second.Refresh)), identity.ErrSignOnFailed)
}

func TestAProviderThatIsDownIsSaidToBe(t *testing.T) {
	f := start(t)
	token, _ := f.AppTokens(email)
	code := f.code()

	f.Down.Store(true)

	servicetest.WantError(t, errOf(f.ours.LoginURL(t.Context(), client, handshake)), identity.ErrSignOnUnavailable)
	servicetest.WantError(t, f.redeem(code), identity.ErrSignOnUnavailable)
	servicetest.WantError(t, f.inspect(token), identity.ErrSignOnUnavailable)
}

func TestWrongSettingsAreSaidToBe(t *testing.T) {
	f := start(t)
	for _, issuer := range []string{f.Issuer + "/", f.Issuer + "/realms/none"} {
		ours := openid.New(openid.Config{Issuer: identity.Issuer(issuer)}, system.NewClock())
		servicetest.WantError(t, errOf(ours.LoginURL(t.Context(), client, handshake)), identity.ErrSignOnMisconfigured)
	}
	servicetest.WantError(t, errOf(f.ours.Register(t.Context(), handshake.RedirectURI)), identity.ErrSignOnMisconfigured)
}

func TestTheLoginURLCarriesTheSettings(t *testing.T) {
	f := start(t)
	for name, tt := range map[string]struct {
		config openid.Config
		want   []string
	}{
		"by default": {openid.Config{}, []string{"openid email profile offline_access", "consent", "", "S256"}},
		"as Google wants": {
			openid.Config{Scopes: []string{"email"}, AuthParams: url.Values{"access_type": {"offline"}}},
			[]string{"openid email", "", "offline", "S256"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			tt.config.Issuer = identity.Issuer(f.Issuer)
			address, err := openid.New(tt.config, system.NewClock()).LoginURL(t.Context(), client, handshake)
			servicetest.WantSuccess(t, err)
			parsed, err := url.Parse(address)
			servicetest.WantSuccess(t, err)
			query := parsed.Query()
			servicetest.WantEqual(t, []string{query.Get("scope"), query.Get("prompt"), query.Get("access_type"), query.Get("code_challenge_method")}, tt.want)
		})
	}
}
