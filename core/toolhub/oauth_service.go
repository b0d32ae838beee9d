package toolhub

import (
	"cmp"
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// OAuthService gets connections their tokens.
type OAuthService[T TokenRepository, C ConnectionRepository, S SourceRepository] struct {
	tokens      T
	connections C
	sources     S
	finder      AuthorizationFinder
	authorizer  Authorizer
	runner      *core.Runner
}

// OAuthDeps is what an [OAuthService] needs besides its repositories.
type OAuthDeps struct {
	Finder     AuthorizationFinder
	Authorizer Authorizer
	Runner     *core.Runner
}

// NewOAuthService returns an OAuthService.
func NewOAuthService[T TokenRepository, C ConnectionRepository, S SourceRepository](tokens T, connections C, sources S, deps OAuthDeps) *OAuthService[T, C, S] {
	return &OAuthService[T, C, S]{tokens: tokens, connections: connections, sources: sources, finder: deps.Finder, authorizer: deps.Authorizer, runner: deps.Runner}
}

// Begin starts to authorize a connection, which keeps any token that it has
// meanwhile. Only its owner may. It fails with [ErrConnectionNotFound],
// [core.ErrNotOwner], [ErrNotOAuth], [ErrIssuerMismatch], [ErrOAuthFailed],
// [core.ErrInvalidInput], or as [ToolService.Call] does for a connection that
// cannot be used or reached.
func (s *OAuthService[T, C, S]) Begin(ctx context.Context, actor core.ActorContext, in Authorize) (Consent, error) {
	link, err := core.Read(ctx, s.runner, actor, OpAuthorize, func(ctx context.Context) (LinkedConnection, error) {
		return ownConnection(ctx, s.sources, actor, in.ID)
	})
	if err != nil {
		return Consent{}, err
	}
	if err := cmp.Or(requireEveryTool(actor), link.admits(actor)); err != nil {
		return Consent{}, err
	}
	if link.Connection.AuthType != AuthOAuth {
		return Consent{}, ErrNotOAuth
	}
	var check core.Check
	request := AuthorizationRequest{
		ServerURL: link.Server.URL, RedirectURI: check.URL("redirect_uri", in.RedirectURI),
		Client: link.Config.Client, Issuer: link.Config.Issuer, Scopes: link.Config.Scopes,
	}
	if err := check.Err(); err != nil {
		return Consent{}, err
	}
	invitation, err := s.authorizer.Begin(ctx, request)
	if err != nil {
		return Consent{}, core.AsServiceError(err)
	}
	return core.Write(ctx, s.runner, actor, opKeepAuthorization, func(ctx context.Context, w *core.Work) (Consent, error) {
		if _, err := s.stillUsing(ctx, actor, in.ID, link.Config.ID); err != nil {
			return Consent{}, err
		}
		consent := Consent{URL: invitation.URL, ExpiresAt: w.Now().Add(authorizationLifetime)}
		return consent, s.tokens.Begin(ctx, Authorization{
			OrgID: actor.OrgID, ConnectionID: in.ID, AuthConfigID: link.Config.ID,
			State: hashState(invitation.State), Handshake: invitation.Handshake, ExpiresAt: consent.ExpiresAt,
			Starter: Starter{UserID: actor.UserID, Name: actor.Name, Kind: actor.Kind, CredentialID: actor.Credential.ID, OnBehalfOf: actor.OnBehalfOf},
		})
	})
}

// Complete turns a callback's code into the connection's token. Whoever has the
// state may, once. It fails with [ErrInvalidState], [ErrIssuerMismatch],
// [ErrAuthorizationDenied], [ErrServerDisabled], [ErrOAuthFailed], or as any
// upstream may.
func (s *OAuthService[T, C, S]) Complete(ctx context.Context, callback Callback) (Connection, error) {
	pending, err := s.finder.Find(ctx, hashState(callback.State))
	if err != nil {
		return Connection{}, core.AsServiceError(err)
	}
	actor := pending.actor()
	link, err := core.Write(ctx, s.runner, actor, opKeepAuthorization, func(ctx context.Context, _ *core.Work) (LinkedConnection, error) {
		if err := s.tokens.End(ctx, pending); err != nil {
			return LinkedConnection{}, err
		}
		return ownConnection(ctx, s.sources, actor, pending.ConnectionID)
	})
	if err != nil {
		return Connection{}, err
	}
	if err := pending.accepts(callback, s.runner.Now()); err != nil {
		return Connection{}, err
	}
	if !link.Server.Enabled {
		return Connection{}, ErrServerDisabled
	}
	// The code works once, so a browser that leaves must not lose the token.
	ctx = context.WithoutCancel(ctx)
	bearer, err := s.authorizer.Exchange(ctx, pending.Handshake, callback.Code)
	if err != nil {
		return Connection{}, core.AsServiceError(err)
	}
	return core.Write(ctx, s.runner, actor, OpAuthorize, func(ctx context.Context, w *core.Work) (Connection, error) {
		before, err := s.stillUsing(ctx, actor, pending.ConnectionID, pending.AuthConfigID)
		if err != nil {
			return Connection{}, err
		}
		after := before
		after.AuthorizedAt = w.Now()
		w.Audit(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot())))
		return after, s.tokens.Save(ctx, Token{
			OrgID: after.OrgID, ConnectionID: after.ID, AuthConfigID: after.AuthConfigID, Serial: w.NewID(),
			Issuer: pending.Handshake.Issuer, Bearer: bearer, AuthorizedAt: after.AuthorizedAt,
		})
	})
}

// stillUsing locks a connection, which may have changed while the network was busy.
func (s *OAuthService[T, C, S]) stillUsing(ctx context.Context, actor core.ActorContext, id ConnectionID, config AuthConfigID) (Connection, error) {
	connection, err := s.connections.GetForUpdate(ctx, actor.OrgID, id)
	if err == nil && connection.AuthConfigID != config {
		return Connection{}, ErrInvalidState
	}
	return connection, err
}

func ownConnection(ctx context.Context, sources SourceRepository, actor core.ActorContext, id ConnectionID) (LinkedConnection, error) {
	found, err := sourceByID(ctx, sources, actor, core.ID(id))
	switch {
	case err != nil:
		return LinkedConnection{}, err
	case len(found.Connections) == 0:
		return LinkedConnection{}, ErrConnectionNotFound
	}
	return found.Connections[0], found.Connections[0].Connection.requireOwner(actor)
}

// sourceByID finds nothing for an empty ID, which as a query would match everything.
func sourceByID(ctx context.Context, sources SourceRepository, actor core.ActorContext, id core.ID) (Sources, error) {
	if id == "" {
		return Sources{}, nil
	}
	return sources.Find(ctx, actor.OrgID, SourceQuery{ID: id})
}
