package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnOptionalKeepsReplacesOrClears(t *testing.T) {
	servicetest.WantEqual(t, core.Optional[string]{}.Or("old"), "old")
	servicetest.WantEqual(t, core.Set("new").Or("old"), "new")
	servicetest.WantEqual(t, core.Set("").Or("old"), "")
}

func TestGivenIsSetUnlessNil(t *testing.T) {
	servicetest.WantEqual(t, core.Given[int](nil), core.Optional[int]{})
	servicetest.WantEqual(t, core.Given(new(0)), core.Set(0))
}
