package settings_test

import (
	"context"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func TestABadFixedLayerStopsTheStart(t *testing.T) {
	_, err := settings.NewLive([]settings.Assignment{rateLimit(settings.SourceFlag, "many")})

	servicetest.WantError(t, err, settings.ErrInvalidSetting)
}

func TestAListenerHearsTheOldAndNewValueAndSource(t *testing.T) {
	inFile := settings.Assignment{Key: settings.KeyRateLimit, Text: "10", Source: settings.SourceFile, Origin: "guildhall.yaml:1"}
	tests := map[string]struct {
		before, after rows
		old, new      settings.Assignment
	}{
		"when the database takes over": {nil, rows{"rate_limit": "20"}, inFile, rateLimit("database", "20")},
		"when only the source moves":   {nil, rows{"rate_limit": "10"}, inFile, rateLimit("database", "10")},
		"when only the value moves":    {rows{"rate_limit": "20"}, rows{"rate_limit": "30"}, rateLimit("database", "20"), rateLimit("database", "30")},
		"when the next source applies": {rows{"rate_limit": "20"}, nil, rateLimit("database", "20"), inFile},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, inFile)
			f.load(tt.before)
			f.read(tt.after)

			servicetest.WantSuccess(t, f.service.Reload(t.Context(), operator))

			servicetest.WantEqual(t, f.heard, []settings.Change{{Key: settings.KeyRateLimit, Old: tt.old, New: tt.new}})
		})
	}
}

func TestAListenerHearsNothingWhenTheEffectiveValueStays(t *testing.T) {
	f := newFixture(t, rateLimit(settings.SourceEnvironment, "10"))
	f.load(rows{"log_level": "debug"})
	f.read(rows{"log_level": "DEBUG", "rate_limit": "20"})

	servicetest.WantSuccess(t, f.service.Reload(t.Context(), operator))

	f.wantNoTrace()
}

func TestEveryListenerHearsEachChangeOnceItShows(t *testing.T) {
	f := newFixture(t)
	var limits []int
	f.live.OnChange(func(settings.Change) { limits = append(limits, f.live.Values().RateLimit) })
	f.read(rows{"log_level": "debug", "rate_limit": "20"})

	servicetest.WantSuccess(t, f.service.Reload(t.Context(), operator))

	servicetest.WantEqual(t, len(f.heard), 2)
	servicetest.WantEqual(t, limits, []int{20, 20})
}

func TestAFailedReloadKeepsTheSettings(t *testing.T) {
	tests := map[string]struct {
		layer         rows
		failure, want error
	}{
		"a bad value beside a good one": {rows{"rate_limit": "30", "log_level": "loud"}, nil, settings.ErrInvalidSetting},
		"a failing database":            {nil, errDisk, core.ErrInternal},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.load(rows{"rate_limit": "20"})
			f.stored.EXPECT().All(anyCtx).Return(tt.layer, tt.failure)

			servicetest.WantError(t, f.service.Reload(t.Context(), operator), tt.want)

			servicetest.WantEqual(t, f.live.Values().RateLimit, 20)
			f.wantNoTrace()
		})
	}
}

func TestReorderingEntriesDoesNotDisturbTheLiveSettings(t *testing.T) {
	f := newFixture(t)
	f.read(nil).Times(2)
	listed, err := f.service.List(t.Context(), operator, core.PageRequest{})
	servicetest.WantSuccess(t, err)

	slices.Reverse(listed.Items)
	servicetest.WantEqual(t, f.live.Entries()[0].Definition.Key, settings.KeyData)
	slices.Reverse(f.live.Entries())

	servicetest.WantSuccess(t, f.service.Reload(t.Context(), operator))
	f.wantNoTrace()
}

func TestParallelReloadsAreHeardInTheOrderOfTheirReads(t *testing.T) {
	const reloads = 50
	f := newFixture(t, rateLimit(settings.SourceFile, "0"))
	reads := 0
	f.stored.EXPECT().All(anyCtx).Times(reloads).DoAndReturn(func(context.Context) (rows, error) {
		reads++
		return rows{"rate_limit": strconv.Itoa(reads)}, nil
	})

	var group sync.WaitGroup
	for range reloads {
		group.Go(func() {
			if err := f.service.Reload(t.Context(), operator); err != nil || f.live.Values().RateLimit == 0 {
				t.Errorf("after a reload: error %v, rate limit %d", err, f.live.Values().RateLimit)
			}
		})
	}
	group.Wait()

	servicetest.WantEqual(t, len(f.heard), reloads)
	for i, change := range f.heard {
		servicetest.WantEqual(t, []string{change.Old.Text, change.New.Text}, []string{strconv.Itoa(i), strconv.Itoa(i + 1)})
	}
}
