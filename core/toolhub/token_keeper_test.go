package toolhub_test

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

var (
	token = toolhub.Token{
		OrgID: mocks.OrgID, ConnectionID: connection.ID, AuthConfigID: oauthConfig.ID, Serial: "OLD", Issuer: issuer,
		Bearer: toolhub.Bearer{Access: "old", Refresh: "refresh", ExpiresAt: now.Add(time.Millisecond)},
	}
	expired = with(token, func(t *toolhub.Token) { t.Bearer.ExpiresAt = now })
)

// newTokenFixture finds one token before the lock, and any other once it has that.
func newTokenFixture(t *testing.T, first toolhub.Token, locked ...toolhub.Token) *fixture {
	f := newFixture(t)
	f.cacheHolds(exa.Tools...)
	f.tokens.EXPECT().Get(anyCtx, mocks.OrgID, connection.ID).Return(first, nil)
	for _, second := range locked {
		f.locker.EXPECT().WithLock(anyCtx, "mcp-token CONNECTION", gomock.Any()).DoAndReturn(func(ctx context.Context, _ string, fn func(context.Context) error) error {
			f.tokens.EXPECT().Get(anyCtx, mocks.OrgID, connection.ID).Return(second, nil)
			return fn(ctx)
		})
	}
	return f
}

func (f *fixture) sends(access core.Secret, failure error) {
	f.upstream.EXPECT().CallTool(anyCtx, gomock.Any(), "search", search.Arguments).DoAndReturn(
		func(_ context.Context, to toolhub.Endpoint, _ string, _ json.RawMessage) (toolhub.Result, error) {
			servicetest.WantEqual(f.T, to.Headers, toolhub.Headers{"Authorization": "Bearer " + access})
			return result, failure
		})
}

func TestALiveTokenIsUsedAsItIs(t *testing.T) {
	f := newTokenFixture(t, token)
	f.sends("old", nil)
	servicetest.WantSuccess(t, f.callOn(oauthLink))
}

func TestARefreshKeepsTheOldRefreshTokenUnlessANewOneComes(t *testing.T) {
	for given, kept := range map[core.Secret]core.Secret{"": "refresh", "next": "next"} {
		f, link := newTokenFixture(t, expired, expired), with(oauthLink, func(l *toolhub.LinkedConnection) { l.Config.Client.Secret = "changed since" })
		after := with(expired, func(t *toolhub.Token) {
			t.Serial, t.Bearer, t.Issuer.Client = firstID, toolhub.Bearer{Access: "new", Refresh: kept}, link.Config.Client
		})
		f.authorizer.EXPECT().Refresh(anyCtx, after.Issuer, token.Bearer.Refresh).Return(toolhub.Bearer{Access: "new", Refresh: given}, nil)
		f.tokens.EXPECT().Replace(anyCtx, expired, after)
		f.sends("new", nil)
		servicetest.WantSuccess(t, f.callOn(link))
	}
}

func TestARefusedTokenIsTriedOnceMoreWithTheOneThatAnotherCallerGot(t *testing.T) {
	f := newTokenFixture(t, token, with(token, func(t *toolhub.Token) { t.Serial, t.Bearer.Access = "NEW", "theirs" }))
	f.sends("old", toolhub.ErrUpstreamUnauthorized)
	f.sends("theirs", toolhub.ErrUpstreamUnauthorized)
	f.wantOutcome(f.callOn(oauthLink), toolhub.ErrUpstreamUnauthorized)
}

func TestOnlyATokenThatCannotBeRefreshedIsDiscarded(t *testing.T) {
	f := newTokenFixture(t, expired, expired)
	f.authorizer.EXPECT().Refresh(anyCtx, issuer, token.Bearer.Refresh).Return(toolhub.Bearer{}, core.ErrEgressDenied)
	f.wantOutcome(f.callOn(oauthLink), core.ErrEgressDenied)

	f = newTokenFixture(t, expired, expired)
	f.authorizer.EXPECT().Refresh(anyCtx, issuer, token.Bearer.Refresh).Return(toolhub.Bearer{}, toolhub.ErrAuthorizationRequired)
	f.tokens.EXPECT().Discard(anyCtx, expired)
	f.wantOutcome(f.callOn(oauthLink), toolhub.ErrAuthorizationRequired)

	final := with(expired, func(t *toolhub.Token) { t.Bearer.Refresh = "" })
	f = newTokenFixture(t, final, final)
	f.tokens.EXPECT().Discard(anyCtx, final)
	f.wantOutcome(f.callOn(oauthLink), toolhub.ErrAuthorizationRequired)
}

func TestATokenFromAnotherConfigurationIsNotSent(t *testing.T) {
	f := newTokenFixture(t, with(token, func(t *toolhub.Token) { t.AuthConfigID = "LATER" }))
	f.wantOutcome(f.callOn(oauthLink), toolhub.ErrAuthorizationRequired)
}
