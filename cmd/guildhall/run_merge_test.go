package main_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const twoCommits = `echo "$key" >shared; git add .; git commit -m one; echo new >added`

func (s shop) wantFile(name, content string) {
	s.t.Helper()
	found, err := os.ReadFile(filepath.Join(s.repo, name))
	storetest.Must(s.t, err)
	storetest.WantEqual(s.t, string(found), content)
}

// wantMergeRefused also checks that the repository and the ticket are as they were.
func (s shop) wantMergeRefused(run agentRun, code core.ErrorCode) {
	s.t.Helper()
	state := func() string { return s.git("for-each-ref") + s.git("status", "--porcelain") + s.git("diff", "HEAD") }
	before := state()
	s.merge(run).wantProblem(409, code)
	storetest.WantEqual(s.t, state(), before)
	storetest.WantEqual(s.t, s.reread(run).MergeStatus, "failed")
	storetest.WantEqual(s.t, s.ticket(run.TicketID).Status, "in_review")
}

func TestAPersonSquashesARunOntoACleanCheckout(t *testing.T) {
	inEachYard(t, func(t *testing.T, y yard) {
		s := y.newShop("boxed", twoCommits)
		run, rival := s.wantEnd(s.startRun(), "succeeded", ""), s.wantEnd(s.startRun(), "succeeded", "")
		s.git("switch", run.Branch)
		s.commit(files{"ungated": "pushed after the gates"})
		s.git("switch", "main")
		s.commit(files{"meanwhile": "the base moved on"})
		base := s.git("rev-parse", "main")

		s.newAgent(core.RoleAdmin).post("/runs/"+run.ID+"/merge", nil).wantProblem(403, "PERSON_REQUIRED")
		merged := as[agentRun](s.merge(run))

		storetest.WantEqual(t, s.git("log", "-1", "--format=%H %P %an: %s"), merged.MergeCommit+" "+base+" coder: APP-1: A ticket")
		storetest.WantEqual(t, s.git("diff", "--name-only", base, "main"), "added\nshared")
		storetest.WantEqual(t, s.git("status", "--porcelain"), "")
		s.wantFile("added", "new\n")
		storetest.WantEqual(t, s.git("show", run.Branch+":ungated"), "pushed after the gates")
		storetest.WantEqual(t, s.ticket(run.TicketID).Status, "done")
		s.merge(run).wantProblem(409, "RUN_NOT_MERGEABLE")
		s.wantMergeRefused(rival, "MERGE_CONFLICT")
	})
}

func TestARefusedMergeTouchesNothingAndCanBeTriedAgain(t *testing.T) {
	s := sqliteYard(t).newShop("boxed", twoCommits, files{"notes": "committed"})
	run := s.wantEnd(s.startRun(), "succeeded", "")

	for name, content := range (files{"notes": "uncommitted", "added": "untracked", ".git/hooks/pre-receive": "#!/bin/sh\nexit 1"}) {
		writeFiles(t, s.repo, files{name: content})
		s.wantMergeRefused(run, "PUSH_REFUSED")
		s.wantFile(name, content)
		storetest.Must(t, os.Remove(filepath.Join(s.repo, name)))
		s.git("checkout", ".")
	}

	storetest.WantEqual(t, as[agentRun](s.merge(run)).MergeStatus, "merged")
}

func TestOtherKindsOfRepository(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"--bare", "--depth=1"} {
		t.Run(kind, func(t *testing.T) {
			s := sqliteYard(t).newShop("boxed", twoCommits)
			s.commit(files{"history": "a second commit"})
			s.git("clone", kind, "file://"+s.repo, s.repo+".clone")
			storetest.Must(t, os.RemoveAll(s.repo))
			storetest.Must(t, os.Rename(s.repo+".clone", s.repo))

			merged := as[agentRun](s.merge(s.wantEnd(s.startRun(), "succeeded", "")))

			storetest.WantEqual(t, s.git("for-each-ref", "--format=%(refname) %(objectname)", "refs/heads"), "refs/heads/main "+merged.MergeCommit)
			storetest.WantEqual(t, s.git("show", "main:added"), "new")
		})
	}
}
