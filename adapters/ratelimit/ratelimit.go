// Package ratelimit counts attempts in this process's memory.
package ratelimit

import (
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/guildhall-hq/guildhall/core"
)

// maxKeys bounds memory. Past it, the key that has been quiet longest is forgotten.
const maxKeys = 50_000

// Limiter counts by key, in windows that start at a key's first attempt. It is
// safe for concurrent use.
type Limiter struct {
	clock core.Clock

	mu      sync.Mutex
	windows *simplelru.LRU[string, *window]
}

type window struct {
	ends  time.Time
	count int
}

// New returns a Limiter that has counted nothing.
func New(clock core.Clock) *Limiter {
	windows, _ := simplelru.NewLRU[string, *window](maxKeys, nil) // It fails only for a size below one.
	return &Limiter{clock: clock, windows: windows}
}

// Take counts an attempt, unless limit were made in the present window: then it
// returns how long remains of that.
func (l *Limiter) Take(key string, limit int, length time.Duration) (wait time.Duration) {
	now := l.clock.Now()
	l.mu.Lock()
	defer l.mu.Unlock()
	present, known := l.windows.Get(key)
	if !known || !now.Before(present.ends) {
		present = &window{ends: now.Add(length)}
		l.windows.Add(key, present)
	}
	if present.count >= limit {
		return present.ends.Sub(now)
	}
	present.count++
	return 0
}

// Refund takes back one counted attempt.
func (l *Limiter) Refund(key string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if present, known := l.windows.Peek(key); known {
		if present.count--; present.count <= 0 {
			l.windows.Remove(key)
		}
	}
}
