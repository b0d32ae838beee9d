package main_test

import (
	"bufio"
	"net/http"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// stubbornAgent leaves uncommitted work, and finishes only on a branch that already has it.
const stubbornAgent = `if [ -f work ]; then echo final >work; exit; fi
	echo draft >work; setsid -f sleep 600; trap '' INT TERM HUP; echo ready; sleep 600`

func TestAKilledWorkerLeavesNoProcessAndLosesNoWork(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		y := newYard(in).served("--roles=server")
		worker := y.serveUntilStopped("--roles=worker", "--public-url="+y.url)
		t.Cleanup(func() { _ = worker.command.Process.Kill() }) // It is dead already, unless the test failed.
		s := y.newShop("boxed", stubbornAgent)
		s.hire("unconfined", "bare")
		runs := []agentRun{s.startRun(), s.startRun()}
		for _, run := range runs {
			s.awaitLog(run, "ready")
			wantMention(t, strings.Join(s.processesOf(run), "\n"), "sh agent.sh")
		}

		storetest.Must(t, worker.command.Process.Kill())

		for _, run := range runs {
			s.unhurried("its processes are gone", func() bool { return len(s.processesOf(run)) == 0 })
		}
		y.serve("--roles=worker", "--public-url="+y.url)
		for _, run := range runs {
			s.wantKept(s.wantEnd(run, "failed", "WORKER_LOST"), "work", "draft")
		}
		storetest.WantEqual(t, s.git("show", s.wantEnd(s.startOn(runs[0].TicketKey), "succeeded", "").Commit+":work"), "final")
	})
}

func TestAWorkerThatIsStoppedWindsItsRunsUp(t *testing.T) {
	y := newYard(onSQLite(t)).served()
	s := y.newShop("boxed", `echo draft >work; echo ready; sleep 600`)
	s.hire("unconfined", "bare")
	runs := []agentRun{s.startRun(), s.startRun()}
	for _, run := range runs {
		s.awaitLog(run, "ready")
	}

	storetest.Must(t, y.stop())

	s.client = s.on(y.serve("--roles=server"))
	for _, run := range runs {
		s.wantKept(s.wantEnd(run, "failed", "WORKER_LOST"), "work", "draft")
	}
	t.Run("and a run that no worker has taken can be stopped", func(t *testing.T) {
		queued := s.startOn(runs[0].TicketKey)
		storetest.WantEqual(t, as[agentRun](s.post("/runs/"+queued.ID+"/stop", nil)).Status, "stopped")
		s.wantClaimable(queued)
	})
}

type event struct{ id, name, data string }

// follow returns a function that waits for each next event of a run's log.
func (s shop) follow(n node, run agentRun, lastEventID string) func() event {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), http.MethodGet, n.url+basePath+"/runs/"+run.ID+"/log", nil)
	storetest.Must(s.t, err)
	request.Header = s.with("Accept", "text/event-stream").with("Last-Event-ID", lastEventID).header
	response, err := (&http.Client{Transport: n.transport, Timeout: patience}).Do(request)
	storetest.Must(s.t, err)
	s.t.Cleanup(func() { response.Body.Close() })
	storetest.WantEqual(s.t, response.Header.Get("Content-Type"), "text/event-stream")
	lines := bufio.NewScanner(response.Body)
	return func() (e event) {
		var data []string
		for lines.Scan() {
			switch field, value, _ := strings.Cut(lines.Text(), ": "); {
			case field == "id":
				e.id = value
			case field == "event":
				e.name = value
			case field == "data":
				data = append(data, value)
			case field == "" && data != nil:
				e.data = strings.Join(data, "\n")
				return e
			}
		}
		s.t.Fatalf("the stream ended without an event: %v", lines.Err())
		return e
	}
}

func TestALogIsFollowedLiveFromAnotherNodeAndResumed(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		other := y.serve("--roles=server")
		s := y.newShop("boxed", `await finish; printf ' indented\n\nevent: end\n'; echo done >work`)
		run := s.startRun()

		var last event
		seen := ""
		for next := s.follow(other, run, ""); !strings.Contains(seen, "awaiting"); seen += last.data {
			last = next()
		}
		s.letFinish(run)
		for next := s.follow(other, run, last.id); ; seen += last.data {
			if last = next(); last.name == "end" {
				break
			}
		}

		storetest.WantEqual(t, last.data, "succeeded")
		storetest.WantEqual(t, seen, s.logOf(run))
		wantMention(t, seen, " indented\n\nevent: end\n")
	})
}
