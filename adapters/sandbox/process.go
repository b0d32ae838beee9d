// Package sandbox runs programs that cannot be trusted. Each runs under a supervisor
// that leaves no process behind and, on Linux, can be confined by bubblewrap.
package sandbox

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"
)

const (
	// signalGrace is how long processes get after INT, and again after TERM.
	signalGrace = 2 * time.Second
	// supervisorGrace is how long a supervisor that was told to stop gets, before it is killed itself.
	supervisorGrace = 2*signalGrace + 3*time.Second
	// stopRequest on the control pipe asks for a graceful stop. The pipe's end means that the worker has died.
	stopRequest = 's'
)

// Process is a program to run under a supervisor.
type Process struct {
	Args []string
	// Env is all of its environment.
	Env []string
	// Dir is where it starts, as it sees the file system.
	Dir            string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Confinement is nil for no sandbox.
	Confinement *Confinement
}

// Launcher starts processes.
type Launcher struct {
	// Supervisor is a command that calls [Supervise] with the arguments added to it.
	Supervisor []string
}

// Run returns the process's exit code once it and all its descendants are gone.
// Those that outlive it, and all when ctx ends, get INT, TERM and then KILL. If
// this process dies, they are killed at once.
func (l Launcher) Run(ctx context.Context, p Process) (exitCode int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	args, dir := slices.Concat(l.Supervisor, []string{"", ""}, p.Args), p.Dir
	if p.Confinement != nil {
		args, dir = p.Confinement.wrap(l.Supervisor, p), ""
	}
	orders, control, err := os.Pipe()
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, control.Close()) }()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...) //nolint:gosec // Only the operator defines commands.
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, append([]string{}, p.Env...), p.Stdin, p.Stdout, p.Stderr
	cmd.ExtraFiles, cmd.SysProcAttr, cmd.WaitDelay = []*os.File{orders}, ownSession(), supervisorGrace
	cmd.Cancel = func() error {
		_, _ = control.Write([]byte{stopRequest}) // It fails only if the supervisor has already gone.
		return nil
	}
	// Bubblewrap dies with the thread that started it, so that thread must last.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := errors.Join(cmd.Start(), orders.Close()); err != nil {
		return 0, err
	}
	if err := cmd.Wait(); cmd.ProcessState == nil {
		return 0, err
	}
	// An unconfined agent can kill its supervisor, which is then not there to clear up.
	killGroup(cmd.Process.Pid)
	return cmd.ProcessState.ExitCode(), nil
}
