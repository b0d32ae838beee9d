// Package git keeps Guildhall's own copies of repositories, with the git program.
//
// It never runs git in a folder that an agent could write to, where a hook or a
// line of configuration would be executed. An agent's commits arrive as a bundle.
package git

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	commandTimeout = 10 * time.Minute
	pipeGrace      = 2 * time.Second
	maxComplaint   = 4 << 10
)

// command is one run of git.
type command struct {
	args []string
	// remote commands get the operator's git configuration, for its credentials. The
	// others do not, since an agent's .gitattributes could set off a filter in it.
	remote bool
	env    []string
	stdin  string
	// limit, if not zero, is how much output is kept.
	limit int
}

// run returns what git printed. Its error holds git's complaint, with no password.
func (c command) run(ctx context.Context) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	quiet := []string{"-c", "core.hooksPath=" + os.DevNull, "-c", "core.fsmonitor=false", "-c", "gc.autoDetach=false"}
	cmd := exec.CommandContext(ctx, "git", append(quiet, c.args...)...) //nolint:gosec // No argument is a member's text.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "GUILDHALL_") || (strings.HasPrefix(variable, "GIT_") && (!c.remote || !accessVariable.MatchString(variable)))
	})
	cmd.Env = append(append(cmd.Env, "GIT_TERMINAL_PROMPT=0", "LC_ALL=C"), c.env...)
	if !c.remote {
		cmd.Env = append(cmd.Env, "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_GLOBAL="+os.DevNull)
	}
	output, complaint := &head{limit: cmp.Or(c.limit, math.MaxInt)}, &head{limit: maxComplaint}
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader(c.stdin), output, complaint, pipeGrace
	// Killed outright, git would leave its lock files in the copy.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	if err := cmd.Run(); err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return string(output.kept), fmt.Errorf("git: %w: %s", err, userInfo.ReplaceAll(bytes.TrimSpace(complaint.kept), []byte("://")))
	}
	return string(output.kept), nil
}

var (
	// accessVariable matches those of git's variables that say how to reach a remote, rather than which repository is meant.
	accessVariable = regexp.MustCompile(`^GIT_(SSH|ASKPASS|SSL_|PROXY_|HTTP_|CONFIG_(GLOBAL|SYSTEM|NOSYSTEM|COUNT|KEY_|VALUE_))`)
	userInfo       = regexp.MustCompile(`://[^/\s]*@`)
)

// head keeps the beginning of what is written to it.
type head struct {
	kept  []byte
	limit int
}

func (h *head) Write(output []byte) (int, error) {
	h.kept = append(h.kept, output[:min(len(output), h.limit-len(h.kept))]...)
	return len(output), nil
}

func exitedWith(err error, code int) bool {
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && exit.ExitCode() == code
}

// IsFolder reports whether a repo's location is a path rather than a URL or HOST:PATH.
func IsFolder(location string) bool {
	before, _, found := strings.Cut(location, ":")
	return !found || strings.Contains(before, "/") || filepath.IsAbs(location)
}
