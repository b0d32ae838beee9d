package main_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestARunBringsBackATestedBranch(t *testing.T) {
	withAndWithoutSandbox(t, func(t *testing.T, y yard, profile string) {
		s := y.newShop(profile, `cat >prompt.txt; git branch -f main $(git commit-tree -m moved HEAD^{tree}); git tag mine`, files{"gate.sh": "test -s prompt.txt"})
		filed := s.newTicket(s.project, object{"title": "Add a prompt", "description": "In a file."})
		s.post("/tickets/"+filed.Key+"/comments", object{"body": "Be brief."}).id()
		base := s.git("rev-parse", "main")

		run := s.wantEnd(s.startOn(filed.Key), "succeeded", "")

		storetest.WantEqual(t, s.git("for-each-ref", "--format=%(refname) %(objectname)"), "refs/heads/guildhall/APP-1 "+run.Commit+"\nrefs/heads/main "+base)
		wantMention(t, s.git("show", run.Branch+":prompt.txt"), "APP-1: Add a prompt", "In a file.", "Be brief.", "sh gate.sh")
		wantMention(t, s.get("/runs/"+run.ID+"/diff").body, "+++ b/prompt.txt", "+Be brief.")
		wantMention(t, s.commentsOn(run), "guildhall/APP-1", "1 file changed")
		storetest.WantEqual(t, s.ticket(filed.Key).Status, "in_review")
		storetest.WantEqual(t, itemsOf[timeEntry](s.get("/time-entries?user_id="+s.agent)), []timeEntry{{Status: "submitted", Minutes: 1}})
		s.post("/runs/"+run.ID+"/stop", nil).wantProblem(409, "RUN_ENDED")
	})
}

func TestAFailedGateLeadsToAnotherAttempt(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `if grep -q 'answer is missing'; then git add -f answer; else echo 42 >answer; echo notes >notes; fi`,
			files{".gitignore": "answer", "gate.sh": `test -f answer || { echo "answer" "is missing"; exit 3; }`})

		run := s.wantEnd(s.startRun(), "succeeded", "")

		if run.Attempts != 2 || len(run.Gates) != 2 || run.Gates[0].Passed || run.Gates[0].Commit == run.Commit || !run.Gates[1].Passed || run.Gates[1].Commit != run.Commit {
			t.Errorf("want a gate that failed on one commit and passed on the next, got %+v", run)
		}
	})
}

func TestARunFailsAtItsLimitAndTheNextGoesOnFromIt(t *testing.T) {
	s := sqliteYard(t).newShop("boxed", `echo more >>tally`, files{"gate.sh": `test $(wc -l <tally) = 3 || { echo "too" "few"; exit 1; }`})

	run := s.wantEnd(s.startRun(), "failed", "GATE_FAILED")

	wantMention(t, s.commentsOn(run), "GATE_FAILED", "too few")
	s.wantKept(run, "tally", "more\nmore")
	s.merge(run).wantProblem(409, "RUN_NOT_MERGEABLE")
	storetest.WantEqual(t, s.wantEnd(s.startOn(run.TicketKey), "succeeded", "").Attempts, 1)
}

func TestARunThatChangesNothingHasNotSucceeded(t *testing.T) {
	t.Parallel()
	for name, script := range map[string]string{"idle": "true", "an empty commit": "git commit --allow-empty -m nothing"} {
		t.Run(name, func(t *testing.T) {
			s := sqliteYard(t).newShop("boxed", script)
			s.wantClaimable(s.wantEnd(s.startRun(), "failed", "NO_CHANGES"))
		})
	}
}

func TestAnAgentThatHangsIsTimedOut(t *testing.T) {
	s := sqliteYard(t).newShop("hasty", `sleep 600`)
	s.wantClaimable(s.wantEnd(s.startRun(), "failed", "RUN_TIMED_OUT"))
}

func TestStoppingEscalatesUntilEveryProcessIsGone(t *testing.T) {
	withAndWithoutSandbox(t, func(t *testing.T, y yard, profile string) {
		s := y.newShop(profile, `echo draft >work; touch .git/refs/heads/guildhall/$key.lock
			setsid sh -c 'trap "" INT TERM HUP; while :; do sleep 600; done' &
			trap 'echo heard INT' INT; trap 'echo heard TERM' TERM; echo ready; while :; do sleep 600 & wait; done`)
		run := s.startRun()
		s.awaitLog(run, "ready")
		wantMention(t, strings.Join(s.processesOf(run), "\n"), "sh agent.sh")

		storetest.WantEqual(t, as[agentRun](s.post("/runs/"+run.ID+"/stop", nil)).Status, "running")

		run = s.wantEnd(run, "stopped", "")
		wantMention(t, s.logOf(run), "heard INT\nheard TERM\n")
		s.wantKept(run, "work", "draft")
	})
}

func TestSleepersDoNotOutliveTheirAgentOrGate(t *testing.T) {
	withAndWithoutSandbox(t, func(_ *testing.T, y yard, profile string) {
		s := y.newShop(profile, `echo done >work; sleep 600 & (setsid sleep 600 >/dev/null 2>&1 &); exit 0`, files{"gate.sh": "setsid -f sleep 600"})
		s.wantEnd(s.startRun(), "succeeded", "")
	})
}

