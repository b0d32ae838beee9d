// Package toolcache keeps the tool lists of MCP servers in memory.
package toolcache

import (
	"context"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const (
	capacity = 2048
	// freshFor is how long a list is used without asking again.
	freshFor = 5 * time.Minute
	// retryAfter is how long a glance leaves a server alone after it has failed.
	retryAfter = 15 * time.Second
	// patience is how long after a fetch began a glance still waits for it, so
	// that a hung server delays only the first.
	patience = 2 * time.Second
)

type fetchFunc = func(context.Context) ([]toolhub.Tool, error)

// attempt is one fetch. Its last three fields may be read once done is closed.
type attempt struct {
	began time.Time
	// previous is the list that it is to replace, if there is one.
	previous []toolhub.Tool
	done     chan struct{}

	ended time.Time
	tools []toolhub.Tool
	err   error
}

func (a *attempt) isDone() bool {
	select {
	case <-a.done:
		return true
	default:
		return false
	}
}

type cache struct {
	mu       sync.Mutex
	attempts *simplelru.LRU[string, *attempt]
}

// New returns an empty cache.
func New() toolhub.ToolCache {
	attempts, _ := simplelru.NewLRU[string, *attempt](capacity, nil) // It fails only for a capacity below 1.
	return &cache{attempts: attempts}
}

func (c *cache) Load(ctx context.Context, key string, fetch fetchFunc) ([]toolhub.Tool, error) {
	a := c.current(ctx, key, fetch, 0)
	select {
	case <-a.done:
		return a.tools, a.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *cache) Glance(ctx context.Context, key string, fetch fetchFunc) []toolhub.Tool {
	a := c.current(ctx, key, fetch, retryAfter)
	ctx, cancel := context.WithDeadline(ctx, a.began.Add(patience))
	defer cancel()
	select {
	case <-a.done:
	case <-ctx.Done():
	}
	if a.isDone() {
		return a.tools
	}
	return a.previous
}

func (c *cache) Forget(key string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// One that is still running is as new as another would be.
	if a, found := c.attempts.Peek(key); found && a.isDone() {
		c.attempts.Remove(key)
	}
}

// current returns the attempt that is running or recent enough, or else begins one.
func (c *cache) current(ctx context.Context, key string, fetch fetchFunc, failureLasts time.Duration) *attempt {
	c.mu.Lock()
	defer c.mu.Unlock()
	next := &attempt{began: time.Now(), done: make(chan struct{})}
	if last, found := c.attempts.Get(key); found {
		if !last.isDone() {
			return last
		}
		if age := time.Since(last.ended); age < failureLasts || (last.err == nil && age < freshFor) {
			return last
		}
		next.previous = last.tools
	}
	c.attempts.Add(key, next)
	go func() {
		defer close(next.done)
		next.tools, next.err = fetch(context.WithoutCancel(ctx))
		next.ended = time.Now()
	}()
	return next
}
