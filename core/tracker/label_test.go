package tracker_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type labels = []tracker.Label

func TestHowLabelsAreStored(t *testing.T) {
	longest := tracker.Label(strings.Repeat("é", 100))
	tests := map[string]struct{ given, want labels }{
		"none":                        {nil, nil},
		"an empty list":               {labels{}, nil},
		"trimmed":                     {labels{" good first task "}, labels{"good first task"}},
		"sorted regardless of case":   {labels{"UI", "bug", "API"}, labels{"API", "bug", "UI"}},
		"once, in the first spelling": {labels{"Bug", "ui", "BUG", "bug "}, labels{"Bug", "ui"}},
		"the longest":                 {labels{longest}, labels{longest}},
		"the most":                    {slices.Repeat(labels{"bug"}, 50), labels{"bug"}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			var check core.Check
			servicetest.WantEqual(t, tracker.CheckLabels(&check, tt.given), tt.want)
			servicetest.WantSuccess(t, check.Err())
		})
	}
}

func TestABadLabelIsNamedByThePlaceWhereItWasGiven(t *testing.T) {
	var check core.Check

	tracker.CheckLabels(&check, labels{"ui", " ", "bug", "two\nlines", tracker.Label(strings.Repeat("a", 101))})

	servicetest.WantError(t, check.Err(), core.ErrInvalidContent, "labels[1]", "labels[3]", "labels[4]")
}

func TestTooManyLabelsAreOneProblem(t *testing.T) {
	var check core.Check

	tracker.CheckLabels(&check, make(labels, 51))

	servicetest.WantError(t, check.Err(), core.ErrInvalidInput, "labels")
}

func TestStoredLabelsAreTheGivenNamesEachOnce(t *testing.T) {
	folded := func(names labels) (out labels) {
		for _, name := range names {
			out = append(out, core.Fold(name))
		}
		return out
	}
	rapid.Check(t, func(t *rapid.T) {
		given := rapid.SliceOfN(rapid.Map(rapid.StringMatching(` ?[aAbBéÉ]{1,2} ?`), func(s string) tracker.Label { return tracker.Label(s) }), 1, 20).Draw(t, "labels")
		untouched := slices.Clone(given)
		var check core.Check

		stored := tracker.CheckLabels(&check, given)

		servicetest.WantEqual(t, folded(stored), slices.Compact(slices.Sorted(slices.Values(folded(given)))))
		servicetest.WantEqual(t, tracker.CheckLabels(&check, stored), stored)
		servicetest.WantEqual(t, given, untouched)
		servicetest.WantSuccess(t, check.Err())
	})
}
