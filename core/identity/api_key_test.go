package identity_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type (
	scopes     = []core.Scope
	projectIDs = []core.ProjectID
)

// keyWith returns a request for a key that reads the tracker, with one edit.
func keyWith(edit func(*identity.CreateAPIKey)) identity.CreateAPIKey {
	in := identity.CreateAPIKey{Name: "ci", Scopes: scopes{core.ScopeTrackerRead}}
	edit(&in)
	return in
}

func withCeiling(actor core.ActorContext, ceiling core.Role) core.ActorContext {
	actor.Role, actor.Credential.RoleCeiling = actor.Role.LoweredTo(ceiling), ceiling
	return actor
}

var plainKey = keyWith(func(*identity.CreateAPIKey) {})

func TestAKeysLimitsAreStoredInOneForm(t *testing.T) {
	key, err := identity.DraftAPIKey(admin, identity.CreateAPIKey{
		Name: " ci ", Scopes: scopes{"Tracker:Write ", "org:read", "tracker:write"}, ProjectIDs: core.Set(projectIDs{"B", "A", "B"}),
		RoleCeiling: " MEMBER", ExpiresAt: tomorrow.Add(time.Microsecond).In(time.FixedZone("UTC-8", -8*60*60)),
	}, now)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, key, identity.APIKey{
		Name: "ci", Scopes: scopes{"org:read", "tracker:write"}, Projects: core.OnlyProjects("A", "B"), RoleCeiling: core.RoleMember, ExpiresAt: tomorrow,
	})
}

func TestNoListOfProjectsReachesAllAndAnEmptyOneNone(t *testing.T) {
	unlisted, err := identity.DraftAPIKey(admin, plainKey, now)
	servicetest.WantSuccess(t, err)
	empty, err := identity.DraftAPIKey(admin, keyWith(func(k *identity.CreateAPIKey) { k.ProjectIDs = core.Set[projectIDs](nil) }), now)
	servicetest.WantSuccess(t, err)

	servicetest.WantEqual(t, unlisted.Projects, core.AllProjects())
	servicetest.WantEqual(t, empty.Projects, core.OnlyProjects())
}

func TestAKeyInheritsTheCeilingOfItsMaker(t *testing.T) {
	for _, ceiling := range []core.Role{"", core.RoleViewer, core.RoleOwner} {
		key, err := identity.DraftAPIKey(withCeiling(member, ceiling), plainKey, now)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, key.RoleCeiling, ceiling)
	}
}

func TestAKeyMayBeAsStrongAsItsMaker(t *testing.T) {
	maker := expiring(limitedTo(withScopes(member, core.ScopeTrackerWrite), "A"), tomorrow)

	_, err := identity.DraftAPIKey(maker, identity.CreateAPIKey{
		Name: "ci", Scopes: maker.Scopes, ProjectIDs: core.Set(projectIDs{"A"}), RoleCeiling: maker.Role, ExpiresAt: tomorrow,
	}, now)

	servicetest.WantSuccess(t, err)
}

func TestAKeyMayOutliveALogin(t *testing.T) {
	key, err := identity.DraftAPIKey(loggedIn(member), plainKey, now)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, key.ExpiresAt, time.Time{})
}

func TestAKeyMayNotHave(t *testing.T) {
	type key = identity.CreateAPIKey
	tests := map[string]struct {
		maker core.ActorContext
		in    key
		field string
	}{
		"another area":            {withScopes(owner, core.ScopeOrgAdmin), plainKey, "scopes"},
		"a higher level":          {withScopes(owner, core.ScopeOrgWrite), keyWith(func(k *key) { k.Scopes = scopes{"org:read", "org:admin"} }), "scopes"},
		"the wildcard":            {withScopes(owner, core.Scopes()[1:]...), keyWith(func(k *key) { k.Scopes = scopes{"*"} }), "scopes"},
		"the operator's scope":    {owner, keyWith(func(k *key) { k.Scopes = scopes{"instance:admin"} }), "scopes"},
		"all projects":            {limitedTo(owner, "A"), plainKey, "project_ids"},
		"another project":         {limitedTo(owner, "A"), keyWith(func(k *key) { k.ProjectIDs = core.Set(projectIDs{"A", "B"}) }), "project_ids"},
		"a higher role":           {member, keyWith(func(k *key) { k.RoleCeiling = "admin" }), "role"},
		"a higher ceiling":        {withCeiling(owner, "viewer"), keyWith(func(k *key) { k.RoleCeiling = "reporter" }), "role"},
		"no end":                  {expiring(owner, tomorrow), plainKey, "expires_at"},
		"a millisecond more life": {expiring(owner, tomorrow), keyWith(func(k *key) { k.ExpiresAt = tomorrow.Add(time.Millisecond) }), "expires_at"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantError(t, errOf(identity.DraftAPIKey(tt.maker, tt.in, now)), identity.ErrKeyTooStrong, tt.field)
		})
	}
}

