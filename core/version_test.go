package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/core"
)

func TestOnlyTheCurrentVersionOrNoneMayBeExpected(t *testing.T) {
	const current core.Version = 3

	wantSuccess(t, current.Require(core.Optional[core.Version]{}))
	wantSuccess(t, current.Require(core.Set(current)))
	for _, other := range []core.Version{0, 2, 4} {
		wantError(t, current.Require(core.Set(other)), core.ErrVersionConflict, "version")
	}
}
