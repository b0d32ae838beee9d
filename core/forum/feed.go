package forum

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Sort is an order of the feed.
type Sort string

// The orders of the feed.
const (
	SortHot Sort = "hot"
	SortNew Sort = "new"
	SortTop Sort = "top"
)

// Sorts returns every order, the default first.
func Sorts() []Sort { return []Sort{SortHot, SortNew, SortTop} }

// Period is how far back from now the top feed looks.
type Period string

// The periods. A month is 30 days.
const (
	PeriodDay   Period = "day"
	PeriodWeek  Period = "week"
	PeriodMonth Period = "month"
	PeriodAll   Period = "all"
)

// Periods returns every period, shortest first.
func Periods() []Period { return []Period{PeriodDay, PeriodWeek, PeriodMonth, PeriodAll} }

var periodDays = map[Period]int{PeriodDay: 1, PeriodWeek: 7, PeriodMonth: 30}

// Since returns the first instant of the period that ends now, or the zero time
// if it has none.
func (p Period) Since(now time.Time) time.Time {
	if days, bounded := periodDays[p]; bounded {
		return now.UTC().AddDate(0, 0, -days)
	}
	return time.Time{}
}

// Feed chooses and orders posts. The zero value is the hot feed.
type Feed struct {
	Sort Sort
	// Period narrows only the top feed. It defaults to all time.
	Period Period
}

// Position returns a post's place in the feed. Of two that tie, the newer is first.
func (f Feed) Position(post Post) core.Position {
	at := core.Position{ID: core.ID(post.ID)}
	switch f.Sort {
	case SortHot:
		at.Rank = HotRank(post.Score, post.CreatedAt)
	case SortTop:
		at.Rank = int64(post.Score)
	}
	return at
}

func (f Feed) checked() (Feed, error) {
	var check core.Check
	f.Sort = core.OneOf(&check, "sort", cmp.Or(f.Sort, SortHot), Sorts())
	f.Period = core.OneOf(&check, "time", cmp.Or(f.Period, PeriodAll), Periods())
	if check.Err() == nil {
		check.That(f.Sort == SortTop || f.Period == PeriodAll, "time", "applies only to the sort top")
	}
	return f, check.Err()
}

// list names each feed apart, so that it refuses the cursors of the others.
func (f Feed) list() core.Operation {
	return core.NewOperation(fmt.Sprint(OpListPosts.Name(), " ", f.Sort, " ", f.Period), OpListPosts.Role(), OpListPosts.Scope())
}

// hotUnit is how much later a post must be to rank as one with ten times its score.
const hotUnit = 45_000 * time.Second

// HotRank is sign(score) * log10(max(|score|, 1)) + creation seconds / 45000, in
// units of one millisecond of age. It does not depend on the present time, so it
// can be stored and indexed.
func HotRank(score int, createdAt time.Time) int64 {
	order := math.Copysign(math.Log10(max(math.Abs(float64(score)), 1)), float64(score))
	return createdAt.UnixMilli() + int64(math.Round(order*float64(hotUnit.Milliseconds())))
}
