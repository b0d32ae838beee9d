package main_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/oidctest"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

const password = "the first password"

// installation is a data folder and a database, on which commands run.
type installation struct {
	t   *testing.T
	dir string
	// database is a URL, or empty for SQLite.
	database string
	env      []string
	// provider is nil without single sign-on.
	provider *oidctest.Provider
	// under is a command that prepares something and then becomes the binary, which follows it.
	under []string
}

func install(t *testing.T, config store.Config) installation {
	t.Helper()
	storetest.Must(t, watchSources())
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "GUILDHALL_") })
	return installation{t: t, dir: config.Dir, database: config.URL.Reveal(), env: inherited}.with(withoutLocalModels(config.Dir)...).with(
		"GORACE=atexit_sleep_ms=0",
		"GUILDHALL_DATA="+config.Dir,
		"GUILDHALL_DATABASE_URL="+config.URL.Reveal(),
		"GUILDHALL_LISTEN=127.0.0.1:0",
		"GUILDHALL_PASSWORD="+password,
	)
}

// onEachInstallation runs test on both databases, in an empty installation of its own.
func onEachInstallation(t *testing.T, test func(t *testing.T, in installation)) {
	t.Helper()
	t.Parallel()
	storetest.Each(t, func(t *testing.T, config store.Config) { test(t, install(t, config)) })
}

// onSQLite returns an empty installation for a test to which the database does not matter.
func onSQLite(t *testing.T) installation {
	t.Helper()
	t.Parallel()
	return install(t, storetest.SQLite(t))
}

// with returns the installation with more variables, written NAME=value.
func (in installation) with(env ...string) installation {
	in.env = slices.Concat(in.env, env)
	return in
}

// run runs a command to its end, which must have the exit code.
func (in installation) run(code int, args ...string) *process {
	in.t.Helper()
	p := in.start(args...)
	storetest.Must(in.t, p.wait(code))
	return p
}

// serve starts a server, which must stop cleanly after the test.
func (in installation) serve(args ...string) node {
	in.t.Helper()
	n := in.serveUntilStopped(args...)
	in.t.Cleanup(func() {
		if in.t.Failed() {
			in.t.Logf("the server's log ends:\n%s", n.stderr.tail())
		}
		storetest.Must(in.t, n.stop())
	})
	return n
}

func (in installation) serveUntilStopped(args ...string) node {
	in.t.Helper()
	return in.launch(append([]string{"serve"}, args...)...)
}

// launch starts a command that serves, and waits until it listens.
func (in installation) launch(args ...string) node {
	in.t.Helper()
	p, listening := in.start(args...), regexp.MustCompile(`^listening on (http://\S+)\n`)
	eventually(in.t, "the server listens", func() bool { return p.hasEnded() || listening.MatchString(p.stdout.String()) })
	if p.hasEnded() {
		in.t.Fatalf("the server did not start:\n%s", &p.stderr)
	}
	return node{
		installation: in, process: p, url: listening.FindStringSubmatch(p.stdout.String())[1],
		transport: &http.Transport{ResponseHeaderTimeout: patience, ExpectContinueTimeout: patience},
	}
}

func (in installation) start(args ...string) *process {
	in.t.Helper()
	line := slices.Concat(in.under, []string{binary}, args)
	p := &process{command: exec.CommandContext(context.WithoutCancel(in.t.Context()), line[0], line[1:]...), ended: make(chan struct{})}
	p.command.Dir, p.command.Env, p.command.Stdout, p.command.Stderr = in.dir, in.env, &p.stdout, &p.stderr
	storetest.Must(in.t, p.command.Start())
	go func() {
		defer close(p.ended)
		_ = p.command.Wait() // wait reads the outcome from ProcessState.
	}()
	return p
}

type process struct {
	command        *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// wait fails unless the process ends with the code, and without a race or a panic.
func (p *process) wait(code int) error {
	select {
	case <-p.ended:
	case <-time.After(patience):
		return errors.Join(fmt.Errorf("%q did not end:\n%s", p.command.Args[1:], p.stderr.tail()), p.command.Process.Kill())
	}
	if crash := regexp.MustCompile(`(?s)(WARNING: DATA RACE|panic).*`).FindString(p.stderr.String()); crash != "" {
		return fmt.Errorf("%q reported %.6000s", p.command.Args[1:], crash)
	}
	if got := p.command.ProcessState.ExitCode(); got != code {
		return fmt.Errorf("%q ended with code %d, want %d:\n%s", p.command.Args[1:], got, code, p.stderr.tail())
	}
	return nil
}

// node is a running server.
type node struct {
	installation
	*process
	url       string
	transport *http.Transport
}

// stop ends the server gracefully, if it still runs.
func (n node) stop() error {
	// The server gives a connection that has carried no request some seconds to send one.
	n.transport.CloseIdleConnections()
	if err := n.command.Process.Signal(syscall.SIGTERM); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	return n.wait(0)
}

// kill ends the server as a crash would, if it still runs.
func (n node) kill() error {
	const killed = -1
	_ = n.command.Process.Kill() // It fails only when the process has ended, which wait reports.
	return n.wait(killed)
}

// output is what a process has written so far.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

func (o *output) tail() string {
	text := o.String()
	return text[max(len(text)-3000, 0):]
}

func (o *output) count(part string) int { return strings.Count(o.String(), part) }
