package main_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// A profile's command is the agent.sh that each test commits to its own repository.
const runProfiles = `profiles:
  - {name: boxed, command: [sh, agent.sh], max_attempts: 2, env: {GREETING: hello}}
  - {name: bare, command: [sh, agent.sh], max_attempts: 2, env: {GREETING: hello}, sandbox: none}
  - {name: online, command: [sh, agent.sh], network: host}
  - {name: hasty, command: [sh, agent.sh], timeout: 1s}
  - {name: capped, command: [sh, agent.sh], model: small, max_tokens: 1000}
  - {name: curious, command: [sh, agent.sh], read_only: [%q]}
  - {name: absent, command: [no-such-program]}
  - {name: private, command: [sh, agent.sh], orgs: [elsewhere]}
`

// agentPrelude gives scripted agents a way to call Guildhall, and to wait for a test.
const agentPrelude = `api() { path=$1; shift; curl -sS -H "Authorization: Bearer $GUILDHALL_API_KEY" -H 'Content-Type: application/json' "$GUILDHALL_URL$path" "$@"; }
key=$(git branch --show-current | cut -d/ -f2)
await() { echo "awaiting $1"; until api "/api/v1/tickets/$key/comments" | grep -q "$1"; do sleep 0.2; done; }
`

// maxShops is how many repositories a yard declares.
const maxShops = 80

// yard is an installation whose settings declare repositories, one for each shop.
type yard struct {
	node
	repos string
	shops *atomic.Int32
}

// lacking skips the test for want of something or, in CI, fails it.
func lacking(t *testing.T, what string, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("CI needs %s: %v", what, err)
	} else if err != nil {
		t.Skipf("this needs %s: %v", what, err)
	}
}

var agentTools = sync.OnceValue(func() error {
	if runtime.GOOS != "linux" {
		return fmt.Errorf("this is %s", runtime.GOOS)
	}
	const probe = "git --version && curl --version && bwrap --unshare-all --ro-bind / / --proc /proc true"
	if output, err := exec.CommandContext(context.Background(), "sh", "-c", probe).CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output[max(len(output)-200, 0):])
	}
	return nil
})

func needAgentTools(t *testing.T) {
	t.Helper()
	lacking(t, "Linux with git, curl and a working bubblewrap", agentTools())
}

// newYard declares repositories and profiles. Its node is yet to be started.
func newYard(in installation) yard {
	in.t.Helper()
	needAgentTools(in.t)
	repos := filepath.Join(in.dir, "yard")
	settings := fmt.Sprintf(runProfiles, in.dir) + "repositories:\n"
	for i := 1; i <= maxShops; i++ {
		settings += fmt.Sprintf("  - {name: shop-%[1]d, path: shop-%[1]d, orgs: [shop-%[1]d], gates: [[sh, gate.sh]]}\n", i)
	}
	writeFiles(in.t, repos, files{"settings.yaml": settings})
	in = in.with("GUILDHALL_CONFIG="+filepath.Join(repos, "settings.yaml"), "GUILDHALL_MAX_RUNS=100", "GUILDHALL_RATE_LIMIT=0",
		"GUILDHALL_EGRESS_ALLOW=127.0.0.1", "WORKERS_SECRET=for the worker alone")
	return yard{node: node{installation: in}, repos: repos, shops: new(atomic.Int32)}
}

func (y yard) served(args ...string) yard {
	y.t.Helper()
	y.node = y.serve(args...)
	return y
}

// sharedYards is guarded by the lock of sharedNodes, which also stops them.
var sharedYards = map[store.Config]yard{}

func sharedYard(t *testing.T, config store.Config) yard {
	t.Helper()
	needAgentTools(t)
	sharedNodes.Lock()
	defer sharedNodes.Unlock()
	y, started := sharedYards[config]
	if !started {
		own := config
		own.Dir = filepath.Join(config.Dir, "with-runs")
		storetest.Must(t, os.Mkdir(own.Dir, 0o700))
		if own.URL != "" {
			own.URL = storetest.LastingPostgres(t).URL
		}
		y = newYard(install(t, own))
		y.node = y.serveUntilStopped()
		sharedYards[config], sharedNodes.byDatabase[own] = y, y.node
		y.newOrg()
	}
	y.t = t
	return y
}

// inEachYard runs test on the shared yards of both databases.
func inEachYard(t *testing.T, test func(t *testing.T, y yard)) {
	t.Helper()
	t.Parallel()
	storetest.EachShared(t, func(t *testing.T, config store.Config) { test(t, sharedYard(t, config)) })
}

// sqliteYard is for a test to which the database does not matter.
func sqliteYard(t *testing.T) yard {
	t.Helper()
	t.Parallel()
	return sharedYard(t, storetest.SharedSQLite(t))
}

// withAndWithoutSandbox runs test for both profiles, and so as to cover both databases too.
func withAndWithoutSandbox(t *testing.T, test func(t *testing.T, y yard, profile string)) {
	t.Helper()
	t.Parallel()
	t.Run("sandbox", func(t *testing.T) { test(t, sqliteYard(t), "boxed") })
	t.Run("none", func(t *testing.T) {
		t.Parallel()
		config := storetest.SharedSQLite(t)
		if os.Getenv("GUILDHALL_TEST_POSTGRES") != "" {
			config = storetest.SharedPostgres(t)
		}
		test(t, sharedYard(t, config), "bare")
	})
}

// shop is an org with one agent, and a project whose repository is a checkout of main.
type shop struct {
	member
	t                    *testing.T
	repo, project, agent string
}

// files maps names to contents.
type files map[string]string

func writeFiles(t *testing.T, dir string, contents files) {
	t.Helper()
	for name, content := range contents {
		storetest.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		storetest.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o700))
	}
}

// newShop commits the agent's script, a gate that passes, and any other files.
func (y yard) newShop(profile, script string, others ...files) shop {
	y.t.Helper()
	name := fmt.Sprint("shop-", y.shops.Add(1))
	var founded founding
	printed := y.run(0, "org", "create", "--name", name, "--email", newEmail(core.RoleOwner), "--json").stdout.String()
	storetest.Must(y.t, json.Unmarshal([]byte(printed), &founded))
	s := shop{member: member{client: y.withKey(founded.APIKey), id: founded.UserID, orgID: founded.OrgID}, t: y.t, repo: filepath.Join(y.repos, name)}
	s.project = s.post("/projects", object{"key": "APP", "name": "An app", "repository": name}).id()
	s.agent = s.hire("coder", profile)

	contents := files{"agent.sh": agentPrelude + script, "gate.sh": "true"}
	for _, more := range others {
		maps.Copy(contents, more)
	}
	storetest.Must(y.t, os.Mkdir(s.repo, 0o700))
	s.git("init", "--template=", "--initial-branch=main")
	s.commit(contents)
	return s
}

func (s shop) hire(name, profile string) string {
	s.t.Helper()
	return s.post("/agents", object{"name": name, "role": core.RoleMember, "profile": profile}).id()
}

// git runs in the shop's repository.
func (s shop) git(args ...string) string {
	s.t.Helper()
	command := exec.CommandContext(s.t.Context(), "git", append([]string{"-C", s.repo, "-c", "user.name=Owner", "-c", "user.email=owner@example.com"}, args...)...)
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1"}
	output, err := command.CombinedOutput()
	if err != nil {
		s.t.Fatalf("git %q: %v: %s", args, err, output)
	}
	return strings.TrimSpace(string(output))
}

func (s shop) commit(contents files) {
	s.t.Helper()
	writeFiles(s.t, s.repo, contents)
	s.git("add", "--all")
	s.git("commit", "--message", "Change some files")
}
