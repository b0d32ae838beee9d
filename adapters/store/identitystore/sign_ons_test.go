package identitystore_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const issuer identity.Issuer = "https://id.example.com"

// installation returns where the things of no org are kept, and the vault for their secrets.
func (f *fixture) installation() (storetest.Org, *store.Vault) {
	f.t.Helper()
	vault, err := store.OpenVault(f.t.Context(), f.org.DB, secrets.InFile(filepath.Join(f.t.TempDir(), "master.key")))
	storetest.Must(f.t, err)
	org := f.org
	org.ID = core.InstallationOrgID
	return org, vault
}

func wantSealed(t *testing.T, org storetest.Org, query string, secret core.Secret) {
	t.Helper()
	stored, err := storetest.Read(org, func(ctx context.Context) (column string, err error) {
		err = sqldb.Query(ctx, org.DB).Raw(query).Scan(&column).Error
		return column, err
	})
	if storetest.Must(t, err); stored == "" || strings.Contains(stored, secret.Reveal()) {
		t.Errorf("%s gives %q", query, stored)
	}
}

func TestThereIsOneAppInstanceAndItsSecretIsSealed(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		org, vault := f.installation()
		instances := identitystore.NewAppInstances(org.DB, vault)
		instance := identity.AppInstance{
			ID: storetest.NewID[core.ID](), Issuer: issuer, RedirectURI: "https://example.com/back", Status: identity.AppInstanceActive, RegisteredAt: storetest.Time(1),
			Client: identity.ProviderClient{ID: "client", Secret: "the secret", ExpiresAt: storetest.Time(9)},
		}
		storetest.WantComplete(t, instance)
		storetest.Must(t, storetest.Save(org, instances.Save, identity.AppInstance{ID: instance.ID}))
		storetest.Must(t, storetest.Save(org, instances.Save, instance))

		storetest.WantError(t, storetest.Save(org, instances.Save, identity.AppInstance{ID: storetest.NewID[core.ID]()}), identity.ErrAppInstanceInvalid)
		stored, err := storetest.Read(org, instances.List)
		storetest.Must(t, err)
		storetest.WantEqual(t, stored, []identity.AppInstance{instance})
		wantSealed(t, org, "SELECT sealed_client_secret FROM app_instances", instance.Client.Secret)
	})
}

func TestASignOnLastsAsLongAsItsLoginsAndTheyAsItDoes(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		org, vault := f.installation()
		signOns := identitystore.NewSignOns(org.DB, vault)
		add := func(minute int) identity.SignOn {
			signOn := identity.SignOn{ID: storetest.NewID[core.ID](), Issuer: issuer, ClientID: "client", Refresh: "first", CreatedAt: storetest.Time(minute)}
			storetest.Must(t, storetest.Save(org, signOns.Create, signOn))
			signOn.Refresh, signOn.ConfirmAt, signOn.RetryAt = "the refresh token", storetest.Time(7), storetest.Time(8)
			storetest.Must(t, storetest.Save(org, signOns.Update, signOn))
			return signOn
		}
		get := func(ctx context.Context, _ core.OrgID, id core.ID) (identity.SignOn, error) {
			return signOns.Get(ctx, id)
		}
		used, unused, young, session := add(1), add(1), add(2), newSession(f.addPerson())
		session.SignOnID = used.ID
		storetest.Must(t, storetest.Save(f.org, f.createSession, session))

		storetest.Must(t, storetest.Save(org, signOns.DeleteUnused, storetest.Time(2)))

		storetest.WantComplete(t, used)
		storetest.CheckFound(t, org, get, org.ID, used.ID, used)
		storetest.CheckFound(t, org, get, org.ID, young.ID, young)
		storetest.CheckMissing(t, org, get, org.ID, unused.ID, identity.ErrSessionNotFound)
		wantSealed(t, org, "SELECT min(sealed_refresh_token) FROM sign_ons", used.Refresh)
		f.checkSessions(identity.Member{UserID: session.UserID}, session)
		login, err := f.credentials.FindSession(t.Context(), tokenOf(session.ID))
		storetest.Must(t, err)
		storetest.WantEqual(t, identity.SignOn{ID: login.Credential.SignOnID, ConfirmAt: login.ConfirmAt}, identity.SignOn{ID: used.ID, ConfirmAt: used.ConfirmAt})

		storetest.Must(t, storetest.Save(org, signOns.Delete, used.ID))
		f.checkSessions(identity.Member{UserID: session.UserID})
	})
}

