package llama_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/llama"
	"github.com/guildhall-hq/guildhall/adapters/llama/llamatest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestMain(m *testing.M) {
	llamatest.ServeIfAsked()
	m.Run()
}

func model(name string) gateway.CachedFile {
	return gateway.CachedFile{Repo: "owner/tiny", Filename: name + ".gguf", Path: "/cache/" + name + ".gguf"}
}

func newHost(t *testing.T, config llama.Config) (gateway.ModelHost, func()) {
	t.Helper()
	self, err := os.Executable()
	servicetest.WantSuccess(t, err)
	config.Executable, config.Logger = cmp.Or(config.Executable, self), slog.New(slog.DiscardHandler)
	host, stop := llama.NewHost(config)
	t.Cleanup(stop)
	return host, stop
}

// hold acquires a model, and returns what its server says of itself.
func hold(t *testing.T, host gateway.ModelHost, name string, endpoint gateway.Endpoint) (answer llamatest.Answer, release func()) {
	t.Helper()
	target, release, err := host.Acquire(t.Context(), model(name), endpoint)
	servicetest.WantSuccess(t, err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, target.BaseURL+"/"+string(endpoint), nil)
	servicetest.WantSuccess(t, err)
	request.Header.Set("Authorization", "Bearer "+target.APIKey.Reveal())
	response, err := new(http.Transport).RoundTrip(request)
	servicetest.WantSuccess(t, err)
	defer response.Body.Close()
	servicetest.WantSuccess(t, json.NewDecoder(response.Body).Decode(&answer))
	return answer, release
}

func use(t *testing.T, host gateway.ModelHost, name string) llamatest.Answer {
	t.Helper()
	answer, release := hold(t, host, name, gateway.EndpointChat)
	release()
	return answer
}

func awaitEnd(t *testing.T, answer llamatest.Answer) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); answer.Running(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the server is still running")
		}
	}
}

func TestStartsOnDemandWithoutOurSecretsAndEndsWithTheHost(t *testing.T) {
	t.Setenv("GUILDHALL_MASTER_KEY", "secret")
	host, stop := newHost(t, llama.Config{Args: []string{"--ctx-size", "64"}})

	first := use(t, host, "a-Q4_0")

	servicetest.WantEqual(t, first.Args[:9], strings.Fields("--ctx-size 64 --model /cache/a-Q4_0.gguf --alias owner/tiny:Q4_0 --host 127.0.0.1 --port"))
	servicetest.WantEqual(t, slices.Contains(first.Environment, "GUILDHALL_MASTER_KEY=secret"), false)
	servicetest.WantEqual(t, use(t, host, "a-Q4_0").PID, first.PID)
	embedder, _ := hold(t, host, "a-Q4_0", gateway.EndpointEmbeddings)
	servicetest.WantEqual(t, slices.Contains(embedder.Args, "--embeddings"), true)
	stop()
	servicetest.WantEqual(t, first.Running() || embedder.Running(), false)
	_, _, err := host.Acquire(t.Context(), model("a"), gateway.EndpointChat)
	servicetest.WantEqual(t, errors.Is(err, context.Canceled), true)
}

func TestSwapsOnlyWhenNoRequestIsInFlight(t *testing.T) {
	t.Parallel()
	host, _ := newHost(t, llama.Config{})
	first, release := hold(t, host, "a", gateway.EndpointChat)

	impatient, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	_, _, err := host.Acquire(impatient, model("b"), gateway.EndpointChat)
	servicetest.WantEqual(t, errors.Is(err, context.DeadlineExceeded), true)
	servicetest.WantEqual(t, use(t, host, "a").PID, first.PID)

	time.AfterFunc(20*time.Millisecond, release)
	servicetest.WantEqual(t, use(t, host, "b").Args[1], "/cache/b.gguf")
	servicetest.WantEqual(t, first.Running(), false)
}

func TestUnloadsWhenIdleAndNotBefore(t *testing.T) {
	t.Parallel()
	host, _ := newHost(t, llama.Config{Idle: time.Millisecond})
	first, release := hold(t, host, "a", gateway.EndpointChat)
	for range 20 {
		servicetest.WantEqual(t, use(t, host, "a").PID, first.PID)
	}

	release()

	awaitEnd(t, first)
}

func TestAServerThatDiesIsReplaced(t *testing.T) {
	t.Parallel()
	host, _ := newHost(t, llama.Config{})
	first, release := hold(t, host, "a", gateway.EndpointChat)
	defer release()
	process, err := os.FindProcess(first.PID)
	servicetest.WantSuccess(t, err)

	servicetest.WantSuccess(t, process.Kill())

	// This would wait for the release, if the death went unnoticed.
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		impatient, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		_, _, err = host.Acquire(impatient, model("b"), gateway.EndpointChat)
		if cancel(); err == nil {
			break
		}
	}
	servicetest.WantSuccess(t, err)
}

func TestAModelThatCannotLoadSaysWhyAndStopsNoOther(t *testing.T) {
	t.Parallel()
	host, _ := newHost(t, llama.Config{})

	_, _, err := host.Acquire(t.Context(), model("broken"), gateway.EndpointChat)

	servicetest.WantError(t, err, gateway.ErrModelLoadFailed)
	servicetest.WantEqual(t, strings.Contains(errors.Unwrap(err).Error(), "error loading model"), true)
	servicetest.WantEqual(t, use(t, host, "a").Running(), true)
}

func TestAMissingExecutable(t *testing.T) {
	t.Parallel()
	host, _ := newHost(t, llama.Config{Executable: filepath.Join(t.TempDir(), "llama-server")})

	_, _, err := host.Acquire(t.Context(), model("a"), gateway.EndpointChat)

	servicetest.WantError(t, err, gateway.ErrModelServerMissing)
}

func TestWhatAWrapperScriptStartedEndsWithIt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there are no process groups")
	}
	self, err := os.Executable()
	servicetest.WantSuccess(t, err)
	host, stop := newHost(t, llama.Config{Executable: "sh", Args: []string{"-c", `"$0" "$@" & wait`, self}})
	child := use(t, host, "a")

	stop()

	awaitEnd(t, child)
}
