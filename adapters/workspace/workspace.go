package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/guildhall-hq/guildhall/adapters/git"
	"github.com/guildhall-hq/guildhall/adapters/sandbox"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// begunFile is there once the worktree is whole, and so may hold work.
const begunFile = "begun"

// workspace is one run's folder. Its processes see only parts of it: "agent" is the
// agent's worktree and home, and "gate" those of the gates, made anew for each commit.
type workspace struct {
	*Workspaces
	dir     string
	lock    *flock.Flock
	run     agentrun.Run
	repo    agentrun.Repo
	profile agentrun.Profile
	copy    git.Copy
	// received is the commit last collected, and gated that which the gates' checkout holds.
	received, gated agentrun.Commit
}

func (w *workspace) fill(ctx context.Context) error {
	if err := w.copy.Begin(ctx); err != nil {
		return err
	}
	if err := w.furnish(ctx, "agent", false); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(w.dir, begunFile), nil, 0o600)
}

func (w *workspace) furnish(ctx context.Context, part string, received bool) error {
	dir := filepath.Join(w.dir, part)
	if err := cmp.Or(removeAll(dir), os.MkdirAll(filepath.Join(dir, "home"), 0o700)); err != nil {
		return err
	}
	return w.copy.CheckOut(ctx, filepath.Join(dir, "repo"), received)
}

func (w *workspace) RunAgent(ctx context.Context, key core.Secret, prompt string, output io.Writer) (exitCode int, err error) {
	server, socket := w.config.ServerURL(), ""
	if !w.profile.Unsandboxed && !w.profile.HostNetwork {
		var closeRelay func() error
		if socket, closeRelay, err = relay(ctx, w.dir, server); err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, closeRelay()) }()
		server = "http://" + sandbox.ForwardedAddress
	}
	agent := w.process("agent", commandOf(w.profile, server), accessOf(w.profile, server, key))
	if agent.Stdin, agent.Stdout, agent.Stderr = strings.NewReader(prompt), output, output; socket != "" {
		agent.Confinement.Socket = socket
	}
	return w.launcher.Run(ctx, agent)
}

func (w *workspace) RunGate(ctx context.Context, commit agentrun.Commit, gate agentrun.Command, output io.Writer) (int, error) {
	if commit != w.received {
		return 0, fmt.Errorf("%s is not the commit that was last collected", commit)
	}
	if commit != w.gated {
		if err := w.furnish(ctx, "gate", true); err != nil {
			return 0, agentrun.ErrWorktreeFailed.WithCause(err)
		}
		w.gated = commit
	}
	check := w.process("gate", gate, nil)
	check.Stdout, check.Stderr = output, output
	return w.launcher.Run(ctx, check)
}

func (w *workspace) Push(ctx context.Context, commit agentrun.Commit) error {
	if err := w.copy.Push(ctx, commit); err != nil {
		return agentrun.ErrPushRefused.WithCause(err)
	}
	return nil
}

func (w *workspace) Close(ctx context.Context, shelve bool) error {
	err := w.copy.End(ctx)
	if shelve {
		return errors.Join(err, w.Shelve(ctx, w.run.Ref()), w.lock.Unlock())
	}
	// Without its mark, a folder that is half removed is not taken for a run's work.
	err = errors.Join(err, os.RemoveAll(filepath.Join(w.dir, begunFile)), removeAll(w.dir))
	return errors.Join(err, os.Remove(w.lock.Path()), w.lock.Unlock())
}

// removeAll also removes the read-only folders that caches of modules leave.
func removeAll(dir string) error {
	if os.RemoveAll(dir) == nil {
		return nil
	}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			err = os.Chmod(path, 0o700) //nolint:gosec // A folder, and no link is followed.
		}
		return err
	})
	return cmp.Or(err, os.RemoveAll(dir))
}
