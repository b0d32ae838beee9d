package tracker_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestAKeyIsWrittenAsProjectAndNumber(t *testing.T) {
	servicetest.WantEqual(t, tracker.TicketKey{Project: "APP", Number: 12}.String(), "APP-12")
}

func TestAWrittenKeyReadsBackInAnyCaseAndWithStraySpaces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := tracker.TicketKey{
			Project: tracker.ProjectKey(rapid.StringMatching(`[A-Z][A-Z0-9]{0,9}`).Draw(t, "project")),
			Number:  rapid.IntRange(1, math.MaxInt32).Draw(t, "number"),
		}
		for _, written := range []string{key.String(), " " + strings.ToLower(key.String()) + "\n"} {
			read, ok := tracker.TicketRef(written).Key()
			servicetest.WantEqual(t, ok, true)
			servicetest.WantEqual(t, read, key)
		}
	})
}

func TestAReferenceThatSpellsNoKey(t *testing.T) {
	for name, ref := range map[string]tracker.TicketRef{
		"an ID":                    ticket.ID.Ref(),
		"empty":                    "",
		"no project":               "-12",
		"no number":                "APP-",
		"a project led by a digit": "1APP-12",
		"too long a project":       "ABCDEFGHIJK-12",
		"a negative number":        "APP--12",
		"a signed number":          "APP-+12",
		"text after the number":    "APP-12a",
		"a number beyond 31 bits":  "APP-2147483648",
		"NUL":                      "APP\x00-12",
	} {
		t.Run(name, func(t *testing.T) {
			key, ok := ref.Key()
			servicetest.WantEqual(t, ok, false)
			servicetest.WantEqual(t, key, tracker.TicketKey{})
		})
	}
}
