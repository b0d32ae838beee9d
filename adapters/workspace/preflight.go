package workspace

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/adapters/git"
	"github.com/guildhall-hq/guildhall/adapters/sandbox"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// CheckRepo implements [agentrun.Preflight].
func (w *Workspaces) CheckRepo(ctx context.Context, repo agentrun.Repo) error {
	if err := git.Check(ctx, repo); err != nil {
		return agentrun.ErrWorktreeFailed.WithCause(err)
	}
	return nil
}

// CheckProfile implements [agentrun.Preflight].
func (w *Workspaces) CheckProfile(ctx context.Context, profile agentrun.Profile) error {
	invalid := func(why string, cause error) error {
		return agentrun.ErrInvalidProfile.WithMessage(fmt.Sprintf("the profile %s cannot be run: %s", profile.Name, why)).WithCause(cause)
	}
	switch {
	case runtime.GOOS == "windows" || len(w.config.Supervisor) == 0:
		return invalid("this worker cannot run agents", nil)
	case w.config.ServerURL() == "":
		return invalid("a worker that is not also a server needs the setting public_url", nil)
	}
	if _, err := lookPath(commandOf(profile, "")[0], profile); err != nil {
		return invalid("its program is not installed on the worker", err)
	}
	if profile.Unsandboxed {
		return nil
	}
	if err := w.CheckSandbox(ctx); err != nil {
		return invalid("the worker has no working bubblewrap; install it, or say sandbox: none in the profile", err)
	}
	return nil
}

// CheckSandbox reports whether a sandbox can start on this machine.
func (w *Workspaces) CheckSandbox(ctx context.Context) error {
	if w.sandboxWorks.Load() {
		return nil
	}
	var output bytes.Buffer
	code, err := w.launcher.Run(ctx, sandbox.Process{
		Args: []string{"/bin/sh", "-c", ":"}, Dir: "/", Stdout: &output, Stderr: &output, Confinement: &sandbox.Confinement{},
	})
	if err == nil && code != 0 {
		err = errors.New(strings.TrimSpace(output.String()))
	}
	w.sandboxWorks.Store(err == nil)
	return err
}

// lookPath finds a program as the profile's processes will. One with a relative
// path is in the worktree, and cannot be looked for yet.
func lookPath(program string, profile agentrun.Profile) (string, error) {
	if filepath.IsAbs(program) {
		return exec.LookPath(program)
	}
	if strings.Contains(program, "/") {
		return "", nil
	}
	for _, dir := range searchPath(profile) {
		if path, err := exec.LookPath(filepath.Join(dir, program)); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s: %w", program, exec.ErrNotFound)
}

func searchPath(profile agentrun.Profile) []string {
	return slices.DeleteFunc(filepath.SplitList(cmp.Or(profile.Env["PATH"], os.Getenv("PATH"))), func(dir string) bool { return !filepath.IsAbs(dir) })
}
