package workspace

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const (
	maxBundleBytes = 1 << 30
	collectTimeout = 5 * time.Minute
	// noHistoryStatus is the exit status of collectScript that errNoHistory stands for.
	noHistoryStatus = 64
)

var errNoHistory = errors.New("the agent has removed or broken its git directory")

// collectScript commits what the agent left, and prints a bundle of all that is new
// since $1. If $3 is given, that git directory first replaces the agent's. It runs
// where the agent did, because git heeds the agent's configuration.
const collectScript = `set -e
export GIT_DIR=.git GIT_WORK_TREE=.
[ -z "$3" ] || { rm -rf .git; mv "$3" .git; }
git cat-file -e "$1^{commit}" || exit 64
find .git -name '*.lock' -type f -exec rm -f {} +
git -c core.fsmonitor=false -c core.safecrlf=false add --all >&2
git diff --cached --quiet ||
	git -c core.hooksPath=/dev/null -c commit.gpgSign=false commit --quiet --message "$2" >&2
count=$(git rev-list --count HEAD "^$1")
[ "$count" = 0 ] || git bundle create --quiet - HEAD "^$1"`

func (w *workspace) Collect(ctx context.Context) (agentrun.Change, error) {
	if _, err := os.Stat(filepath.Join(w.dir, begunFile)); errors.Is(err, fs.ErrNotExist) {
		return agentrun.Change{Empty: true}, nil
	}
	ctx, cancel := context.WithTimeout(ctx, collectTimeout)
	defer cancel()
	bundle := filepath.Join(w.dir, "work.bundle")
	size, err := w.writeBundle(ctx, bundle, "")
	if errors.Is(err, errNoHistory) {
		var spare string
		if spare, err = w.spareHistory(ctx); err == nil {
			size, err = w.writeBundle(ctx, bundle, spare)
		}
	}
	change := agentrun.Change{Empty: true}
	if err == nil && size > 0 {
		change, err = w.copy.Receive(ctx, bundle)
		w.received = change.Commit
	}
	if err != nil {
		return agentrun.Change{}, agentrun.ErrWorktreeFailed.WithCause(err)
	}
	return change, nil
}

// spareHistory puts a new git directory beside the agent's worktree, and returns the
// way to it from there. It is made where no agent can write, and only then moved.
func (w *workspace) spareHistory(ctx context.Context) (string, error) {
	if err := w.furnish(ctx, "spare", w.received != ""); err != nil {
		return "", err
	}
	name := "git-" + rand.Text()
	return "../" + name, os.Rename(filepath.Join(w.dir, "spare", "repo", ".git"), filepath.Join(w.dir, "agent", name))
}

func (w *workspace) writeBundle(ctx context.Context, path, spareHistory string) (size int64, err error) {
	start, err := w.copy.Start(ctx)
	if err != nil {
		return 0, err
	}
	file, err := os.Create(path) //nolint:gosec // Outside what the agent can write to.
	if err != nil {
		return 0, err
	}
	var complaint bytes.Buffer
	bundle := &limited{to: file, room: maxBundleBytes}
	collect := w.process("agent", []string{"/bin/sh", "-c", collectScript, "collect", string(start), "Work on " + w.run.TicketKey, spareHistory}, nil)
	collect.Stdout, collect.Stderr = bundle, &limited{to: &complaint, room: 64 << 10}
	code, err := w.launcher.Run(ctx, collect)
	switch {
	case err == nil && code == noHistoryStatus:
		err = errNoHistory
	case err == nil && code != 0:
		err = fmt.Errorf("collecting the work failed with status %d: %s", code, bytes.TrimSpace(complaint.Bytes()))
	}
	return maxBundleBytes - bundle.room, errors.Join(err, file.Close())
}

// limited fails a write that would take it past its room.
type limited struct {
	to   io.Writer
	room int64
}

func (l *limited) Write(output []byte) (int, error) {
	if l.room -= int64(len(output)); l.room < 0 {
		return 0, errors.New("too much output")
	}
	return l.to.Write(output)
}
