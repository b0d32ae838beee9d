package agentrun_test

import (
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func TestARepoIsChecked(t *testing.T) {
	given := repo
	given.BaseBranch = ""
	got, err := given.Checked()
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, repo)

	_, err = agentrun.Repo{Location: "--upload-pack=x", BaseBranch: "a:b", Gates: []agentrun.Command{{""}}}.Checked()
	servicetest.WantError(t, err, core.ErrInvalidInput, "name", "path", "base_branch", "orgs", "gates")
}

func TestAProfileIsChecked(t *testing.T) {
	got, err := agentrun.Profile{Name: "coder", Preset: "codex"}.Checked()
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, agentrun.Profile{Name: "coder", Preset: "codex", Timeout: 30 * time.Minute, MaxAttempts: 3})

	_, err = agentrun.Profile{Env: map[string]string{"A=B": ""}, Timeout: 25 * time.Hour, MaxAttempts: 21, Cap: agentrun.Spend{Tokens: -1}}.Checked()
	servicetest.WantError(t, err, core.ErrInvalidInput, "name", "command", "env", "timeout", "max_attempts", "max_tokens")
	_, err = agentrun.Profile{Name: "coder", Preset: "other"}.Checked()
	servicetest.WantError(t, err, core.ErrInvalidInput, "preset")
}
