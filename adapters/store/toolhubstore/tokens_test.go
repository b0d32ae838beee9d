package toolhubstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

var issuer = toolhub.Issuer{
	URL: "issuer", TokenURL: "token", Resource: "resource", Client: toolhub.Client{ID: "client", Secret: "secret"}, SecretInBody: true, NamesItself: true,
}

func newToken(c toolhub.Connection) toolhub.Token {
	serial := storetest.NewID[core.ID]()
	return toolhub.Token{
		OrgID: c.OrgID, ConnectionID: c.ID, AuthConfigID: c.AuthConfigID, Serial: serial, Issuer: issuer, AuthorizedAt: storetest.Time(1),
		Bearer: toolhub.Bearer{Access: core.Secret(serial), Refresh: "refresh", ExpiresAt: storetest.Time(2)},
	}
}

func newAuthorization(c toolhub.Connection) toolhub.Authorization {
	return toolhub.Authorization{
		OrgID: c.OrgID, ConnectionID: c.ID, AuthConfigID: c.AuthConfigID, State: storetest.NewID[toolhub.StateHash](), ExpiresAt: storetest.Time(1),
		Handshake: toolhub.Handshake{Issuer: issuer, RedirectURI: "back", Verifier: "verifier"},
		Starter:   toolhub.Starter{UserID: c.OwnerID, Name: storetest.Prose, Kind: core.ActorApp, CredentialID: "key", OnBehalfOf: "person"},
	}
}

func TestAStaleRefreshNeitherReplacesNorDeletesANewerToken(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		connection := saved(f, f.connections.Create, f.newConnection("a", f.addConfig(f.addServer())))
		replace := func(before toolhub.Token) toolhub.Token {
			return saved(f, func(ctx context.Context, after toolhub.Token) error { return f.tokens.Replace(ctx, before, after) }, newToken(connection))
		}
		stale, newer := saved(f, f.tokens.Save, newToken(connection)), saved(f, f.tokens.Save, newToken(connection))
		storetest.WantComplete(t, newer)
		storetest.WantComplete(t, issuer)
		replace(stale)
		saved(f, f.tokens.Discard, stale)
		storetest.CheckFound(t, f.org, f.tokens.Get, f.org.ID, connection.ID, newer)
		storetest.CheckOrg(t, f.org, connection.ID, toolhub.ErrAuthorizationRequired, f.tokens.Get)

		newest := replace(newer)
		storetest.CheckFound(t, f.org, f.tokens.Get, f.org.ID, connection.ID, newest)
		replace(saved(f, f.tokens.Discard, newest))
		storetest.CheckMissing(t, f.org, f.tokens.Get, f.org.ID, connection.ID, toolhub.ErrAuthorizationRequired)
	})
}

func TestAnAuthorizationEndsOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		connection := saved(f, f.connections.Create, f.newConnection("a", f.addConfig(f.addServer())))
		replaced, pending := saved(f, f.tokens.Begin, newAuthorization(connection)), saved(f, f.tokens.Begin, newAuthorization(connection))
		storetest.WantComplete(t, pending)
		found, err := f.finder.Find(t.Context(), pending.State)
		storetest.Must(t, err)
		storetest.WantEqual(t, found, pending)
		storetest.WantError(t, storetest.Save(f.org, f.tokens.End, replaced), toolhub.ErrInvalidState)
		storetest.WantOneWinner(t, storetest.Race(5, func(int) error { return storetest.Save(f.org, f.tokens.End, pending) }), toolhub.ErrInvalidState)

		saved(f, f.tokens.Begin, pending)
		saved(f, f.tokens.Save, newToken(connection))
		saved(f, f.connections.Disconnect, connection)
		_, err = f.finder.Find(t.Context(), pending.State)
		storetest.WantError(t, err, toolhub.ErrInvalidState)
		storetest.CheckMissing(t, f.org, f.tokens.Get, f.org.ID, connection.ID, toolhub.ErrAuthorizationRequired)
	})
}
