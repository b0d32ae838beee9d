package system_test

import (
	"regexp"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/oklog/ulid/v2"

	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

var noon = time.Date(2030, time.January, 15, 12, 0, 0, 0, time.UTC)

func TestClockIsTheMachines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		if got := system.NewClock().Now(); !got.Equal(time.Now()) {
			t.Errorf("Now() = %v, want %v", got, time.Now())
		}
	})
}

func TestIDBeginsWithItsTime(t *testing.T) {
	for at, want := range map[time.Time]uint64{
		noon.Add(999 * time.Microsecond): ulid.Timestamp(noon),
		noon.AddDate(-100, 0, 0):         0,
		noon.AddDate(20_000, 0, 0):       ulid.MaxTime(),
	} {
		id := system.NewIDs().NewID(at)
		if got := ulid.MustParseStrict(string(id)).Time(); got != want || !id.Valid() {
			t.Errorf("NewID(%v) = %s, of millisecond %d, want %d", at, id, got, want)
		}
	}
}

func TestIDsOfOneMillisecondRiseAmongThoseOfOthers(t *testing.T) {
	ids := system.NewIDs()
	made := make([][]core.ID, 4)
	var transactions sync.WaitGroup
	for i := range made {
		transactions.Go(func() {
			for range 500 {
				made[i] = append(made[i], ids.NewID(noon.Add(time.Duration(i)*time.Millisecond)))
				ids.NewID(noon.Add(time.Hour))
			}
		})
	}
	transactions.Wait()

	all := slices.Concat(made...)
	if !slices.IsSorted(all) || len(slices.Compact(slices.Clone(all))) != len(all) {
		t.Error("the IDs do not rise")
	}
}

func TestSourcesDoNotRepeatEachOther(t *testing.T) {
	if first, second := system.NewIDs().NewID(noon), system.NewIDs().NewID(noon); first == second {
		t.Errorf("two sources both made %s", first)
	}
}

func TestTokensAreLongAndFresh(t *testing.T) {
	tokens, form, seen := system.NewTokens(), regexp.MustCompile(`^[a-z2-7]{52}$`), map[core.Secret]bool{}
	for range 1000 {
		token := tokens.NewToken()
		if !form.MatchString(token.Reveal()) || seen[token] {
			t.Fatalf("%s is malformed or a repeat", token.Reveal())
		}
		seen[token] = true
	}
}
