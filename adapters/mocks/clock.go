package mocks

import (
	"sync"
	"time"
)

// Clock is a [core.Clock] that moves only when it is told to.
type Clock struct {
	mu  sync.Mutex
	now time.Time
}

// NewClock returns a clock frozen at noon UTC on 15 January 2030.
func NewClock() *Clock { return &Clock{now: time.Date(2030, time.January, 15, 12, 0, 0, 0, time.UTC)} }

// Now returns the frozen time.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// Advance moves the clock on.
func (c *Clock) Advance(by time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = c.now.Add(by)
}
