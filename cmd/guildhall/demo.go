package main

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/workspace"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/wire"
)

//go:embed demo
var demoFiles embed.FS

const demoSettings = `repositories:
  - {name: greeter, path: ./greeter, orgs: [acme], gates: [[sh, test.sh]]}
profiles:
  - {name: scripted, command: [sh, %q], sandbox: %s}
`

const demoInstructions = `listening on %[1]s

This is a sample org in %[2]s, which is removed when you stop it.
Its agent is a script, not a model, and is starting on %[6]s now. Sandbox: %[8]s.

Open %[1]s in a browser. Log in as %[3]s with the password %[4]s, or use this key:

  api() { curl -sS -H "Authorization: Bearer %[5]s" "%[1]s/api/v1$@"; }

  api /runs/%[7]s/log -H 'Accept: text/event-stream'   # it fails its gate once, then passes
  api /runs/%[7]s/diff
  api /tickets/%[6]s/comments
  api /runs/%[7]s/merge -X POST
  git -C %[2]s/greeter log --stat

Every route is described at %[1]s/docs
`

func newDemoCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "demo",
		Short: "Serve a sample org from a temporary folder, with a scripted agent at work",
		Long:  "Serve a sample org from a temporary folder, with a scripted agent at work.\nIt needs git and no model. Of all settings it heeds only listen, so it cannot touch real data.",
		Args:  exactly(0),
		RunE: func(command *cobra.Command, _ []string) error {
			dir, err := os.MkdirTemp("", "guildhall-demo-")
			if err != nil {
				return lifecycle.CannotStart(err)
			}
			defer os.RemoveAll(dir)
			return runDemo(command, dir)
		},
	}
}

func runDemo(command *cobra.Command, dir string) error {
	ctx := command.Context()
	confinement, err := layOutDemo(ctx, dir)
	if err != nil {
		return lifecycle.CannotStart(err)
	}
	flags := map[settings.Key]string{settings.KeyData: filepath.Join(dir, "data"), settings.KeyConfig: filepath.Join(dir, "guildhall.yaml")}
	listen := command.Flag(config.FlagName(settings.KeyListen))
	if flags[settings.KeyListen] = listen.Value.String(); !listen.Changed {
		flags[settings.KeyListen] = cmp.Or(os.Getenv("GUILDHALL_LISTEN"), listen.DefValue)
	}
	installation, err := configureFrom(command, config.Sources{Flags: flags})
	if err != nil {
		return err
	}
	return serve(command, installation, func(node *wire.Node) error {
		org, err := seedDemo(ctx, node.Services, installation)
		if err != nil {
			return err
		}
		return say(command, demoInstructions, node.LocalURL(), dir, demoEmail, org.password.Reveal(), org.key.Reveal(), org.run.TicketKey, org.run.ID, confinement)
	})
}

// layOutDemo writes the sample repository and the settings, and returns the sandbox that they name.
func layOutDemo(ctx context.Context, dir string) (confinement string, err error) {
	files, err := fs.Sub(demoFiles, "demo")
	if err := cmp.Or(err, os.CopyFS(dir, files)); err != nil {
		return "", err
	}
	for _, args := range [][]string{{"init", "--initial-branch=main"}, {"add", "--all"}, {"commit", "--message", "Add the greeter"}} {
		git := exec.CommandContext(ctx, "git", append([]string{"-c", "user.name=Guildhall", "-c", "user.email=" + demoEmail}, args...)...) //nolint:gosec // Constants.
		git.Dir, git.Env = filepath.Join(dir, "greeter"), []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1"}
		if output, err := git.CombinedOutput(); err != nil {
			return "", fmt.Errorf("the demo needs git: %w: %s", err, output)
		}
	}
	self, err := supervisor()
	if err != nil {
		return "", err
	}
	// The agent is our own script, so it may run unconfined where it has to.
	confinement = "bubblewrap"
	if workspace.New(workspace.Config{Supervisor: self}).CheckSandbox(ctx) != nil {
		confinement = "none"
	}
	return confinement, os.WriteFile(filepath.Join(dir, "guildhall.yaml"), fmt.Appendf(nil, demoSettings, filepath.Join(dir, "agent.sh"), confinement), 0o600)
}
