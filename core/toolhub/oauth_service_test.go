package toolhub_test

import (
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const (
	redirectURI = "https://guildhall.example.com/callback"
	// stateHash is the SHA-256 of "state".
	stateHash = "4ba69735ca53765ed6a709edb56c6ea236b7193a3b29a6b390c346f0f4340e4e"
)

var (
	issuer    = toolhub.Issuer{URL: "https://login.example.com", Client: oauthConfig.Client, NamesItself: true}
	handshake = toolhub.Handshake{Issuer: issuer, RedirectURI: redirectURI, Verifier: "verifier"}
	pending   = toolhub.Authorization{
		OrgID: mocks.OrgID, ConnectionID: connection.ID, AuthConfigID: oauthConfig.ID, State: stateHash, Handshake: handshake, ExpiresAt: now.Add(10 * time.Minute),
		Starter: toolhub.Starter{UserID: member.UserID, Name: member.Name, Kind: member.Kind, CredentialID: member.Credential.ID},
	}
	callback = toolhub.Callback{State: "state", Code: "code", Issuer: issuer.URL}
)

func TestBeginAuthorization(t *testing.T) {
	f := newFixture(t)
	begin := func(actor core.ActorContext, link toolhub.LinkedConnection, uri string) (toolhub.Consent, error) {
		f.findsConnection(link)
		return f.oauthService().Begin(t.Context(), actor, toolhub.Authorize{ID: connection.ID, RedirectURI: uri})
	}
	f.WantFailure(errOf(begin(admin, oauthLink, redirectURI)), core.ErrNotOwner)
	f.WantFailure(errOf(begin(member, headerLink, redirectURI)), toolhub.ErrNotOAuth)
	f.WantFailure(errOf(begin(member, oauthLink, "nowhere")), core.ErrInvalidInput, "redirect_uri")
	f.WantFailure(errOf(begin(member, with(oauthLink, func(l *toolhub.LinkedConnection) { l.Server.Enabled = false }), redirectURI)), toolhub.ErrServerDisabled)

	request := toolhub.AuthorizationRequest{ServerURL: server.URL, RedirectURI: redirectURI, Client: oauthConfig.Client}
	f.authorizer.EXPECT().Begin(anyCtx, request).Return(toolhub.Invitation{}, toolhub.ErrOAuthFailed)
	f.WantFailure(errOf(begin(member, oauthLink, redirectURI)), toolhub.ErrOAuthFailed)

	f.authorizer.EXPECT().Begin(anyCtx, request).Return(toolhub.Invitation{URL: "there", State: "state", Handshake: handshake}, nil).Times(2)
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(headerLink.Connection, nil)
	f.WantFailure(errOf(begin(member, oauthLink, redirectURI)), toolhub.ErrInvalidState)

	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(connection, nil)
	f.tokens.EXPECT().Begin(anyCtx, pending)
	wantResult(t, toolhub.Consent{URL: "there", ExpiresAt: pending.ExpiresAt})(begin(member, oauthLink, redirectURI))
}

// complete calls back with a state that is found, and which must be used up.
func (f *fixture) complete(found toolhub.Authorization, link toolhub.LinkedConnection, in toolhub.Callback) (toolhub.Connection, error) {
	f.finder.EXPECT().Find(anyCtx, pending.State).Return(found, nil)
	f.tokens.EXPECT().End(anyCtx, found)
	f.findsConnection(link)
	return f.oauthService().Complete(f.T.Context(), in)
}

func TestCompleteAuthorization(t *testing.T) {
	f, bearer := newFixture(t), toolhub.Bearer{Access: "access"}
	// An issuer that never promised to name itself need not.
	quiet := with(pending, func(a *toolhub.Authorization) { a.Handshake.Issuer.NamesItself = false })
	f.authorizer.EXPECT().Exchange(anyCtx, quiet.Handshake, callback.Code).Return(bearer, nil)
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(connection, nil)
	f.tokens.EXPECT().Save(anyCtx, toolhub.Token{
		OrgID: mocks.OrgID, ConnectionID: connection.ID, AuthConfigID: oauthConfig.ID, Serial: "00000000000000000000000002",
		Issuer: quiet.Handshake.Issuer, Bearer: bearer, AuthorizedAt: now,
	})
	wantResult(t, with(connection, func(c *toolhub.Connection) { c.AuthorizedAt = now }))(f.complete(quiet, oauthLink, toolhub.Callback{State: "state", Code: "code"}))
	f.WantAudit(servicetest.Entry(member, core.ActionUpdate, toolhub.EntityConnection, connection.ID,
		servicetest.Changed("authorized_at", `"2030-01-14T12:00:00Z"`, `"2030-01-15T12:00:00Z"`)).Under(toolhub.EntityServer, core.ID(server.ID)))
}

func TestCallbacksThatAreRefused(t *testing.T) {
	f := newFixture(t)
	f.finder.EXPECT().Find(anyCtx, pending.State).Return(toolhub.Authorization{}, toolhub.ErrInvalidState)
	f.WantFailure(errOf(f.oauthService().Complete(t.Context(), callback)), toolhub.ErrInvalidState)
	f.finder.EXPECT().Find(anyCtx, pending.State).Return(pending, nil)
	f.tokens.EXPECT().End(anyCtx, pending).Return(toolhub.ErrInvalidState)
	f.WantFailure(errOf(f.oauthService().Complete(t.Context(), callback)), toolhub.ErrInvalidState)

	for in, want := range map[toolhub.Callback]error{
		{State: "state", Code: "code"}:                                  toolhub.ErrIssuerMismatch,
		{State: "state", Code: "code", Issuer: issuer.URL + "/"}:        toolhub.ErrIssuerMismatch,
		{State: "state", Issuer: issuer.URL}:                            toolhub.ErrAuthorizationDenied,
		{State: "state", Code: "code", Issuer: issuer.URL, Error: "no"}: toolhub.ErrAuthorizationDenied,
	} {
		f.WantFailure(errOf(f.complete(pending, oauthLink, in)), want)
	}
	f.WantFailure(errOf(f.complete(with(pending, func(a *toolhub.Authorization) { a.ExpiresAt = now }), oauthLink, callback)), toolhub.ErrInvalidState)
	f.WantFailure(errOf(f.complete(pending, with(oauthLink, func(l *toolhub.LinkedConnection) { l.Server.Enabled = false }), callback)), toolhub.ErrServerDisabled)

	f.authorizer.EXPECT().Exchange(anyCtx, handshake, callback.Code).Return(toolhub.Bearer{}, toolhub.ErrOAuthFailed)
	f.WantFailure(errOf(f.complete(pending, oauthLink, callback)), toolhub.ErrOAuthFailed)
	f.authorizer.EXPECT().Exchange(anyCtx, handshake, callback.Code)
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(headerLink.Connection, nil)
	f.WantFailure(errOf(f.complete(pending, oauthLink, callback)), toolhub.ErrInvalidState)
}
