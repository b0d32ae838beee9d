package main_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestEachReasonNotToStartHasItsOwnError(t *testing.T) {
	y := sqliteYard(t)
	s, neighbour := y.newShop("boxed", "true"), y.newShop("boxed", "true")
	ready, claimed := s.newTicket(s.project, nil).Key, s.newTicket(s.project, nil).Key
	finished, homeless := s.newTicket(s.project, object{"status": "done"}).Key, s.newTicket(s.newProject(), nil).Key
	borrowed := s.newTicket(s.post("/projects", object{"key": "LOAN", "name": "Theirs", "repository": filepath.Base(neighbour.repo)}).id(), nil).Key
	s.post("/tickets/"+claimed+"/claim", object{}).want(200)
	unusable := []string{"absent", "private", "undeclared"}
	for _, profile := range unusable {
		s.hire(profile, profile)
	}

	s.wantNoChange(func() {
		s.tryRun("APP-99", object{}).wantProblem(404, "TICKET_NOT_FOUND")
		s.tryRun(ready, object{"agent": "nobody"}).wantProblem(404, "AGENT_NOT_FOUND", "agent")
		s.tryRun(claimed, object{}).wantProblem(409, "ALREADY_CLAIMED")
		s.tryRun(finished, object{}).wantProblem(409, "TICKET_NOT_READY")
		s.tryRun(homeless, object{}).wantProblem(422, "REPOSITORY_NOT_CONFIGURED")
		s.tryRun(borrowed, object{}).wantProblem(422, "REPOSITORY_NOT_CONFIGURED")
		s.tryRun(ready, object{"max_tokens": -1, "max_cost_micros": 1 << 62}).wantProblem(422, "INVALID_INPUT", "max_tokens", "max_cost_micros")
		for _, agent := range unusable {
			s.tryRun(ready, object{"agent": agent}).wantProblem(422, "INVALID_PROFILE")
		}
		s.git("branch", "--move", "trunk")
		s.tryRun(ready, object{}).wantProblem(422, "WORKTREE_FAILED")
		storetest.Must(t, os.RemoveAll(s.repo))
		s.tryRun(ready, object{}).wantProblem(422, "WORKTREE_FAILED")
	})
}

func TestWithoutBubblewrapOnlyAProfileThatSaysSoRuns(t *testing.T) {
	y, programs := newYard(onSQLite(t)), t.TempDir()
	for _, program := range []string{"sh", "git", "cut", "find", "rm"} {
		path, err := exec.LookPath(program)
		storetest.Must(t, err)
		storetest.Must(t, os.Symlink(path, filepath.Join(programs, program)))
	}
	y.installation = y.with("PATH=" + programs)
	s := y.served().newShop("boxed", "echo done >work")
	key := s.newTicket(s.project, nil).Key

	s.tryRun(key, object{}).wantProblem(422, "INVALID_PROFILE")

	unconfined := s.hire("unconfined", "bare")
	storetest.WantEqual(t, s.wantEnd(s.startOn(key), "succeeded", "").AgentID, unconfined)
}

func TestParallelStartsShareNoTicketAgentOrWorktree(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `echo mine >$key; await finish; ls >seen`)
		s.hire("second", "bare")
		s.hire("third", "bare")
		var keys []string
		for range 6 {
			keys = append(keys, s.newTicket(s.project, nil).Key)
		}

		onOne := storetest.Race(5, func(int) reply { return s.tryRun(keys[0], object{}) })
		onMany := storetest.Race(5, func(i int) reply { return s.tryRun(keys[i+1], object{}) })

		storetest.WantEqual(t, tally(onOne), map[string]int{"201": 1, "409 ALREADY_CLAIMED": 4})
		storetest.WantEqual(t, tally(onMany), map[string]int{"201": 2, "409 AGENT_BUSY": 3})
		runs := itemsOf[agentRun](s.get("/runs"))
		for _, run := range runs {
			s.awaitLog(run, "awaiting")
		}
		for _, run := range runs {
			s.letFinish(run)
		}
		for _, run := range runs {
			storetest.WantEqual(t, s.git("show", s.wantEnd(run, "succeeded", "").Commit+":seen"), run.TicketKey+"\nagent.sh\ngate.sh\nseen")
		}
	})
}

func (s shop) wantRuns(query string, want ...agentRun) {
	s.t.Helper()
	var ids []resource
	for _, run := range want {
		ids = append(ids, resource{run.ID})
	}
	storetest.WantEqual(s.t, itemsOf[resource](s.get("/runs?"+query)), ids)
}

func TestRunsOfClosedTicketsAreListedOnlyOnRequest(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", "echo done >$key")
		key, once := s.newTicket(s.project, nil).Key, s.with("Idempotency-Key", "once")
		first := s.wantEnd(as[agentRun](once.post("/tickets/"+key+"/runs", object{})), "succeeded", "")
		storetest.WantEqual(t, once.post("/tickets/"+key+"/runs", object{}).id(), first.ID)
		second := s.wantEnd(s.startRun(), "succeeded", "")
		s.wantRuns("", second, first)
		s.wantRuns("status=failed,stopped")

		s.merge(first).want(200)
		s.patch("/tickets/"+second.TicketID, object{"status": "cancelled"}).want(200)
		s.wantRuns("")
		s.wantRuns("include_closed=true", second, first)
		s.wantRuns("ticket_id="+first.TicketID, first)

		s.patch("/tickets/"+second.TicketID, object{"status": "todo"}).want(200)
		s.delete("/tickets/" + first.TicketID).want(204)
		s.wantRuns("", second)
		s.wantRuns("include_closed=true", second)
	})
}

func TestAutopilotKeepsToItsLimitAndOrderAndDoesNotLoop(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `[ $key = APP-3 ] || echo done >$key`)
		s.hire("second", "boxed")
		for _, priority := range []string{"low", "low", "urgent"} {
			s.newTicket(s.project, object{"priority": priority})
		}
		s.newTicket(s.project, object{"priority": "urgent", "status": "backlog"})
		path := fmt.Sprintf("/projects/%s/autopilot", s.project)

		s.put(path, object{"concurrency": 1}).want(200)

		// The ticket that fails is the most urgent, so it was passed over for each of the others.
		s.unhurried("the last ticket is in review", func() bool { return s.ticket("APP-2").Status == "in_review" })
		runs := itemsOf[agentRun](s.get("/runs"))
		slices.Reverse(runs)
		var order []string
		for i, run := range runs {
			if order = append(order, run.TicketKey+" "+run.Status); i > 0 && run.CreatedAt.Before(runs[i-1].EndedAt) {
				t.Errorf("%s began before %s had ended", run.TicketKey, runs[i-1].TicketKey)
			}
		}
		storetest.WantEqual(t, order, []string{"APP-3 failed", "APP-1 succeeded", "APP-2 succeeded"})
		s.delete(path).want(204)
		s.get(path).wantProblem(404, "AUTOPILOT_NOT_FOUND")
	})
}
