package workspace_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/workspace"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func readCatalog(t *testing.T, dir, content string) (agentrun.Catalog, error) {
	t.Helper()
	file := filepath.Join(dir, "settings.yaml")
	servicetest.WantSuccess(t, os.WriteFile(file, []byte(content), 0o600))
	_, sections, err := config.Load(config.Sources{SystemFile: file})
	servicetest.WantSuccess(t, err)
	return workspace.ReadCatalog(sections)
}

func TestTheCatalogIsReadBesideItsFile(t *testing.T) {
	dir, acme := t.TempDir(), []agentrun.OrgSlug{"acme"}

	got, err := readCatalog(t, dir, "\uFEFFrepositories:\r\n"+`
  - {name: app, path: ./app, orgs: [acme], gates: [[go, test, ./...]]}
  - {name: far, path: "git@example.com:far.git", base_branch: trunk, orgs: [acme]}
profiles:
  - {name: app, preset: codex, model: small, timeout: 1h, max_attempts: 1, max_tokens: 5, max_cost_micros: 6, read_only: [tools], env: {N: 1}, orgs: [acme]}
  - {name: script, command: [sh, agent.sh], sandbox: none, network: host}`)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, agentrun.Catalog{
		Repos: []agentrun.Repo{
			{Name: "app", Location: filepath.Join(dir, "app"), BaseBranch: "main", Orgs: acme, Gates: []agentrun.Command{{"go", "test", "./..."}}},
			{Name: "far", Location: "git@example.com:far.git", BaseBranch: "trunk", Orgs: acme},
		},
		Profiles: []agentrun.Profile{
			{
				Name: "app", Preset: "codex", Model: "small", Timeout: time.Hour, MaxAttempts: 1, Cap: agentrun.Spend{Tokens: 5, CostMicros: 6},
				ReadOnly: []string{filepath.Join(dir, "tools")}, Env: map[string]string{"N": "1"}, Orgs: acme,
			},
			{Name: "script", Command: agentrun.Command{"sh", "agent.sh"}, Timeout: 30 * time.Minute, MaxAttempts: 3, Unsandboxed: true, HostNetwork: true},
		},
	})
}

func TestTheCatalogsErrorsNameTheFileTheLineAndTheField(t *testing.T) {
	const repos, profiles = "repositories:\n- {name: a, path: a, orgs: [acme]}\n- ", "profiles:\n- {name: a, preset: codex}\n- "
	for content, culprit := range map[string]string{
		repos + "{name: b, path: b}":                                             "orgs",
		repos + "{name: b, orgs: [acme]}":                                        "path",
		repos + "{name: b, path: b, orgs: [acme], gates: [go test]}":             "gates",
		repos + "{name: a, path: b, orgs: [acme]}":                               "name a",
		profiles + "{name: a, preset: aider}":                                    "name a",
		profiles + "{name: b, command: sh agent.sh}":                             "command",
		profiles + "{name: b, preset: codex, sandbox: false}":                    "sandbox",
		profiles + "{name: b, preset: codex, sandbox: none, network: guildhall}": "network",
		"\n\nprofiles: {name: a}":                                                "list",
	} {
		_, err := readCatalog(t, t.TempDir(), content)
		if err == nil || !strings.Contains(err.Error(), "settings.yaml:3: ") || !strings.Contains(err.Error(), culprit) {
			t.Errorf("%s\nerror = %v, want one that names line 3 and %s", content, err, culprit)
		}
	}
}
