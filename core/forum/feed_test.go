package forum_test

import (
	"math"
	"testing"
	"time"

	"github.com/golang/mock/gomock"
	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestHotRankFollowsItsFormula(t *testing.T) {
	for score, seconds := range map[int]int64{0: 0, 1: 0, -1: 0, 10: 45_000, 100: 90_000, -10: -45_000} {
		servicetest.WantEqual(t, forum.HotRank(score, now), now.UnixMilli()+seconds*1000)
	}
	rapid.Check(t, func(t *rapid.T) {
		score := rapid.IntRange(2, 100_000).Draw(t, "score")
		at := time.UnixMilli(rapid.Int64Range(0, 1<<42).Draw(t, "milliseconds"))
		for _, sign := range []int{1, -1} {
			want := float64(sign)*math.Log10(float64(score)) + float64(at.UnixMilli())/1000/45_000
			if got := float64(forum.HotRank(sign*score, at)) / 45_000_000; math.Abs(got-want) > 1e-7 {
				t.Fatalf("rank = %v, want %v", got, want)
			}
		}
	})
}

func TestPeriodsLookBackFromNow(t *testing.T) {
	for period, hours := range map[forum.Period]int{"day": 24, "week": 168, "month": 720} {
		servicetest.WantEqual(t, period.Since(now), now.Add(-time.Duration(hours)*time.Hour))
	}
	servicetest.WantEqual(t, forum.PeriodAll.Since(now), time.Time{})
}

func TestEachFeedTakesOnlyItsOwnCursors(t *testing.T) {
	ranks := map[forum.Feed]int64{
		{Sort: "hot", Period: "all"}: forum.HotRank(post.Score, post.CreatedAt),
		{Sort: "new", Period: "all"}: 0,
	}
	for _, period := range forum.Periods() {
		ranks[forum.Feed{Sort: "top", Period: period}] = int64(post.Score)
	}
	for feed, rank := range ranks {
		f := newFixture(t)
		f.then(f.posts.EXPECT().List(anyCtx, org, feed, now, core.Window{Size: 2}), []forum.Post{post, {}})
		f.then(f.posts.EXPECT().List(anyCtx, org, feed, now, core.Window{After: core.Position{Rank: rank, ID: core.ID(post.ID)}, Size: 2}), nil)

		first, err := f.postService().List(f.ctx, viewer, feed, core.PageRequest{Limit: 1})
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, first.Items, []forum.Post{post})

		for other := range ranks {
			_, err := f.postService().List(f.ctx, viewer, other, core.PageRequest{Limit: 1, Cursor: first.Next})
			if other == feed {
				servicetest.WantSuccess(t, err)
			} else {
				f.WantFailure(err, core.ErrInvalidCursor, "cursor")
			}
		}
	}
}

func TestFeedIsCheckedAndHasDefaults(t *testing.T) {
	f := newFixture(t)
	list := func(feed forum.Feed) error {
		return errOf(f.postService().List(f.ctx, viewer, feed, core.PageRequest{}))
	}
	for given, want := range map[forum.Feed]forum.Feed{
		{}:                              {Sort: "hot", Period: "all"},
		{Sort: " TOP ", Period: "Week"}: {Sort: "top", Period: "week"},
	} {
		f.then(f.posts.EXPECT().List(anyCtx, org, want, now, gomock.Any()), nil)
		servicetest.WantSuccess(t, list(given))
	}
	f.WantFailure(list(forum.Feed{Sort: "best", Period: "year"}), core.ErrInvalidInput, "sort", "time")
	f.WantFailure(list(forum.Feed{Sort: "new", Period: "day"}), core.ErrInvalidInput, "time")
}
