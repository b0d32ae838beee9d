package tracker

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	maxLabels      = 50
	maxLabelLength = 100
)

// Label is a free name on a ticket. It keeps its spelling, but two labels that
// are equal under [core.Fold] are the same label.
type Label string

// checkLabels returns the labels sorted and each once, or nil if there are none.
func checkLabels(check *core.Check, labels []Label) []Label {
	if len(labels) > maxLabels {
		check.That(false, "labels", fmt.Sprintf("must be at most %d names", maxLabels))
		return nil
	}
	var checked []Label
	for i, label := range labels {
		checked = append(checked, Label(check.Line(fmt.Sprintf("labels[%d]", i), string(label), 1, maxLabelLength)))
	}
	slices.SortStableFunc(checked, func(a, b Label) int { return cmp.Compare(core.Fold(a), core.Fold(b)) })
	return slices.CompactFunc(checked, func(a, b Label) bool { return core.Fold(a) == core.Fold(b) })
}