func TestAKeyTakesEveryLimitAtItsLargest(t *testing.T) {
	_, err := identity.DraftAPIKey(owner, identity.CreateAPIKey{
		Name: "ci", Scopes: slices.Repeat(scopes{"*"}, 50), ProjectIDs: core.Set(make(projectIDs, 200)),
		ExpiresAt: time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC),
	}, now)

	servicetest.WantSuccess(t, err)
}

func TestBadLimitsAreRefused(t *testing.T) {
	type key = identity.CreateAPIKey
	tests := map[string]struct {
		edit  func(*key)
		field string
	}{
		"no scopes":          {func(k *key) { k.Scopes = nil }, "scopes"},
		"too many scopes":    {func(k *key) { k.Scopes = slices.Repeat(k.Scopes, 51) }, "scopes"},
		"an unknown scope":   {func(k *key) { k.Scopes = scopes{"org:read", "billing:read"} }, "scopes[1]"},
		"too many projects":  {func(k *key) { k.ProjectIDs = core.Set(make(projectIDs, 201)) }, "project_ids"},
		"an unknown role":    {func(k *key) { k.RoleCeiling = "root" }, "role"},
		"an end that is now": {func(k *key) { k.ExpiresAt = now }, "expires_at"},
		"a five-digit year":  {func(k *key) { k.ExpiresAt = now.AddDate(10_000-now.Year(), 0, 0) }, "expires_at"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantError(t, errOf(identity.DraftAPIKey(owner, keyWith(tt.edit), now)), core.ErrInvalidInput, tt.field)
		})
	}
}

func TestNoChainOfKeysGainsAnything(t *testing.T) {
	requests := rapid.Custom(func(t *rapid.T) identity.CreateAPIKey {
		return identity.CreateAPIKey{
			Name:   "ci",
			Scopes: rapid.SliceOfN(rapid.SampledFrom(scopes{"*", "instance:admin", "org:read", "org:write", "org:admin"}), 1, 2).Draw(t, "scopes"),
			ProjectIDs: core.Optional[projectIDs]{
				IsSet: rapid.Bool().Draw(t, "limited"),
				Value: rapid.SliceOfN(rapid.SampledFrom(projectIDs{"A", "B"}), 0, 2).Draw(t, "projects"),
			},
			RoleCeiling: rapid.SampledFrom(append([]core.Role{""}, core.Roles()...)).Draw(t, "role"),
			ExpiresAt:   rapid.SampledFrom([]time.Time{{}, tomorrow, tomorrow.Add(day)}).Draw(t, "expiry"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		maker := operator
		for _, in := range rapid.SliceOfN(requests, 20, 20).Draw(t, "requests") {
			key, err := identity.DraftAPIKey(maker, in, now)
			if errors.Is(err, identity.ErrKeyTooStrong) {
				continue
			}
			servicetest.WantSuccess(t, err)
			made := expiring(withScopes(withCeiling(operator, key.RoleCeiling), key.Scopes...), key.ExpiresAt)
			made.Projects = key.Projects
			if gained := slices.DeleteFunc(powersOf(made), func(p string) bool { return slices.Contains(powersOf(maker), p) }); len(gained) > 0 {
				t.Fatalf("%+v gained %q", in, gained)
			}
			maker = made
		}
	})
}

// powersOf lists the roles, scopes, projects and days for which an actor is good.
func powersOf(actor core.ActorContext) []string {
	var powers []string
	add := func(held bool, power string) {
		if held {
			powers = append(powers, power)
		}
	}
	for _, role := range core.Roles() {
		add(actor.HasRole(role), string(role))
	}
	for _, scope := range core.Scopes() {
		add(actor.HasScope(scope), string(scope))
	}
	for _, project := range (projectIDs{"A", "B", "a future project"}) {
		add(actor.HasProjectAccess(project), string(project))
	}
	for _, at := range []time.Time{tomorrow, tomorrow.Add(day)} {
		add(actor.Credential.ExpiresAt.IsZero() || at.Before(actor.Credential.ExpiresAt), at.String())
	}
	return powers
}
