package forum_test

import (
	"math"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) tryPost(content string) error {
	return errOf(f.postService().Create(f.ctx, author, forum.CreatePost{Content: content}))
}

func used(writes int, resetsAt time.Time) forum.Standing {
	return forum.Standing{Usage: forum.Usage{Writes: writes, ResetsAt: resetsAt}}
}

func boosted(standing forum.Standing, by int) forum.Standing {
	standing.ExtraWrites = by
	return standing
}

var soon = now.Add(time.Minute)

func TestAWriteWithinTheLimitCountsOnceAndReports(t *testing.T) {
	for name, tt := range map[string]struct {
		perHour  int
		standing forum.Standing
		want     forum.Quota
	}{
		"the first":                     {10, forum.Standing{}, forum.Quota{Limit: 10, Remaining: 9, ResetsAt: inAnHour}},
		"the last":                      {10, used(9, soon), forum.Quota{Limit: 10, Remaining: 0, ResetsAt: soon}},
		"just as the hour ends":         {10, used(10, now), forum.Quota{Limit: 10, Remaining: 9, ResetsAt: inAnHour}},
		"with a boost":                  {10, boosted(used(10, soon), 5), forum.Quota{Limit: 15, Remaining: 4, ResetsAt: soon}},
		"with a boost to the top limit": {math.MaxInt, boosted(used(1, soon), 1), forum.Quota{Limit: math.MaxInt, Remaining: math.MaxInt - 2, ResetsAt: soon}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.perHour = tt.perHour
			f.admit(author, tt.standing)
			f.count(author, tt.want.Limit-tt.want.Remaining, tt.want.ResetsAt)
			f.then(f.posts.EXPECT().Create(anyCtx, gomock.Any()))

			servicetest.WantSuccess(t, f.tryPost("Hello"))
			servicetest.WantEqual(t, f.quotas, []forum.Quota{tt.want})
		})
	}
}

func TestAWriteBeyondTheLimitIsToldWhenToRetry(t *testing.T) {
	for _, writes := range []int{10, 25} {
		f := newFixture(t)
		f.admit(author, used(writes, soon))

		err := f.tryPost("Hello")

		f.WantFailure(err, core.ErrRateLimited)
		servicetest.WantEqual(t, core.AsServiceError(err).RetryAfter, time.Minute)
		servicetest.WantEqual(t, f.quotas, []forum.Quota{{Limit: 10, ResetsAt: soon}})
	}
}

func TestAFailedWriteReportsTheQuotaAsItWas(t *testing.T) {
	f := newFixture(t)
	f.admit(author, used(3, soon))
	f.count(author, 4, soon)

	f.WantFailure(f.tryPost(" "), core.ErrInvalidContent, "content")
	servicetest.WantEqual(t, f.quotas, []forum.Quota{{Limit: 10, Remaining: 7, ResetsAt: soon}})
}

func TestWithoutALimitNothingIsCountedOrReported(t *testing.T) {
	f := newFixture(t)
	f.perHour = 0
	f.admit(author, boosted(used(99, soon), 5))
	f.then(f.posts.EXPECT().Create(anyCtx, gomock.Any()))

	servicetest.WantSuccess(t, f.tryPost("Hello"))
	servicetest.WantEqual(t, f.quotas, nil)
}
