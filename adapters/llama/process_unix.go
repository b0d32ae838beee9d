//go:build unix

package llama

import (
	"os/exec"
	"syscall"
)

// confine gives the server a process group, so that what a wrapper script starts ends with it.
func confine(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGTERM) }
}

func killRemains(command *exec.Cmd) {
	_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) // It fails when there are none.
}
