package main_test

import (
	"io"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

type budgetStanding struct {
	ID          string
	SpentTokens int `json:"spent_tokens"`
	ExtraTokens int `json:"extra_tokens"`
}

func TestFiftyCallsAgainstABudgetForFiveSendFive(t *testing.T) {
	in := onSQLite(t)
	checkFiftyCallsAgainstABudget(t, in.serve(allowLoopback), in.serve(allowLoopback))
}

func checkFiftyCallsAgainstABudget(t *testing.T, nodes ...node) {
	owner, gate := nodes[0].newOrg(), make(chan struct{})
	var upstream, decided atomic.Int32
	decide := func() {
		if decided.Add(1) == 50 {
			close(gate)
		}
	}
	owner.addProvider(startProvider(t, func(w http.ResponseWriter, r *http.Request) {
		upstream.Add(1)
		decide()
		<-gate
		answerAsAProvider(w, r)
	}), nil)
	id := owner.post("/budgets", object{"period": "month", "max_tokens": 5500}).id()
	callers := []member{owner, owner.newAgent(core.RoleMember), owner.newAgent(core.RoleMember)}

	replies := storetest.Race(50, func(i int) reply {
		got := callers[i%3].on(nodes[i%2]).chat(object{"max_tokens": 1000})
		if got.status != 200 {
			decide()
		}
		return got
	})

	storetest.WantEqual(t, tally(replies), map[string]int{"200": 5, "429": 45})
	storetest.WantEqual(t, upstream.Load(), 5)
	storetest.WantEqual(t, as[budgetStanding](owner.get("/budgets/"+id)).SpentTokens, 75)
}

func TestAMembersBudgetLimitsTheirOutputAndThenRefuses(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		limits := make(chan int64, 3)
		owner.addProvider(startProvider(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			limits <- gjson.GetBytes(body, "max_tokens").Int()
			answerAsAProvider(w, r)
		}), nil)
		agent := owner.newAgent(core.RoleMember)
		agent.chat(nil).want(200)
		storetest.WantEqual(t, <-limits, 0)
		owner.post("/budgets", object{"user_id": agent.id, "period": "month", "max_cost_micros": 90}).want(201)

		agent.chat(nil).want(200)
		storetest.WantEqual(t, <-limits, 23)

		storetest.WantEqual(t, agent.chat(nil).wantModelError(429, "BUDGET_EXCEEDED").header.Get("X-Should-Retry"), "false")
		owner.chat(nil).want(200)
	})
}

func TestAForumRewardRaisesAMembersBudget(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.addProvider(plainProvider(), nil)
		owner.tryReward(object{"type": "model_budget"}).wantProblem(422, "INVALID_INPUT", "data.tokens")
		reward := owner.tryReward(object{"type": "model_budget", "data": object{"tokens": 500}}).id()
		buyer := owner.newAgent(core.RoleMember).funded()
		buyer.redeem(reward).wantProblem(422, "NO_BUDGET_TO_RAISE")
		buyer.wantBalance(fortune, fortune)
		id := owner.post("/budgets", object{"user_id": buyer.id, "period": "month", "max_tokens": 0}).id()
		buyer.chat(nil).wantModelError(429, "BUDGET_EXCEEDED")

		buyer.redeem(reward).want(201)

		buyer.chat(nil).want(200)
		storetest.WantEqual(t, as[budgetStanding](buyer.get("/budgets/"+id)), budgetStanding{ID: id, SpentTokens: 15, ExtraTokens: 500})
	})
}
