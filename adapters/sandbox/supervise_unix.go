//go:build unix

package sandbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

const (
	controlDescriptor = 3
	reapInterval      = 20 * time.Millisecond
	// The exit codes that shells use for these.
	cannotRun     = 127
	endedBySignal = 128
)

// Supervise is the main function of the command that [Launcher] starts. Its
// arguments are an address and a socket to forward it to, both perhaps empty, and
// then the program's. It returns the program's exit code.
func Supervise(args []string) int {
	program, err := begin(args)
	if err != nil {
		fmt.Fprintln(os.Stderr, "guildhall:", err)
		return cannotRun
	}
	// Each step of stopping comes with its signal, and the last is repeated.
	steps := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL}
	var nextStep time.Time
	orders, exitCode, stopping := hearOrders(), -1, false
	exits := make(chan os.Signal, 1)
	signal.Notify(exits, syscall.SIGCHLD)
	for {
		if childless := reap(program, &exitCode); childless && !signalAll(program, 0) {
			return exitCode
		}
		var wake <-chan time.Time
		if stopping = stopping || exitCode >= 0; stopping {
			if wake = time.After(reapInterval); time.Now().After(nextStep) {
				if signalAll(program, steps[0]); len(steps) > 1 {
					steps, nextStep = steps[1:], time.Now().Add(signalGrace)
				}
			}
		}
		select {
		case graceful := <-orders:
			if stopping = true; !graceful {
				steps, nextStep = steps[len(steps)-1:], time.Time{}
			}
		case <-exits:
		case <-wake:
		}
	}
}

// begin starts the program, in a process group of its own, and returns its ID.
func begin(args []string) (int, error) {
	if len(args) < 3 {
		return 0, errors.New("supervise is for Guildhall's own use")
	}
	syscall.CloseOnExec(controlDescriptor)
	// Caught rather than ignored, which the program would inherit.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE)
	if err := cmp.Or(adoptOrphans(), forward(args[0], args[1])); err != nil {
		return 0, err
	}
	path, err := exec.LookPath(args[2])
	if err != nil {
		return 0, err
	}
	return syscall.ForkExec(path, args[2:], &syscall.ProcAttr{Env: os.Environ(), Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{Setpgid: true}}) //nolint:gosec // Only the operator defines commands.
}

// hearOrders gives true when the worker asks for a stop, and false when it has died.
func hearOrders() <-chan bool {
	orders := make(chan bool)
	go func() {
		control := os.NewFile(controlDescriptor, "control")
		for alive := true; alive; {
			_, err := control.Read(make([]byte, 1))
			alive = err == nil
			orders <- alive
		}
	}()
	return orders
}

// reap collects the children that have ended, notes the program's exit code, and
// reports whether no child is left.
func reap(program int, exitCode *int) (childless bool) {
	for {
		var status syscall.WaitStatus
		switch child, err := syscall.Wait4(-1, &status, syscall.WNOHANG, nil); {
		case errors.Is(err, syscall.EINTR):
		case err != nil || child == 0:
			return err != nil
		case child == program && status.Signaled():
			*exitCode = endedBySignal + int(status.Signal())
		case child == program:
			*exitCode = status.ExitStatus()
		}
	}
}

// forward passes connections from a loopback address to a socket, which is a
// confined program's only way out.
func forward(address, socket string) error {
	if address == "" {
		return nil
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return err
	}
	go func() {
		for inside, err := listener.Accept(); err == nil; inside, err = listener.Accept() {
			go splice(inside, socket)
		}
	}()
	return nil
}

// splice drops errors, since each side learns of the other's by its connection's end.
func splice(inside net.Conn, socket string) {
	defer func() { _ = inside.Close() }()
	outside, err := new(net.Dialer).DialContext(context.Background(), "unix", socket)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(outside, inside)
		_ = outside.Close()
	}()
	_, _ = io.Copy(inside, outside)
}

// ownSession keeps a terminal's Ctrl-C, which is meant for the worker, from the supervisor.
func ownSession() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
