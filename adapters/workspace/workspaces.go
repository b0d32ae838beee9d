// Package workspace gives a run its worktree, and runs its agent and gates there.
package workspace

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/gofrs/flock"

	"github.com/guildhall-hq/guildhall/adapters/git"
	"github.com/guildhall-hq/guildhall/adapters/sandbox"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// Config is what a worker's workspaces are made from.
type Config struct {
	// DataDir gets the folders runs, shelved and repos. It must be absolute.
	DataDir string
	// ServerURL is where this machine reaches a Guildhall server, or empty if that is unknown.
	ServerURL func() string
	// Supervisor is a command that calls sandbox.Supervise.
	Supervisor []string
	// Hidden is further paths that no sandbox may show, such as settings files.
	Hidden []string
}

// Workspaces implements [agentrun.Workspaces] and [agentrun.Preflight] on this machine.
type Workspaces struct {
	config   Config
	copies   git.Copies
	launcher sandbox.Launcher
	// sandboxWorks is set once a sandbox has been seen to start.
	sandboxWorks atomic.Bool
}

// New returns the workspaces in a data folder.
func New(config Config) *Workspaces {
	return &Workspaces{config: config, copies: git.NewCopies(filepath.Join(config.DataDir, "repos")), launcher: sandbox.Launcher{Supervisor: config.Supervisor}}
}

// Merger returns what merges in this machine's copies of the repos.
func (w *Workspaces) Merger() agentrun.Merger { return w.copies }

// A workspace's folder is named for its run. Beside it is a lock, which a worker
// holds for as long as it uses the folder, and so loses by dying.
const lockSuffix = ".lock"

func (w *Workspaces) folder(run agentrun.RunRef) string {
	return filepath.Join(w.config.DataDir, "runs", string(run.OrgID)+"-"+string(run.ID))
}

// Create implements [agentrun.Workspaces].
func (w *Workspaces) Create(ctx context.Context, run agentrun.Run, repo agentrun.Repo, profile agentrun.Profile) (agentrun.Workspace, error) {
	if err := w.CheckProfile(ctx, profile); err != nil {
		return nil, err
	}
	space, err := w.open(run, repo, profile)
	if err != nil {
		return nil, agentrun.ErrWorktreeFailed.WithCause(err)
	}
	if err := space.fill(ctx); err != nil {
		return nil, agentrun.ErrWorktreeFailed.WithCause(errors.Join(err, space.Close(context.WithoutCancel(ctx), false)))
	}
	return space, nil
}

// Reopen implements [agentrun.Workspaces].
func (w *Workspaces) Reopen(_ context.Context, run agentrun.Run, repo agentrun.Repo, profile agentrun.Profile) (agentrun.Workspace, error) {
	return w.open(run, repo, profile)
}

// Abandoned implements [agentrun.Workspaces].
func (w *Workspaces) Abandoned(context.Context) (abandoned []agentrun.RunRef, err error) {
	entries, err := os.ReadDir(filepath.Join(w.config.DataDir, "runs"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		org, id, _ := strings.Cut(entry.Name(), "-")
		if !entry.IsDir() || !core.ID(org).Valid() || !core.ID(id).Valid() {
			continue
		}
		run := agentrun.RunRef{OrgID: core.OrgID(org), ID: agentrun.RunID(id)}
		// A lock that is gone belongs to a workspace that has just been closed.
		lock := flock.New(w.folder(run)+lockSuffix, flock.SetFlag(os.O_RDONLY))
		if free, _ := lock.TryLock(); free {
			abandoned, err = append(abandoned, run), errors.Join(err, lock.Unlock())
		}
	}
	return abandoned, err
}

// Shelve implements [agentrun.Workspaces].
func (w *Workspaces) Shelve(_ context.Context, run agentrun.RunRef) error {
	shelf := filepath.Join(w.config.DataDir, "shelved")
	if err := os.MkdirAll(shelf, 0o700); err != nil {
		return err
	}
	if err := os.Rename(w.folder(run), filepath.Join(shelf, string(run.ID))); err != nil {
		return err
	}
	return os.Remove(w.folder(run) + lockSuffix)
}

func (w *Workspaces) open(run agentrun.Run, repo agentrun.Repo, profile agentrun.Profile) (*workspace, error) {
	dir := w.folder(run.Ref())
	if err := os.MkdirAll(filepath.Dir(dir), 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(dir + lockSuffix)
	if locked, err := lock.TryLock(); !locked {
		return nil, cmp.Or(err, errors.New("another worker has the workspace"))
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return &workspace{Workspaces: w, dir: dir, lock: lock, run: run, repo: repo, profile: profile, copy: w.copies.For(repo, run)}, nil
}
