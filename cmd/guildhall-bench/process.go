package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// process is a server that the benchmark started, on a loopback port.
type process struct {
	cmd *exec.Cmd
	url string
	// startup is the time from starting it until it answered a request.
	startup time.Duration
}

func startProcess(ctx context.Context, binary string, args ...string) (*process, error) {
	p := &process{cmd: command(ctx, binary, args...)}
	stdout, err := p.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	began := time.Now()
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	if _, err = fmt.Fscanf(stdout, "listening on %s\n", &p.url); err == nil {
		err = newClient(p.url, "").do(ctx, call{method: http.MethodGet, path: "/healthz", want: http.StatusOK}, nil)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("start %s: %w", binary, err), p.stop())
	}
	p.startup = time.Since(began)
	return p, nil
}

// command leaves out the caller's Guildhall settings, which could name a real database.
func command(ctx context.Context, binary string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, binary, args...) //nolint:gosec // The user names the binary to measure.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "GUILDHALL_") })
	cmd.Stderr = os.Stderr
	return cmd
}

func (p *process) stop() error {
	if err := p.cmd.Process.Signal(os.Interrupt); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return errors.Join(err, p.cmd.Process.Kill())
	}
	return p.cmd.Wait()
}

// memory returns a line of /proc's status, such as VmRSS, where there is one.
func (p *process) memory(field string) string {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	var kilobytes float64
	if _, rest, found := strings.Cut(string(status), field+":"); err == nil && found {
		if _, err := fmt.Sscan(rest, &kilobytes); err == nil {
			return fmt.Sprintf("%.0f MB", kilobytes*1024/1e6)
		}
	}
	return "not measured on this system"
}
