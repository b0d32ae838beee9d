package identity_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestTheSlugOfAName(t *testing.T) {
	long := strings.Repeat("a", 39)
	for name, want := range map[string]identity.Slug{
		"Acme":              "acme",
		" Acme & Co., Ltd.": "acme-co-ltd",
		"Studio 54":         "studio-54",
		"CAFÉ Straße Œuvre": "cafe-strasse-oeuvre",
		"Baker's Miller’s":  "bakers-millers",
		"株式会社":              "org",
		"---":               "org",
		long + "bc":         identity.Slug(long + "b"),
		long + " b":         identity.Slug(long),
	} {
		t.Run(name, func(t *testing.T) {
			servicetest.WantEqual(t, identity.SlugFor(name, 1), want)
		})
	}
}

func TestEveryChoiceOfSlugIsWellFormedAndNew(t *testing.T) {
	form := regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.OneOf(rapid.String(), rapid.StringMatching(`[A-Za-zé0-9 '-]{30,60}`)).Draw(t, "name")
		nth := rapid.IntRange(2, 10_000).Draw(t, "nth")

		first, later := identity.SlugFor(name, 1), identity.SlugFor(name, nth)

		if !form.MatchString(string(first)) || len(first) > 40 {
			t.Fatalf("the first slug is %q", first)
		}
		servicetest.WantEqual(t, identity.SlugFor(string(first), 1), first)
		servicetest.WantEqual(t, string(later), fmt.Sprintf("%s-%d", first, nth))
	})
}
