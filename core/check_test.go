package core_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTextIsKeptAsTyped(t *testing.T) {
	tests := map[string]struct {
		text  string
		least int
		want  string
	}{
		"spaces and line breaks":       {" a\r\n", 1, " a\r\n"},
		"the least":                    {"ab", 2, "ab"},
		"the most, in wide characters": {"日本語😀", 1, "日本語😀"},
		"empty, where that is allowed": {"", 0, ""},
		"blank text of any length":     {" \t\n\u00a0\u200b\ufeff", 0, ""},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			var check core.Check
			servicetest.WantEqual(t, check.Text("body", tt.text, tt.least, 4), tt.want)
			servicetest.WantSuccess(t, check.Err())
		})
	}
}

func TestBadTextIsRefusedOnceAsTextAndAsALine(t *testing.T) {
	for name, text := range map[string]string{
		"empty":         "",
		"blank":         " \u200b\ufeff ",
		"too short":     "é",
		"too long":      "abcde",
		"NUL":           "a\x00b",
		"invalid UTF-8": "a\xffb",
	} {
		t.Run(name, func(t *testing.T) {
			var check core.Check
			check.Text("body", text, 2, 4)
			check.Line("title", text, 2, 4)
			servicetest.WantError(t, check.Err(), core.ErrInvalidContent, "body", "title")
		})
	}
}

func TestALineIsTrimmedBeforeItIsMeasured(t *testing.T) {
	var check core.Check

	servicetest.WantEqual(t, check.Line("title", "  a\tb\r\n", 1, 3), "a\tb")
	servicetest.WantSuccess(t, check.Err())
}

func TestALineHoldsNoBreakOrControlCharacter(t *testing.T) {
	for _, text := range []string{"a\nb", "a\rb", "a\x1b[0m", "a\x7fb", "a\u0085b"} {
		t.Run(text, func(t *testing.T) {
			var check core.Check
			check.Line("title", text, 1, 10)
			servicetest.WantError(t, check.Err(), core.ErrInvalidContent, "title")
		})
	}
}

func TestAStoredLinePassesAgainUnchanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var first, second core.Check
		stored := first.Line("title", rapid.String().Draw(t, "text"), 0, 20)

		servicetest.WantEqual(t, second.Line("title", stored, 0, 20), stored)
		servicetest.WantEqual(t, second.Err() == nil, first.Err() == nil)
	})
}

func TestAnAddressIsStoredFolded(t *testing.T) {
	longest := core.Email(strings.Repeat("é", 242) + "@example.com")
	for given, want := range map[core.Email]core.Email{
		"  Owner@Example.COM\r\n":     "owner@example.com",
		"on.call+pager@a.example.com": "on.call+pager@a.example.com",
		"owner@localhost":             "owner@localhost",
		"BÜRO@example.com":            "büro@example.com",
		longest:                       longest,
	} {
		var check core.Check
		servicetest.WantEqual(t, check.Email("email", given), want)
		servicetest.WantSuccess(t, check.Err())
	}
}

func TestABadAddressIsRefused(t *testing.T) {
	for name, address := range map[string]core.Email{
		"empty":               "",
		"no at sign":          "example.com",
		"two at signs":        "owner@admin@example.com",
		"no local part":       "@example.com",
		"no domain":           "owner@",
		"an empty label":      "owner@example..com",
		"a trailing dot":      "owner@example.com.",
		"a space":             "the owner@example.com",
		"a zero-width space":  "owner\u200b@example.com",
		"a control character": "owner\x1b@example.com",
		"angle brackets":      "<owner@example.com>",
		"a list":              "owner,admin@example.com",
		"NUL":                 "owner\x00@example.com",
		"invalid UTF-8":       "owner\xff@example.com",
		"too long":            core.Email(strings.Repeat("a", 243) + "@example.com"),
	} {
		t.Run(name, func(t *testing.T) {
			var check core.Check
			check.Email("email", address)
			servicetest.WantError(t, check.Err(), core.ErrInvalidInput, "email")
		})
	}
}

func TestADateIsARealDayOrEmpty(t *testing.T) {
	for given, want := range map[core.Date]core.Date{
		"":             "",
		"  ":           "",
		" 2028-02-29 ": "2028-02-29",
		"0001-01-01":   "0001-01-01",
		"9999-12-31":   "9999-12-31",
	} {
		var check core.Check
		servicetest.WantEqual(t, check.Date("due_date", given), want)
		servicetest.WantSuccess(t, check.Err())
	}
}

func TestABadDateIsRefused(t *testing.T) {
	for _, date := range []core.Date{"2030-02-29", "2030-13-01", "2030-1-5", "0000-01-01", "15.01.2030", "2030-01-15T00:00:00Z", "tomorrow"} {
		t.Run(string(date), func(t *testing.T) {
			var check core.Check
			check.Date("due_date", date)
			servicetest.WantError(t, check.Err(), core.ErrInvalidInput, "due_date")
		})
	}
}

func TestAnEnumIsTakenInAnyCase(t *testing.T) {
	var check core.Check

	servicetest.WantEqual(t, core.OneOf(&check, "role", " Admin ", core.Roles()), core.RoleAdmin)
	servicetest.WantSuccess(t, check.Err())
}

func TestAValueOutsideAnEnumIsRefused(t *testing.T) {
	var check core.Check

	core.OneOf(&check, "unknown", "root", core.Roles())
	core.OneOf(&check, "empty", "", core.Roles())

	servicetest.WantError(t, check.Err(), core.ErrInvalidInput, "unknown", "empty")
}

func TestEveryProblemIsListedUnderTheCodeOfTheFirst(t *testing.T) {
	var textFirst, inputFirst core.Check

	textFirst.Line("title", "", 1, 10)
	textFirst.That(true, "status", "is fine")
	textFirst.That(false, "limit", "is too high")
	inputFirst.That(false, "limit", "is too high")
	inputFirst.Line("title", "", 1, 10)

	servicetest.WantError(t, textFirst.Err(), core.ErrInvalidContent, "title", "limit")
	servicetest.WantError(t, inputFirst.Err(), core.ErrInvalidInput, "limit", "title")
}
