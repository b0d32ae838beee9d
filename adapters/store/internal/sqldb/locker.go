package sqldb

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/guildhall-hq/guildhall/core"
)

// maxHeldLocks leaves most of PostgreSQL's pool for the work that holders of locks do.
const maxHeldLocks = postgresPoolSize / 3

// locker queues a process's callers in memory, so that each key costs at most one connection.
type locker struct {
	db   *DB
	held *semaphore.Weighted

	mu     sync.Mutex
	queues map[string]*lockQueue
}

type lockQueue struct {
	turn    *semaphore.Weighted
	callers int
}

// NewLocker returns a lock by key: in this process for SQLite, and across nodes for PostgreSQL.
func NewLocker(db *DB) core.Locker {
	return &locker{db: db, held: semaphore.NewWeighted(maxHeldLocks), queues: map[string]*lockQueue{}}
}

func (l *locker) WithLock(ctx context.Context, key string, fn func(context.Context) error) error {
	if _, open := transactionIn(ctx); open {
		return errors.New("a lock by key cannot be taken inside a transaction")
	}
	queue := l.join(key)
	defer l.leave(key, queue)
	if err := queue.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer queue.turn.Release(1)
	postgres, shared := l.db.engine.(postgresEngine)
	if !shared {
		return fn(ctx)
	}
	if err := l.held.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.held.Release(1)
	var outcome error
	err := postgres.withLock(ctx, "key "+key, func() error {
		outcome = fn(ctx)
		return nil
	})
	return cmp.Or(translate(err), outcome)
}

func (l *locker) join(key string) *lockQueue {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.queues[key] == nil {
		l.queues[key] = &lockQueue{turn: semaphore.NewWeighted(1)}
	}
	l.queues[key].callers++
	return l.queues[key]
}

func (l *locker) leave(key string, queue *lockQueue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if queue.callers--; queue.callers == 0 {
		delete(l.queues, key)
	}
}
