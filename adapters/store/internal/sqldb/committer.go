package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// maxBatchAge bounds how long a finished write waits for others to join it.
const maxBatchAge = 20 * time.Millisecond

// committer runs SQLite's writes one at a time and commits those that are waiting
// together, so that they share one sync to disk. Each has its own savepoint, so
// one's failure undoes no other, and none is answered before the commit.
type committer struct {
	writer   *sql.DB
	queue    chan *pendingWrite
	stopping chan struct{}
	stop     func()
}

type pendingWrite struct {
	run  func(transaction) error
	err  error
	done chan struct{}
}

func startCommitter(writer *sql.DB) *committer {
	c := &committer{writer: writer, queue: make(chan *pendingWrite), stopping: make(chan struct{})}
	var running sync.WaitGroup
	c.stop = sync.OnceFunc(func() {
		close(c.stopping)
		running.Wait()
	})
	running.Go(func() {
		for {
			select {
			case first := <-c.queue:
				c.commitBatch(first)
			case <-c.stopping:
				return
			}
		}
	})
	return c
}

// submit can be cancelled only while it waits its turn. After that the caller
// must learn whether the write was committed.
func (c *committer) submit(ctx context.Context, run func(transaction) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	write := &pendingWrite{run: run, done: make(chan struct{})}
	select {
	case c.queue <- write:
		<-write.done
		return write.err
	case <-ctx.Done():
		return ctx.Err()
	case <-c.stopping:
		return core.ErrDatabaseUnavailable.WithCause(errors.New("the database is closed"))
	}
}

func (c *committer) commitBatch(first *pendingWrite) {
	batch, err := c.runBatch(first)
	for _, write := range batch {
		if err != nil {
			write.err = err
		}
		close(write.done)
	}
}

// runBatch returns the writes it took, and an error if none of them was committed.
func (c *committer) runBatch(first *pendingWrite) ([]*pendingWrite, error) {
	batch := []*pendingWrite{first}
	begun, err := c.writer.BeginTx(context.Background(), nil)
	if err != nil {
		return batch, err
	}
	tx, began := transaction{Tx: begun, backlog: new(backlog)}, time.Now()
	for err = first.runUnderSavepoint(tx); err == nil && time.Since(began) < maxBatchAge; {
		next := c.waiting()
		if next == nil {
			break
		}
		batch, err = append(batch, next), next.runUnderSavepoint(tx)
	}
	if err == nil {
		err = tx.backlog.run()
	}
	if err != nil {
		return batch, errors.Join(err, tx.Rollback())
	}
	return batch, tx.Commit()
}

func (c *committer) waiting() *pendingWrite {
	select {
	case next := <-c.queue:
		return next
	default:
		return nil
	}
}

// runUnderSavepoint fails only when the whole transaction is lost, as on a full disk.
func (w *pendingWrite) runUnderSavepoint(tx transaction) error {
	ctx, postponed := context.Background(), *tx.backlog
	if _, err := tx.ExecContext(ctx, "SAVEPOINT write"); err != nil {
		return err
	}
	if w.err = w.runRecovering(tx); w.err != nil {
		*tx.backlog = postponed
		if _, err := tx.ExecContext(ctx, "ROLLBACK TO write"); err != nil {
			// The text only: one caller's error must not become the others'.
			return core.ErrDatabaseUnavailable.WithCause(fmt.Errorf("%w, after %s", err, w.err.Error()))
		}
	}
	_, err := tx.ExecContext(ctx, "RELEASE write")
	return err
}

// runRecovering keeps one caller's panic from ending the goroutine that serves all.
func (w *pendingWrite) runRecovering(tx transaction) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic in a write: %v\n%s", value, debug.Stack())
		}
	}()
	return w.run(tx)
}