func TestAnAttemptIsTakenOnce(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		org, vault := f.installation()
		signOns := identitystore.NewSignOns(org.DB, vault)
		attempt := identity.SignOnAttempt{
			Secret: "hash", RedirectURI: "https://example.com/back", Next: storetest.Prose, Org: "acme", Invite: "invite", LinkingLogin: "login", CreatedAt: storetest.Time(2),
		}
		take := func(secret identity.TokenHash) (identity.SignOnAttempt, error) {
			return storetest.Call(org, func(ctx context.Context) (identity.SignOnAttempt, error) { return signOns.TakeAttempt(ctx, secret) })
		}
		storetest.WantComplete(t, attempt)
		storetest.Must(t, storetest.Save(org, signOns.CreateAttempt, attempt))
		storetest.Must(t, storetest.Save(org, signOns.CreateAttempt, identity.SignOnAttempt{Secret: "old", CreatedAt: storetest.Time(1)}))
		storetest.Must(t, storetest.Save(org, signOns.DeleteUnused, storetest.Time(2)))

		var taken identity.SignOnAttempt
		storetest.WantOneWinner(t, storetest.Race(8, func(int) error {
			got, err := take("hash")
			if err == nil {
				taken = got
			}
			return err
		}), identity.ErrInvalidSignOnState)
		storetest.WantEqual(t, taken, attempt)
		_, err := take("old")
		storetest.WantError(t, err, identity.ErrInvalidSignOnState)
	})
}

func (f *fixture) addLink(user core.UserID) identity.Link {
	f.t.Helper()
	link := identity.Link{
		ProviderIdentity: identity.ProviderIdentity{Issuer: issuer, Subject: "Subject " + string(user)},
		UserID:           user, Email: "linked@example.com", CreatedAt: storetest.Time(3),
	}
	storetest.Must(f.t, storetest.Save(f.org, identitystore.NewLinks(f.org.DB).Create, link))
	return link
}

func TestAnIdentityAndAnAccountHaveOneLink(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		links, account, other := identitystore.NewLinks(f.org.DB), f.addAccount(), f.addAccount()
		link := f.addLink(account.ID)
		storetest.WantError(t, storetest.Save(f.org, links.Create, identity.Link{ProviderIdentity: link.ProviderIdentity, UserID: other.ID}), identity.ErrAlreadyLinked)
		storetest.WantError(t, storetest.Save(f.org, links.Create, identity.Link{ProviderIdentity: identity.ProviderIdentity{Issuer: issuer}, UserID: account.ID}), identity.ErrAlreadyLinked)

		storetest.CheckFound(t, f.org, links.Get, account.ID, issuer, link)
		found, err := links.FindAccount(t.Context(), link.ProviderIdentity)
		storetest.Must(t, err)
		storetest.WantEqual(t, found, account)
		for _, stranger := range []identity.ProviderIdentity{{Issuer: issuer + "/", Subject: link.Subject}, {Issuer: issuer, Subject: core.Fold(link.Subject)}} {
			_, err = links.FindAccount(t.Context(), stranger)
			storetest.WantError(t, err, identity.ErrLinkNotFound)
		}

		f.addLink(other.ID)
		storetest.Must(t, storetest.Save(f.org, links.Delete, link))
		storetest.CheckMissing(t, f.org, links.Get, account.ID, issuer, identity.ErrLinkNotFound)
		f.wantEnded(1, func(ctx context.Context) (int, error) {
			return identitystore.NewLinkPurger(f.org.DB).PurgeLinks(ctx, other.ID)
		})
	})
}

func TestANewcomerWaitsOnceInEachOrg(t *testing.T) {
	onEachEmptyDatabase(t, func(t *testing.T, f *fixture) {
		newcomers, neighbour := identitystore.NewNewcomers(f.org.DB), f.neighbour()
		add := func(org storetest.Org, subject string, minute int) identity.Newcomer {
			n := identity.Newcomer{ID: storetest.NewID[identity.NewcomerID](), OrgID: org.ID, CreatedAt: storetest.Time(minute), Profile: identity.Profile{
				ProviderIdentity: identity.ProviderIdentity{Issuer: issuer, Subject: subject}, Name: storetest.Prose, Email: "new@example.com", EmailVerified: true,
			}}
			storetest.Must(t, storetest.Save(org, newcomers.Save, n))
			return n
		}
		check := func(org storetest.Org, want ...identity.Newcomer) {
			storetest.CheckList(t, org, want, func(ctx context.Context, window core.Window) ([]identity.Newcomer, error) {
				return newcomers.List(ctx, org.ID, window)
			})
		}
		first, second, theirs := add(f.org, "a", 2), add(f.org, "b", 2), add(neighbour.org, "a", 1)
		add(f.org, "a", 3)

		check(f.org, second, first)
		storetest.CheckOrg(t, f.org, first.ID, identity.ErrNewcomerNotFound, newcomers.GetForUpdate)
		storetest.Must(t, f.org.Write(func(ctx context.Context) error { return newcomers.Delete(ctx, f.org.ID, first.ProviderIdentity) }))
		check(neighbour.org, theirs)
		storetest.Must(t, storetest.Save(f.org, newcomers.DeleteBefore, storetest.Time(2)))
		check(f.org, second)
		check(neighbour.org)

		home, err := identitystore.NewOrgFinder(f.org.DB).FindOrg(t.Context(), "")
		storetest.Must(t, err)
		storetest.WantEqual(t, home, f.stored)
	})
}
