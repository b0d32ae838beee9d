package main_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestARunsKeyIsLimitedMaskedAndDiesWithIt(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `echo "$GUILDHALL_API_KEY" | tee key >&2
			api /mcp -H 'Accept: application/json, text/event-stream' -d '{"jsonrpc": "2.0", "id": 1, "method": "tools/call",
				"params": {"name": "add_comment", "arguments": {"ticket": "APP-1", "body": "Sent from the sandbox."}}}'
			await finish`, files{"gate.sh": "cat key"})
		s.patch("/agents/"+s.agent, object{"role": core.RoleAdmin}).want(200)
		elsewhere := s.newTicket(s.newProject(), nil).Key
		run := s.startRun()
		s.awaitLog(run, "awaiting")
		written, err := os.ReadFile(filepath.Join(s.foldersOf(run)[0], "agent", "repo", "key"))
		storetest.Must(t, err)
		key := strings.TrimSpace(string(written))
		agent := member{client: y.withKey(key)}

		me := agent.me()
		storetest.WantEqual(t, me, caller{
			UserID: s.agent, OrgID: s.orgID, Role: core.RoleMember, CredentialID: me.CredentialID,
			Scopes: []core.Scope{"forum:write", "models:write", "tools:write", "tracker:write"},
		})
		agent.get("/tickets/"+elsewhere).wantProblem(404, "TICKET_NOT_FOUND")
		agent.tryKey(nil).wantProblem(403, "INSUFFICIENT_SCOPE")
		agent.post("/tickets/APP-1/runs", object{}).wantProblem(403, "INSUFFICIENT_SCOPE")
		wantMention(t, s.commentsOn(run), "Sent from the sandbox.")
		agent.patch("/tickets/APP-1", object{"status": "done"}).want(200)

		s.letFinish(run)
		s.wantEnd(run, "succeeded", "")

		agent.wantLockedOut()
		storetest.WantEqual(t, s.ticket("APP-1").Status, "in_review")
		for _, part := range []string{"", "/log", "/diff"} {
			shown := s.get("/runs/" + run.ID + part).body
			wantMention(t, shown, "[run key]")
			wantNoMention(t, shown+y.stderr.String(), key)
		}
	})
}

// withModel gives the org the model "small", each call to which uses 300 tokens that cost 400 micros.
func (s shop) withModel() (calls *atomic.Int32) {
	s.t.Helper()
	calls = new(atomic.Int32)
	s.addProvider(startProvider(s.t, func(w http.ResponseWriter, _ *http.Request) {
		calls.Add(1)
		w.Header().Set("Content-Type", "application/json")
		write(w, `{"choices": [], "usage": {"prompt_tokens": 200, "completion_tokens": 100}}`)
	}), nil)
	return calls
}

const askModel = `ask() { api /v1/chat/completions -d '{"model": "small", "max_tokens": 150, "messages": [{"role": "user", "content": "Hi"}]}'; }
`

func TestARunsModelUseIsMeteredAsItIsSpent(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", askModel+`ask; await finish; ask >work`)
		s.withModel()
		run := s.startRun()

		s.unhurried("the first call shows on the run", func() bool { return s.reread(run).Tokens == 300 })
		s.letFinish(run)

		run = s.wantEnd(run, "succeeded", "")
		storetest.WantEqual(t, []int{run.Tokens, run.CostMicros}, []int{600, 800})
		wantMention(t, s.commentsOn(run), "Tokens: 600. Cost: 0.000800.")
		storetest.WantEqual(t, s.usage("ticket_id="+run.TicketID), []usageTotal{{Key: "small", Calls: 2, Tokens: 600, CostMicros: 800}})
	})
}

func TestACapStopsARunMidWay(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("capped", askModel+`echo "$GUILDHALL_MODEL" >work; while :; do ask; sleep 0.05; done`)
		calls := s.withModel()
		for _, tt := range []struct {
			request object
			calls   int
		}{{object{"max_tokens": 1_000_000}, 3}, {object{"max_cost_micros": 500}, 1}} {
			calls.Store(0)

			run := s.wantEnd(as[agentRun](s.tryRun(s.newTicket(s.project, nil).Key, tt.request)), "failed", "RUN_CAP_REACHED")

			storetest.WantEqual(t, fmt.Sprint(calls.Load(), run.Tokens, run.Attempts), fmt.Sprint(tt.calls, 300*tt.calls, 1))
			s.wantKept(run, "work", "small")
		}
	})
}
