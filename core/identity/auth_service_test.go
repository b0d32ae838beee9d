package identity_test

import (
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// grantOf returns the actor's credential as a repository finds it, just used.
func grantOf(actor core.ActorContext) identity.Grant {
	return identity.Grant{Credential: actor.Credential, Member: rowOf(actor), Scopes: actor.Scopes, Projects: actor.Projects, LastUsedAt: now}
}

func (f *fixture) authenticateKey(grant identity.Grant, lookup error) (core.ActorContext, error) {
	f.credentials.EXPECT().FindAPIKey(anyCtx, hashOf(keyToken)).Return(grant, lookup)
	return f.authService().AuthenticateKey(f.T.Context(), keyToken)
}

func (f *fixture) authenticateSession(grant identity.Grant, lookup error) (core.ActorContext, error) {
	f.credentials.EXPECT().FindSession(anyCtx, hashOf(token)).Return(grant, lookup)
	return f.authService().AuthenticateSession(f.T.Context(), token)
}

func TestAKeyActsAsItsMemberWithinItsLimits(t *testing.T) {
	for name, want := range map[string]core.ActorContext{
		"a person":                     member,
		"an agent with limits":         limitedTo(withScopes(agent, core.ScopeTrackerRead), "A"),
		"no projects left":             limitedTo(member),
		"a millisecond before its end": expiring(member, now.Add(time.Millisecond)),
	} {
		t.Run(name, func(t *testing.T) {
			got, err := newFixture(t).authenticateKey(grantOf(want), nil)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got, want)
		})
	}
}

func TestAKeysRoleIsItsMembersNowLoweredToItsCeiling(t *testing.T) {
	for ceiling, want := range map[core.Role]core.Role{"": "member", "viewer": "viewer", "owner": "member"} {
		grant := grantOf(member)
		grant.Credential.RoleCeiling = ceiling

		got, err := newFixture(t).authenticateKey(grant, nil)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Role, want)
	}
}

func TestAKeyHasTheOperatorsScopeOnlyWithBothTheScopeAndTheOffice(t *testing.T) {
	tests := map[string]struct {
		operator   bool
		held, want scopes
	}{
		"both":                {true, scopes{"instance:admin", "*"}, scopes{"instance:admin", "*"}},
		"a former operator's": {false, scopes{"instance:admin", "*"}, scopes{"*"}},
		"an ordinary key":     {true, scopes{"*"}, scopes{"*"}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			grant := grantOf(withScopes(owner, tt.held...))
			grant.Operator = tt.operator

			got, err := newFixture(t).authenticateKey(grant, nil)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got.Scopes, tt.want)
		})
	}
}

func TestALoginHasAllThatItsPersonHas(t *testing.T) {
	for isOperator, want := range map[bool]core.ActorContext{false: loggedIn(owner), true: loggedIn(operator)} {
		grant := identity.Grant{Credential: want.Credential, Member: rowOf(want), Operator: isOperator, LastUsedAt: now}

		got, err := newFixture(t).authenticateSession(grant, nil)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
	}
}

func TestAuthenticationFails(t *testing.T) {
	t.Run("for an unknown credential", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.authenticateKey(identity.Grant{}, identity.ErrAPIKeyNotFound)), core.ErrUnauthenticated)
		f.WantFailure(errOf(f.authenticateSession(identity.Grant{}, identity.ErrSessionNotFound)), core.ErrUnauthenticated)
	})

	t.Run("at the instant a credential expires", func(t *testing.T) {
		f := newFixture(t)
		f.Clock.Advance(day)

		f.WantFailure(errOf(f.authenticateKey(grantOf(expiring(member, tomorrow)), nil)), core.ErrUnauthenticated)
		f.WantFailure(errOf(f.authenticateSession(grantOf(loggedIn(member)), nil)), core.ErrUnauthenticated)
	})

	t.Run("without blaming the credential when the database is down", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.authenticateKey(identity.Grant{}, errDisk)), core.ErrInternal)
	})
}

func TestUseIsRecordedAtMostOnceAMinuteAndNotAudited(t *testing.T) {
	tests := map[string]struct {
		lastUsed time.Time
		writes   int
	}{
		"never used":          {time.Time{}, 1},
		"a minute ago":        {now.Add(-time.Minute), 1},
		"just under a minute": {now.Add(-time.Minute + time.Millisecond), 0},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, grant := newFixture(t), grantOf(withScopes(viewer, core.ScopeTrackerRead))
			grant.LastUsedAt = tt.lastUsed
			f.credentials.EXPECT().RecordUse(anyCtx, viewer.OrgID, viewer.Credential, now).Times(tt.writes)

			servicetest.WantSuccess(t, errOf(f.authenticateKey(grant, nil)))

			f.WantAudit()
			servicetest.WantEqual(t, f.logged.String(), "")
		})
	}
}

func TestAFailureToRecordUseIsLoggedAndTheRequestGoesOn(t *testing.T) {
	f, grant := newFixture(t), grantOf(member)
	grant.LastUsedAt = yesterday
	f.credentials.EXPECT().RecordUse(anyCtx, gomock.Any(), gomock.Any(), gomock.Any()).Return(errDisk)

	got, err := f.authenticateKey(grant, nil)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, member)
	servicetest.WantEqual(t, strings.Contains(f.logged.String(), errDisk.Error()), true)
}
