package main_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// peersDir holds the npm packages that make peers installs.
const peersDir = "../../.ci/peers"

// peer returns a command that runs a Node.js script, named relative to peersDir.
// Without the packages it skips the test or, in CI, fails it.
func peer(t *testing.T, script string, args ...string) *exec.Cmd {
	t.Helper()
	_, noNode := exec.LookPath("node")
	_, noPackages := os.Stat(filepath.Join(peersDir, "node_modules"))
	lacking(t, "the npm packages that make peers installs", errors.Join(noNode, noPackages))
	command := exec.CommandContext(t.Context(), "node", append([]string{script}, args...)...)
	command.Dir = peersDir
	return command
}
