package main_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

type agentRun struct {
	ID, Status, Branch, Commit string
	TicketID                   string         `json:"ticket_id"`
	TicketKey                  string         `json:"ticket_key"`
	AgentID                    string         `json:"agent_id"`
	DiffSummary                string         `json:"diff_summary"`
	FailureCode                core.ErrorCode `json:"failure_code"`
	MergeStatus                string         `json:"merge_status"`
	MergeCommit                string         `json:"merge_commit"`
	CreatedAt                  time.Time      `json:"created_at"`
	EndedAt                    time.Time      `json:"ended_at"`
	CostMicros                 int            `json:"cost_micros"`
	Attempts, Tokens           int
	Gates                      []struct {
		Commit, Output string
		Passed         bool
	}
}

func (s shop) tryRun(ticket string, fields object) reply {
	return s.post("/tickets/"+ticket+"/runs", fields)
}

// startRun starts the first free agent on a new ticket.
func (s shop) startRun() agentRun {
	s.t.Helper()
	return s.startOn(s.newTicket(s.project, nil).Key)
}

func (s shop) startOn(ticket string) agentRun {
	s.t.Helper()
	return as[agentRun](s.tryRun(ticket, object{}).want(http.StatusCreated))
}

func (s shop) reread(run agentRun) agentRun { return as[agentRun](s.get("/runs/" + run.ID)) }
func (s shop) logOf(run agentRun) string    { return s.get("/runs/" + run.ID + "/log").want(200).body }
func (s shop) merge(run agentRun) reply     { return s.post("/runs/"+run.ID+"/merge", nil) }

func (s shop) commentsOn(run agentRun) string {
	return s.get("/tickets/" + run.TicketID + "/comments").want(200).body
}

// letFinish posts the comment that a scripted agent awaits.
func (s shop) letFinish(run agentRun) {
	s.t.Helper()
	s.post("/tickets/"+run.TicketID+"/comments", object{"body": "finish"}).id()
}

// unhurried is eventually for what takes seconds, so that the asking does not slow it.
func (s shop) unhurried(what string, done func() bool) {
	s.t.Helper()
	eventually(s.t, what, func() bool {
		if done() {
			return true
		}
		time.Sleep(50 * time.Millisecond)
		return false
	})
}

func (s shop) awaitLog(run agentRun, text string) {
	s.t.Helper()
	s.unhurried("the log says "+text, func() bool {
		ended, log := !s.reread(run).EndedAt.IsZero(), s.logOf(run)
		if ended && !strings.Contains(log, text) {
			s.t.Fatalf("the run ended without saying %q:\n%s", text, log)
		}
		return strings.Contains(log, text)
	})
}

// wantEnd awaits a run's end, and checks what must hold however it came: no process
// and no worktree is left, and the ticket is not claimed.
func (s shop) wantEnd(run agentRun, status string, code core.ErrorCode) agentRun {
	s.t.Helper()
	s.unhurried("the run ends", func() bool {
		run = s.reread(run)
		return !run.EndedAt.IsZero()
	})
	if run.Status != status || run.FailureCode != code {
		s.t.Fatalf("the run is %s %s, want %s %s:\n%.3000s\n%s", run.Status, run.FailureCode, status, code, s.logOf(run), s.node.stderr.tail())
	}
	storetest.WantEqual(s.t, s.processesOf(run), nil)
	storetest.WantEqual(s.t, s.foldersOf(run), nil)
	storetest.WantEqual(s.t, s.ticket(run.TicketID).ClaimedBy, "")
	return run
}

// wantKept checks that a run which did not succeed left its ticket free, and the file on its branch.
func (s shop) wantKept(run agentRun, name, content string) {
	s.t.Helper()
	storetest.WantEqual(s.t, s.git("rev-parse", run.Branch), run.Commit)
	storetest.WantEqual(s.t, s.git("show", run.Branch+":"+name), content)
	wantMention(s.t, s.commentsOn(run), run.Branch)
	s.wantClaimable(run)
}

func (s shop) wantClaimable(run agentRun) {
	s.t.Helper()
	claim := as[lease](s.post("/tickets/"+run.TicketID+"/claim", object{}))
	s.post("/leases/"+claim.ID+"/release", object{"status": "todo"}).wantSuccess()
}

// processesOf lists what runs as the run's agent, by the git identity that all of it inherits.
func (s shop) processesOf(run agentRun) (commands []string) {
	environments, err := filepath.Glob("/proc/[0-9]*/environ")
	storetest.Must(s.t, err)
	for _, name := range environments {
		// An error means that the process has ended, or is another user's.
		if variables, _ := os.ReadFile(name); strings.Contains(string(variables), "GIT_AUTHOR_EMAIL="+strings.ToLower(run.AgentID)) {
			command, _ := os.ReadFile(filepath.Join(filepath.Dir(name), "cmdline"))
			commands = append(commands, strings.ReplaceAll(string(command), "\x00", " "))
		}
	}
	return commands
}

// foldersOf lists what the worker holds for a run, in use or shelved.
func (s shop) foldersOf(run agentRun) []string {
	found, err := filepath.Glob(filepath.Join(s.node.dir, "*", "*"+run.ID+"*"))
	storetest.Must(s.t, err)
	return found
}
