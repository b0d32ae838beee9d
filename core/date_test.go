package core_test

import (
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnInstantIsUTCInWholeMilliseconds(t *testing.T) {
	local := time.Date(2030, time.January, 1, 3, 0, 0, 123_999_999, time.FixedZone("UTC+14", 14*60*60))

	servicetest.WantEqual(t, core.Instant(local).Format(time.RFC3339Nano), "2029-12-31T13:00:00.123Z")
}
