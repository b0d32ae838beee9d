package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestOnlyTheCurrentVersionOrNoneMayBeExpected(t *testing.T) {
	const current core.Version = 3

	servicetest.WantSuccess(t, current.Require(core.Optional[core.Version]{}))
	servicetest.WantSuccess(t, current.Require(core.Set(current)))
	for _, other := range []core.Version{0, 2, 4} {
		servicetest.WantError(t, current.Require(core.Set(other)), core.ErrVersionConflict, "version")
	}
}
