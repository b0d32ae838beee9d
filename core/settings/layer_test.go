package settings_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

var highestFirst = []settings.Source{"system", "flag", "environment", "database", "file"}

func TestOfEveryPairOfSourcesTheHigherDecides(t *testing.T) {
	for i, higher := range highestFirst {
		for _, lower := range highestFirst[i+1:] {
			t.Run(string(higher+" over "+lower), func(t *testing.T) {
				winner, loser := rateLimit(higher, "1"), rateLimit(lower, "2")
				for _, given := range [][]settings.Assignment{{winner, loser}, {loser, winner}} {
					resolution, err := settings.Resolve(given)

					servicetest.WantSuccess(t, err)
					entry := entryOf(t, resolution.Entries, settings.KeyRateLimit)
					servicetest.WantEqual(t, resolution.Values.RateLimit, 1)
					servicetest.WantEqual(t, entry.Effective, winner)
					servicetest.WantEqual(t, entry.Overridden, []settings.Assignment{loser})
				}
			})
		}
	}
}

func TestEverySourceBeatsTheDefaultEvenWithZero(t *testing.T) {
	for _, source := range highestFirst {
		t.Run(string(source), func(t *testing.T) {
			resolution, err := settings.Resolve([]settings.Assignment{rateLimit(source, "0")})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, resolution.Values.RateLimit, 0)
			servicetest.WantEqual(t, resolution.Values.ForumRateLimit, 100)
			servicetest.WantEqual(t, entryOf(t, resolution.Entries, settings.KeyRateLimit).Overridden, []settings.Assignment{})
		})
	}
}

func TestOverriddenValuesAreListedHighestFirstWithTheirOrigins(t *testing.T) {
	var layers []settings.Assignment
	for _, source := range highestFirst {
		layers = append(layers, settings.Assignment{Key: settings.KeyRateLimit, Text: "1", Source: source, Origin: "in the " + string(source)})
	}
	given := slices.Clone(layers)
	slices.Reverse(given)

	resolution, err := settings.Resolve(given)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, entryOf(t, resolution.Entries, settings.KeyRateLimit).Overridden, layers[1:])
	servicetest.WantEqual(t, given[0].Source, settings.SourceFile)
}

func TestResolveRefuses(t *testing.T) {
	for name, given := range map[string][]settings.Assignment{
		"an unknown key":                           {from(settings.SourceFile, "rate_limt", "1")},
		"an unknown source":                        {rateLimit("registry", "1")},
		"a bad value that a higher source hides":   {rateLimit(settings.SourceFlag, "1"), rateLimit(settings.SourceFile, "many")},
		"a setting in the database that is static": {from(settings.SourceDatabase, settings.KeyEgressAllow, "192.0.2.0/24")},
		"a user file that names the user file":     {from(settings.SourceFile, settings.KeyConfig, "other.yaml")},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := settings.Resolve(given)

			servicetest.WantError(t, err, settings.ErrInvalidSetting)
		})
	}
}

func TestARefusalNamesEveryKeyAndPlaceButNoValue(t *testing.T) {
	given := []settings.Assignment{
		{Key: "databse_url", Text: databaseURL, Source: settings.SourceFile, Origin: "guildhall.yaml:3"},
		{Key: settings.KeyDatabaseURL, Text: databaseURL + "%", Source: settings.SourceEnvironment, Origin: "GUILDHALL_DATABASE_URL"},
	}

	_, err := settings.Resolve(given)

	servicetest.WantError(t, err, settings.ErrInvalidSetting)
	for _, assignment := range given {
		for _, part := range []string{string(assignment.Key), string(assignment.Source), assignment.Origin} {
			if !strings.Contains(err.Error(), part) {
				t.Errorf("%q does not name %s", err, part)
			}
		}
	}
	servicetest.WantEqual(t, strings.Contains(err.Error(), databasePassword), false)
}

func TestASecretLeavesOnlyInValues(t *testing.T) {
	resolution, err := settings.Resolve([]settings.Assignment{
		from(settings.SourceFlag, settings.KeyDatabaseURL, databaseURL),
		from(settings.SourceFile, settings.KeyDatabaseURL, databaseURL+"_old"),
	})

	servicetest.WantSuccess(t, err)
	entry := entryOf(t, resolution.Entries, settings.KeyDatabaseURL)
	servicetest.WantEqual(t, resolution.Values.DatabaseURL.Reveal(), databaseURL)
	servicetest.WantEqual(t, entry.Effective.Text, mask)
	servicetest.WantEqual(t, entry.Overridden[0].Text, mask)
	servicetest.WantEqual(t, strings.Contains(fmt.Sprintf("%+v", resolution), databasePassword), false)
}
