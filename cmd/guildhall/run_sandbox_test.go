package main_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// findings runs a script as the agent and again as the gate, and returns what each printed.
func (s shop) findings(script string) (agent, gate string) {
	s.t.Helper()
	s.commit(files{"look.sh": script, "gate.sh": "sh look.sh"})
	run := s.wantEnd(s.startRun(), "succeeded", "")
	return s.git("show", run.Branch+":findings"), strings.TrimSpace(run.Gates[0].Output)
}

const lookingAgent = "sh look.sh >findings"

func TestTheSandboxHidesWhatIsNotTheRunsOwn(t *testing.T) {
	y := sqliteYard(t)
	other := y.newShop("boxed", "echo draft >work; await finish")
	other.addProvider(plainProvider(), nil) // Its key is sealed, so there is a master key.
	neighbour := other.startRun()
	other.awaitLog(neighbour, "awaiting")
	outside := t.TempDir()
	writeFiles(t, outside, files{"note": "elsewhere on the machine"})
	paths := []string{
		filepath.Join(y.dir, "guildhall.db"), filepath.Join(y.dir, "master.key"), filepath.Join(y.repos, "settings.yaml"),
		filepath.Join(other.foldersOf(neighbour)[0], "agent", "repo", "work"), filepath.Join(other.repo, "agent.sh"), filepath.Join(outside, "note"),
	}
	script := fmt.Sprintf(`for path in '%s'; do test -s "$path" && echo "$path"; done; echo looked`, strings.Join(paths, "' '"))

	// Without a sandbox the script finds them all. The last profile asks to see the data folder.
	for profile, want := range map[string]string{"bare": strings.Join(paths, "\n") + "\nlooked", "boxed": "looked", "curious": "looked"} {
		agent, gate := y.newShop(profile, lookingAgent).findings(script)
		storetest.WantEqual(t, []string{profile, agent, gate}, []string{profile, want, want})
	}
	other.letFinish(neighbour)
	other.wantEnd(neighbour, "succeeded", "")
}

func TestAgentsAndGatesGetACleanEnvironment(t *testing.T) {
	withAndWithoutSandbox(t, func(t *testing.T, y yard, profile string) {
		const common = "GIT_AUTHOR_EMAIL GIT_AUTHOR_NAME GIT_COMMITTER_EMAIL GIT_COMMITTER_NAME GREETING "

		agent, gate := y.newShop(profile, lookingAgent).findings(`echo $(env | cut -d= -f1 | grep -vxE 'PWD|OLDPWD|SHLVL|_' | sort) $(ls -A ~)`)

		storetest.WantEqual(t, gate, common+"HOME LANG PATH TERM")
		storetest.WantEqual(t, agent, "ANTHROPIC_AUTH_TOKEN ANTHROPIC_BASE_URL "+common+
			"GUILDHALL_API_KEY GUILDHALL_URL HOME LANG OPENAI_API_BASE OPENAI_API_KEY OPENAI_BASE_URL PATH TERM")
	})
}

func TestTheSandboxReachesOnlyGuildhallUnlessItHasTheHostsNetwork(t *testing.T) {
	y := sqliteYard(t)
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { write(w, "listener") }))
	t.Cleanup(listener.Close)
	script := fmt.Sprintf(`curl -s %[1]s
		if [ "$GUILDHALL_URL" ]; then curl -s --proxy "$GUILDHALL_URL" %[1]s | grep -ox listener; curl -fso /dev/null "$GUILDHALL_URL/healthz" && echo +guildhall; fi`, listener.URL)

	for profile, want := range map[string][]string{"boxed": {"+guildhall", ""}, "online": {"listener+guildhall", "listener"}} {
		agent, gate := y.newShop(profile, lookingAgent).findings(script)
		storetest.WantEqual(t, []string{agent, gate}, want)
	}
}

func TestHooksAndGitConfigurationOfAnAgentNeverRunOutside(t *testing.T) {
	marker := filepath.Join(t.TempDir(), "ran")
	s := sqliteYard(t).newShop("boxed", `mkdir -p .git/hooks
		for hook in pre-commit post-commit pre-push post-checkout post-merge reference-transaction post-index-change; do cp mark.sh .git/hooks/$hook; done
		mark="sh -c '$(tail -n 1 mark.sh)'"
		for scope in --local --global; do
			for setting in core.fsmonitor core.sshCommand core.pager diff.external diff.marked.textconv uploadpack.packObjectsHook; do git config $scope $setting "$mark"; done
			git config $scope filter.marked.clean "$mark; echo filtered"; git config $scope filter.marked.smudge "$mark; cat"
		done
		echo 'work filter=marked diff=marked' >.gitattributes; echo done >work`,
		files{"mark.sh": fmt.Sprintf("#!/bin/sh\ntouch %q 2>/dev/null", marker)})

	s.merge(s.wantEnd(s.startRun(), "succeeded", "")).want(200)

	wantNoFile(t, marker)
	s.wantFile("work", "filtered\n") // So its configuration was heeded, inside.
}