func TestAFloodOfOutputIsCapped(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `printf 'bad \377\000 bytes\n'; yes flood | head -c 30000000; echo done >work`)

		log := s.logOf(s.wantEnd(s.startRun(), "succeeded", ""))

		if len(log) < 4<<20 || len(log) > 4<<20+1000 {
			t.Errorf("the log has %d bytes, want 4 MiB and a few lines", len(log))
		}
		wantMention(t, log, "bad \uFFFD\uFFFD bytes", "the log is full", "[guildhall] succeeded")
	})
}

func TestWorkSurvivesWhatAnAgentDoesToItsHistory(t *testing.T) {
	t.Parallel()
	for name, script := range map[string]string{
		"amends the base":    "git commit --amend -m rewritten",
		"deletes .git":       "rm -rf .git",
		"begins .git anew":   "rm -rf .git; git init; git add .; git commit -m mine",
		"nests a repository": "git init sub; git -C sub commit --allow-empty -m mine",
	} {
		t.Run(name, func(t *testing.T) {
			s := sqliteYard(t).newShop("boxed", script+"; mkdir -p sub; echo done >sub/work")

			run := s.wantEnd(s.startRun(), "succeeded", "")

			storetest.WantEqual(t, s.git("rev-parse", run.Branch+"^"), s.git("rev-parse", "main"))
			storetest.WantEqual(t, s.git("diff", "--name-only", "main", run.Branch), "sub/work")
		})
	}
}

func TestWorkThatCannotBePushedIsShelved(t *testing.T) {
	s := sqliteYard(t).newShop("boxed", "echo done >work")
	writeFiles(t, s.repo, files{".git/hooks/pre-receive": "#!/bin/sh\nexit 1"})
	run := s.startRun()

	s.unhurried("the push is refused", func() bool { return s.reread(run).FailureCode == "PUSH_REFUSED" })

	_, err := os.Stat(filepath.Join(s.node.dir, "shelved", run.ID, "agent", "repo", "work"))
	storetest.Must(t, err)
	s.wantClaimable(run)
}

func TestARunEndsWhenItsTicketAgentOrKeyIsTakenAway(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", `echo draft >work; await finish`)
		s.hire("second", "boxed")
		s.hire("third", "boxed")
		s.hire("fourth", "boxed")
		orphaned, cancelled, deleted, revoked := s.startRun(), s.startRun(), s.startRun(), s.startRun()
		for _, run := range []agentRun{orphaned, cancelled, deleted, revoked} {
			s.awaitLog(run, "awaiting")
		}

		s.delete("/api-keys/" + itemsOf[apiKey](s.get("/api-keys?user_id=" + revoked.AgentID))[0].ID).want(204)
		s.delete("/agents/" + orphaned.AgentID).want(204)
		s.patch("/tickets/"+cancelled.TicketID, object{"status": "cancelled"}).want(200)
		s.letFinish(cancelled)
		s.delete("/tickets/" + deleted.TicketID).want(204)

		s.wantKept(s.wantEnd(orphaned, "failed", "RUN_KEY_REVOKED"), "work", "draft")
		s.wantEnd(revoked, "failed", "RUN_KEY_REVOKED")
		s.wantEnd(cancelled, "failed", "LEASE_LOST")
		storetest.WantEqual(t, s.ticket(cancelled.TicketID).Status, "cancelled")
		s.unhurried("the deleted ticket's run ends", func() bool { return s.reread(deleted).FailureCode == "LEASE_LOST" })
		storetest.WantEqual(t, s.processesOf(deleted), nil)
	})
}

func TestTicketTextReachesNoShellAndNoArgument(t *testing.T) {
	s := sqliteYard(t).newShop("bare", `cat >prompt.txt; env; await finish`)
	marker := filepath.Join(t.TempDir(), "ran")
	text := "--peculiar '\"; touch " + marker + " $(touch " + marker + ") `touch " + marker + "`"
	filed := s.newTicket(s.project, object{"title": "--peculiar $(touch ran) `touch ran` '\"", "description": text})
	s.post("/tickets/"+filed.Key+"/comments", object{"body": text}).id()

	run := s.startOn(filed.Key)

	s.awaitLog(run, "awaiting")
	wantNoMention(t, strings.Join(s.processesOf(run), "\n")+s.logOf(run), "peculiar")
	s.letFinish(run)
	s.merge(s.wantEnd(run, "succeeded", "")).want(200)
	storetest.WantEqual(t, strings.Count(s.git("show", "main:prompt.txt"), text), 2)
	storetest.WantEqual(t, s.git("log", "-1", "--format=%s"), "APP-1: "+filed.Title)
	storetest.WantEqual(t, s.git("ls-files", "--cached", "--others"), "agent.sh\ngate.sh\nprompt.txt")
	wantNoFile(t, marker)
	wantNoFile(t, filepath.Join(s.node.dir, "ran"))
}

func wantNoFile(t *testing.T, path string) {
	t.Helper()
	_, err := os.Lstat(path)
	storetest.WantError(t, err, os.ErrNotExist)
}
