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

func TestADateKnowsItsISOWeek(t *testing.T) {
	for date, want := range map[core.Date]string{
		"2030-01-14": "2030-01-14 2030-W03", "2030-01-20": "2030-01-14 2030-W03",
		"2029-12-31": "2029-12-31 2030-W01", "2027-01-03": "2026-12-28 2026-W53",
		"0001-01-01": "0001-01-01 0001-W01", "2030-02-30": " ",
	} {
		monday, name := date.Week()
		servicetest.WantEqual(t, string(monday)+" "+name, want)
	}
}
