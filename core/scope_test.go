package core_test

import (
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

var areas = []core.Scope{"org", "tracker", "forum", "models", "tools", "runs"}

func includedIn(held core.Scope) []core.Scope {
	return slices.DeleteFunc(core.Scopes(), func(needed core.Scope) bool { return !held.Includes(needed) })
}

func TestEveryAreaHasThreeScopes(t *testing.T) {
	want := []core.Scope{"*", "instance:admin"}
	for _, area := range areas {
		want = append(want, area+":read", area+":write", area+":admin")
	}
	servicetest.WantEqual(t, core.Scopes(), want)
}

func TestAScopeIncludesOnlyTheLowerLevelsOfItsArea(t *testing.T) {
	for _, area := range areas {
		t.Run(string(area), func(t *testing.T) {
			read, write, admin := area+":read", area+":write", area+":admin"
			servicetest.WantEqual(t, includedIn(read), []core.Scope{read})
			servicetest.WantEqual(t, includedIn(write), []core.Scope{read, write})
			servicetest.WantEqual(t, includedIn(admin), []core.Scope{read, write, admin})
		})
	}
}

func TestTheWildcardIncludesAllButTheOperatorsScope(t *testing.T) {
	want := slices.DeleteFunc(core.Scopes(), func(scope core.Scope) bool { return scope == core.ScopeInstanceAdmin })
	servicetest.WantEqual(t, includedIn(core.ScopeAll), want)
}

func TestTheOperatorsScopeIncludesNoOther(t *testing.T) {
	servicetest.WantEqual(t, includedIn(core.ScopeInstanceAdmin), []core.Scope{core.ScopeInstanceAdmin})
}

func TestAMalformedScopeGrantsNothingAndNoAreaGrantsIt(t *testing.T) {
	for _, malformed := range []core.Scope{"", "tracker", "tracker:", "tracker:*", "tracker:root", ":admin", "Tracker:Admin"} {
		t.Run(string(malformed), func(t *testing.T) {
			servicetest.WantEqual(t, includedIn(malformed), []core.Scope{})
			servicetest.WantEqual(t, core.ScopeTrackerAdmin.Includes(malformed), false)
		})
	}
}
