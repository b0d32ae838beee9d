package llama

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	loadTimeout   = 10 * time.Minute
	healthPoll    = 25 * time.Millisecond
	healthTimeout = 2 * time.Second
	// stopGrace is how long the server has to end by itself before it is killed.
	stopGrace = 3 * time.Second
	tailBytes = 2000
)

// withheld are the beginnings of the variables that hold Guildhall's own secrets.
var withheld = []string{"GUILDHALL_", "HF_TOKEN=", "PG"}

// server is one llama-server process.
type server struct {
	load   load
	target gateway.Target
	health string
	began  time.Time
	// healthy is the host's to set, in its turn.
	healthy bool

	cancel context.CancelFunc
	ended  chan struct{}
	// output and exit may be read once ended is closed.
	output tail
	exit   error
}

func start(config Config, wanted load) (*server, error) {
	executable, err := exec.LookPath(config.Executable)
	if err != nil {
		return nil, gateway.ErrModelServerMissing.WithCause(err)
	}
	port, err := freePort()
	if err != nil {
		return nil, gateway.ErrModelLoadFailed.WithCause(err)
	}
	args := slices.Concat(config.Args, []string{"--model", wanted.file.Path, "--alias", string(wanted.file.Name()), "--host", "127.0.0.1", "--port", port})
	if wanted.embeddings {
		args = append(args, "--embeddings")
	}
	ctx, cancel := context.WithCancel(context.Background())
	address := "http://127.0.0.1:" + port
	s := &server{
		load: wanted, health: address + "/health", began: time.Now(), cancel: cancel, ended: make(chan struct{}),
		// It answers any web page, so only a key keeps a browser on this machine from using it.
		target: gateway.Target{Format: gateway.FormatOpenAI, BaseURL: address + "/v1", APIKey: core.Secret(rand.Text()), Local: true},
	}
	command := exec.CommandContext(ctx, executable, args...) //nolint:gosec // The operator chose the executable.
	command.Env = append(slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(withheld, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	}), "LLAMA_API_KEY="+s.target.APIKey.Reveal())
	command.WaitDelay = stopGrace
	started := make(chan error)
	go s.supervise(ctx, command, started, config.Logger)
	if err := <-started; err != nil {
		cancel()
		return nil, gateway.ErrModelServerMissing.WithCause(err)
	}
	return s, nil
}

func (s *server) supervise(ctx context.Context, command *exec.Cmd, started chan<- error, logger *slog.Logger) {
	// Linux ends the process with the thread that started it, so that thread must last.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(s.ended)
	// With a pipe of our own, Wait returns at once even if a child of the server holds it.
	output, input, err := os.Pipe()
	if err == nil {
		defer output.Close() //nolint:errcheck // It was only read.
		command.Stdout, command.Stderr = input, input
		confine(command)
		err = command.Start()
		_ = input.Close() // The process has its own copy.
	}
	if started <- err; err != nil {
		return
	}
	var copying sync.WaitGroup
	copying.Go(func() { _, _ = io.Copy(&s.output, output) })
	s.exit = command.Wait()
	killRemains(command)
	_ = output.SetReadDeadline(time.Now().Add(stopGrace)) // Where pipes have none, the remains are gone anyway.
	copying.Wait()
	if ctx.Err() == nil {
		// Its output is left out, since by now it may hold a prompt.
		logger.Warn("llama-server ended by itself", "model", s.load.file.Name(), "error", s.exit)
	}
}

func (s *server) hasEnded() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

func (s *server) stop() {
	s.cancel()
	<-s.ended
}

func (s *server) awaitHealth(ctx context.Context) error {
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: healthTimeout}
	for !s.healthy {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.ended:
			return gateway.ErrModelLoadFailed.WithCause(fmt.Errorf("llama-server ended (%s): %s", fmt.Sprint(s.exit), s.output.text))
		case <-time.After(healthPoll):
		}
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.health, nil)
		if err != nil {
			return err
		}
		if response, err := client.Do(request); err == nil {
			s.healthy = response.Body.Close() == nil && response.StatusCode == http.StatusOK
		}
		if !s.healthy && time.Since(s.began) > loadTimeout {
			return gateway.ErrModelLoadFailed.WithCause(fmt.Errorf("llama-server was not ready within %s", loadTimeout))
		}
	}
	return nil
}

func freePort() (string, error) {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, errors.Join(err, listener.Close())
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(more []byte) (int, error) {
	t.text = append(t.text, more...)
	t.text = t.text[max(len(t.text)-tailBytes, 0):]
	return len(more), nil
}
