package main_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (r reply) wantQuota(limit, remaining string) reply {
	r.t.Helper()
	storetest.WantEqual(r.t, []string{r.header.Get("X-RateLimit-Limit"), r.header.Get("X-RateLimit-Remaining")}, []string{limit, remaining})
	return r
}

func (r reply) numberIn(header string) int64 {
	r.t.Helper()
	number, err := strconv.ParseInt(r.header.Get(header), 10, 64)
	storetest.Must(r.t, err)
	return number
}

func TestARepeatSpendsAndCountsOnce(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		reward, keyed := owner.tryReward(nil).id(), owner.funded()
		keyed.client = keyed.with("Idempotency-Key", "once")

		for _, got := range storetest.Race(5, func(int) reply { return keyed.convert(200) }) {
			storetest.WantEqual(t, as[forumBalance](got.wantQuota("100", "99")), forumBalance{fortune - 200, fortune + 2})
		}
		redeemed := storetest.Race(5, func(int) reply { return keyed.redeem(reward) })
		for _, got := range redeemed {
			storetest.WantEqual(t, got.want(201).wantQuota("100", "98").body, redeemed[0].body)
		}
		keyed.convert(100).wantQuota("100", "98").wantProblem(422, "IDEMPOTENCY_KEY_REUSED")
		owner.wantBalance(fortune-200, fortune+1)
	})
}

func TestTheHourlyLimitHoldsAcrossNodes(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		operator := in.serve().newOrg()
		operator.put("/settings/forum_rate_limit", object{"value": 5}).want(200)
		writer := operator.newAgent(core.RoleReporter).funded()
		elsewhere := writer
		elsewhere.client = writer.on(in.serve())
		badge := operator.tryReward(nil).id()
		boost := operator.tryReward(object{"type": "rate_limit_boost", "data": object{"extra_writes": 2}}).wantQuota("5", "5").id()

		writer.tryPost("").wantQuota("5", "5").wantProblem(422, "INVALID_CONTENT", "content")
		first := writer.tryPost("First").want(201).wantQuota("5", "4")
		flood := storetest.Race(12, func(i int) reply { return []member{writer, elsewhere}[i%2].tryPost("More") })
		storetest.WantEqual(t, tally(flood), map[string]int{"201": 4, "429 RATE_LIMITED": 8})

		refused := elsewhere.redeem(badge).wantQuota("5", "0")
		refused.wantProblem(429, "RATE_LIMITED")
		writer.wantBalance(fortune, fortune)
		storetest.WantEqual(t, writer.profile().Badges, nil)
		reset, wait := refused.numberIn("X-RateLimit-Reset"), refused.numberIn("Retry-After")
		storetest.WantEqual(t, reset, first.numberIn("X-RateLimit-Reset"))
		if began := as[struct {
			CreatedAt time.Time `json:"created_at"`
		}](first).CreatedAt; time.Unix(reset, 0).Sub(began).Round(10*time.Minute) != time.Hour || wait < 3000 || wait > 3600 {
			t.Errorf("an hour that began at %s resets at %d, in %d s", began, reset, wait)
		}
		operator.tryPost("Another member's").want(201).wantQuota("5", "4")

		writer.redeem(boost).want(201).wantQuota("7", "1")
		elsewhere.tryPost("Boosted").want(201).wantQuota("7", "0")
		writer.tryPost("Too many").wantProblem(429, "RATE_LIMITED")

		operator.put("/settings/forum_rate_limit", object{"value": 0}).want(200)
		writer.tryPost("Unlimited").want(201).wantQuota("", "")
	})
}

func TestABoostEnds(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		boost := owner.tryReward(object{"type": "rate_limit_boost", "data": object{"duration_seconds": 1}}).id()
		owner.funded().redeem(boost).want(201)
		eventually(t, "the limit is as it was", func() bool { return owner.tryPost("").header.Get("X-RateLimit-Limit") == "100" })
	})
}
