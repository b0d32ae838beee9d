package mcpclient

import (
	"sync"
	"time"
)

const (
	maxIdle = 1024
	idleFor = 10 * time.Minute
)

// pool keeps one idle session for each key, so that calls made one after another
// find the state that earlier ones left on the server.
type pool struct {
	mu     sync.Mutex
	idle   map[string]idleSession
	closed bool
}

type idleSession struct {
	*session
	expiry *time.Timer
}

func newPool() *pool { return &pool{idle: map[string]idleSession{}} }

// take returns nil if there is none.
func (p *pool) take(key string) *session {
	p.mu.Lock()
	defer p.mu.Unlock()
	kept, found := p.idle[key]
	if found {
		kept.expiry.Stop()
		delete(p.idle, key)
	}
	return kept.session
}

func (p *pool) put(key string, s *session) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if _, taken := p.idle[key]; taken || p.closed || len(p.idle) >= maxIdle {
		go s.close()
		return
	}
	p.idle[key] = idleSession{session: s, expiry: time.AfterFunc(idleFor, func() {
		if expired := p.take(key); expired != nil {
			expired.close()
		}
	})}
}

func (p *pool) close() {
	p.mu.Lock()
	idle := p.idle
	p.idle, p.closed = nil, true
	p.mu.Unlock()
	var closing sync.WaitGroup
	for _, kept := range idle {
		kept.expiry.Stop()
		closing.Go(kept.close)
	}
	closing.Wait()
}
