package core_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestProjectSet(t *testing.T) {
	tests := map[string]struct {
		set       core.ProjectSet
		ids       []core.ProjectID
		limited   bool
		containsA bool
	}{
		"all":                    {core.AllProjects(), nil, false, true},
		"the zero value":         {core.ProjectSet{}, []core.ProjectID{}, true, false},
		"an empty list":          {core.OnlyProjects(), []core.ProjectID{}, true, false},
		"another project":        {core.OnlyProjects("B"), []core.ProjectID{"B"}, true, false},
		"unsorted, with repeats": {core.OnlyProjects("B", "A", "B"), []core.ProjectID{"A", "B"}, true, true},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			ids, limited := tt.set.Limit()
			servicetest.WantEqual(t, ids, tt.ids)
			servicetest.WantEqual(t, limited, tt.limited)
			servicetest.WantEqual(t, tt.set.Contains("A"), tt.containsA)
		})
	}
}

func TestAProjectSetCannotBeWidenedThroughASlice(t *testing.T) {
	given := []core.ProjectID{"A"}
	set := core.OnlyProjects(given...)
	returned, _ := set.Limit()

	given[0], returned[0] = "B", "B"

	servicetest.WantEqual(t, set.Contains("B"), false)
}

func TestASetCoversAnotherWhenItHoldsAllOfItsProjects(t *testing.T) {
	present := []core.ProjectID{"A", "B", "C"}
	sets := rapid.OneOf(
		rapid.Just(core.AllProjects()),
		rapid.Map(rapid.SliceOf(rapid.SampledFrom(present)), func(ids []core.ProjectID) core.ProjectSet { return core.OnlyProjects(ids...) }),
	)
	rapid.Check(t, func(t *rapid.T) {
		outer, inner := sets.Draw(t, "outer"), sets.Draw(t, "inner")
		want := true
		for _, id := range append(present, "a future project") {
			want = want && (outer.Contains(id) || !inner.Contains(id))
		}
		servicetest.WantEqual(t, outer.Covers(inner), want)
	})
}

func TestReachIsTheActorsOrgAndProjects(t *testing.T) {
	reach := limitedTo(member, "A").Reach()

	servicetest.WantEqual(t, reach.OrgID(), member.OrgID)
	servicetest.WantEqual(t, reach.Projects().Contains("A"), true)
	servicetest.WantEqual(t, reach.Projects().Contains("B"), false)
}

func TestTheZeroReachReachesNothing(t *testing.T) {
	var reach core.Reach

	servicetest.WantEqual(t, reach.OrgID(), "")
	servicetest.WantEqual(t, reach.Projects().Contains("A"), false)
}
