// Package llama runs llama-server on demand, for local models.
package llama

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Config says how to run llama-server.
type Config struct {
	// Executable is a path, or a name to look for in PATH.
	Executable string
	// Args come before those that name the model and the port.
	Args []string
	// Idle is how long a model stays loaded without a request. Zero means for ever.
	Idle   time.Duration
	Logger *slog.Logger
}

// load is what one server process is for. One that embeds does nothing else.
type load struct {
	file       gateway.CachedFile
	embeddings bool
}

type host struct {
	config Config
	// turn admits requests one at a time, in order, so that a stream of them for the loaded
	// model cannot keep a swap waiting for ever. Its holder alone may use current.
	turn    *semaphore.Weighted
	current *server
	// inFlight has one unit taken for each request, so taking all waits until there is none.
	inFlight *semaphore.Weighted

	closed context.Context
	mu     sync.Mutex
	idle   *time.Timer
}

const everyRequest = math.MaxInt32

// NewHost returns a host that has one model loaded at a time, and the function that stops it.
func NewHost(config Config) (gateway.ModelHost, func()) {
	closed, stop := context.WithCancel(context.Background())
	h := &host{config: config, turn: semaphore.NewWeighted(1), inFlight: semaphore.NewWeighted(everyRequest), closed: closed}
	return h, func() {
		stop()
		_ = h.turn.Acquire(context.Background(), 1) // Without a deadline it cannot fail.
		defer h.turn.Release(1)
		h.unload()
	}
}

func (h *host) Acquire(ctx context.Context, file gateway.CachedFile, endpoint gateway.Endpoint) (gateway.Target, func(), error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(h.closed, cancel)()
	if err := h.turn.Acquire(ctx, 1); err != nil {
		return gateway.Target{}, nil, err
	}
	defer h.turn.Release(1)
	// A model goes on loading after its caller has left, and must be unloaded in time too.
	defer h.postponeUnload()
	if err := h.prepare(ctx, load{file: file, embeddings: endpoint == gateway.EndpointEmbeddings}); err != nil {
		return gateway.Target{}, nil, err
	}
	if err := h.inFlight.Acquire(ctx, 1); err != nil {
		return gateway.Target{}, nil, err
	}
	return h.current.target, sync.OnceFunc(func() {
		h.inFlight.Release(1)
		h.postponeUnload()
	}), nil
}

func (h *host) prepare(ctx context.Context, wanted load) (err error) {
	if err := h.closed.Err(); err != nil {
		return err
	}
	if h.current != nil && h.current.load != wanted && !h.current.hasEnded() {
		if err := h.inFlight.Acquire(ctx, everyRequest); err != nil {
			return err
		}
		h.inFlight.Release(everyRequest)
		h.unload()
	}
	if h.current == nil || h.current.hasEnded() {
		if h.current, err = start(h.config, wanted); err != nil {
			return err
		}
	}
	if err = h.current.awaitHealth(ctx); errors.Is(err, gateway.ErrModelLoadFailed) {
		h.unload()
	}
	return err
}

func (h *host) unload() {
	if h.current != nil {
		h.current.stop()
		h.current = nil
	}
}

func (h *host) postponeUnload() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.idle != nil {
		h.idle.Stop()
	}
	if h.config.Idle > 0 {
		h.idle = time.AfterFunc(h.config.Idle, h.unloadIfIdle)
	}
}

// unloadIfIdle can give up when it meets a request, whose end sets the timer again.
func (h *host) unloadIfIdle() {
	if !h.turn.TryAcquire(1) {
		return
	}
	defer h.turn.Release(1)
	if h.inFlight.TryAcquire(everyRequest) {
		h.inFlight.Release(everyRequest)
		h.unload()
	}
}
