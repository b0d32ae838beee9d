package main_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (c client) claimNext(project string, term object) reply {
	return c.post("/projects/"+project+"/claim-next", term)
}

func TestOf32ClaimersWithOneKeyOneWins(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent, project := owner.newAgent(core.RoleMember), owner.newProject()

		named := owner.newTicket(project, nil)
		replies := storetest.Race(32, func(int) reply { return agent.post("/tickets/"+named.Key+"/claim", nil) })
		storetest.WantEqual(t, tally(replies), map[string]int{"200": 1, "409 ALREADY_CLAIMED": 31})

		owner.newTicket(project, nil)
		replies = storetest.Race(32, func(int) reply { return agent.claimNext(project, nil) })
		storetest.WantEqual(t, tally(replies), map[string]int{"200": 1, "204": 31})
	})
}

func TestFiftyAgentsOnTwoNodesDrainOneProject(t *testing.T) {
	in := onSQLite(t)
	checkFiftyAgentsDrainAProject(t, in.serve(), in.serve())
}

func checkFiftyAgentsDrainAProject(t *testing.T, nodes ...node) {
	const agentCount, ticketCount = 50, 120
	owner := nodes[0].newOrg()
	project, priorities := owner.newProject(), tracker.Priorities()
	var (
		filed  []ticket
		agents []client
	)
	for i := range ticketCount {
		filed = append(filed, owner.newTicket(project, object{"priority": priorities[i%len(priorities)]}))
	}
	for i := range agentCount {
		agents = append(agents, owner.newAgent(core.RoleMember).on(nodes[i%len(nodes)]))
	}

	worked := storetest.Race(agentCount, func(i int) (done []ticket) {
		for {
			var claimed lease
			got := agents[i].claimNext(project, nil)
			if got.status != http.StatusOK || json.Unmarshal([]byte(got.body), &claimed) != nil {
				got.wantSuccess()
				return done
			}
			agents[i].post("/leases/"+claimed.ID+"/release", object{"status": "done"}).wantSuccess()
			done = append(done, claimed.Ticket)
		}
	})

	storetest.WantEqual(t, slices.Sorted(slices.Values(keysOf(slices.Concat(worked...)))), slices.Sorted(slices.Values(keysOf(filed))))
	owner.wantTickets("status=todo,in_progress")
}

func TestAnAgentWorksThroughTheQueue(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent, colleague, project := owner.newAgent(core.RoleMember), owner.newAgent(core.RoleMember), owner.newProject()
		plain, high, blocked := owner.newTicket(project, nil), owner.newTicket(project, object{"priority": "high"}), owner.newTicket(project, object{"priority": "urgent"})
		owner.put("/tickets/"+blocked.Key+"/blockers/"+high.Key, nil).want(200)
		owner.wantTickets("ready=true", high, plain)
		agent.post("/tickets/"+blocked.Key+"/claim", nil).wantProblem(409, "TICKET_NOT_READY")

		first := as[lease](agent.claimNext(project, object{"ttl_seconds": 600}))
		storetest.WantEqual(t, []string{first.Ticket.Key, first.Ticket.Status, first.Ticket.ClaimedBy}, []string{high.Key, "in_progress", agent.id})
		colleague.patch("/tickets/"+high.Key, object{"status": "done"}).wantProblem(409, "ALREADY_CLAIMED")
		colleague.post("/leases/"+first.ID+"/release", nil).wantProblem(403, "NOT_OWNER")
		renewed := as[lease](agent.post("/leases/"+first.ID+"/renew", object{"ttl_seconds": 3600}))
		storetest.WantEqual(t, renewed.ExpiresAt.After(first.ExpiresAt), true)
		agent.post("/leases/"+first.ID+"/release", object{"status": "done"}).want(200)
		agent.post("/leases/"+first.ID+"/release", nil).wantProblem(409, "LEASE_LOST")

		second := as[lease](agent.claimNext(project, nil))
		storetest.WantEqual(t, second.Ticket.Key, blocked.Key)
		owner.patch("/tickets/"+blocked.Key, object{"status": "cancelled"}).want(200)
		agent.post("/leases/"+second.ID+"/renew", nil).wantProblem(409, "LEASE_LOST")
		owner.wantTickets("ready=true", plain)
	})
}

func TestNoClaimOutlivesADeadAgentEvenWithoutAController(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		owner := in.serve("--roles=server").newOrg()
		agent, project := owner.newAgent(core.RoleMember), owner.newProject()
		filed := owner.newTicket(project, nil)
		dead := as[lease](agent.claimNext(project, object{"ttl_seconds": 1}))
		wantLost := func() {
			agent.post("/leases/"+dead.ID+"/renew", nil).wantProblem(409, "LEASE_LOST")
			agent.post("/leases/"+dead.ID+"/release", object{"status": "done"}).wantProblem(409, "LEASE_LOST")
		}

		eventually(t, "the claim lapses", func() bool { return owner.ticket(filed.Key).Status == "todo" })
		owner.wantTickets("ready=true&status=todo", filed)
		wantLost()

		next := as[lease](agent.claimNext(project, nil))
		wantLost()
		storetest.WantEqual(t, owner.ticket(filed.Key), next.Ticket)
	})
}

func TestTheSweeperFreesADeadClaimAndNoLiveOne(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()
		live, dead := owner.newTicket(project, nil), owner.newTicket(project, nil)
		kept := as[lease](owner.claimNext(project, nil))
		owner.claimNext(project, object{"ttl_seconds": 1}).want(200)

		eventually(t, "the dead claim is swept", func() bool {
			owner.post("/leases/"+kept.ID+"/renew", nil).want(200)
			return owner.hasSweptClaim(dead.Key)
		})

		owner.wantTickets("status=in_progress", live)
	})
}

func TestTwoRequestsCannotCloseACycle(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		app, web := owner.newProject(), owner.newProject()
		for range 5 {
			pair := []string{owner.newTicket(app, nil).Key, owner.newTicket(web, nil).Key}
			for _, link := range []func(i int) reply{
				func(i int) reply { return owner.put("/tickets/"+pair[i]+"/blockers/"+pair[1-i], nil) },
				func(i int) reply { return owner.patch("/tickets/"+pair[i], object{"parent_id": pair[1-i]}) },
			} {
				storetest.WantEqual(t, tally(storetest.Race(2, link)), map[string]int{"200": 1, "422 DEPENDENCY_CYCLE": 1})
			}
		}
	})
}
