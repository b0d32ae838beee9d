package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/core"
)

func TestAnOptionalKeepsReplacesOrClears(t *testing.T) {
	wantEqual(t, core.Optional[string]{}.Or("old"), "old")
	wantEqual(t, core.Set("new").Or("old"), "new")
	wantEqual(t, core.Set("").Or("old"), "")
}
