package sqldb

import (
	"context"
	"errors"
)

// backlog is the work that the writes of one SQLite transaction have put off.
type backlog []func() error

func (b *backlog) run() error {
	due := *b
	*b = nil
	for _, work := range due {
		if err := work(); err != nil {
			return err
		}
	}
	return nil
}

// Postpone does part of a write on SQLite at the end of its transaction. It is for the
// search index, which writes out all that it has buffered at each savepoint. The work is
// dropped if the write is undone. Writes in between see none of it, unless they [CatchUp].
func Postpone(ctx context.Context, work func() error) error {
	tx, _ := transactionIn(ctx)
	if tx.backlog == nil {
		return errors.New("only a write on SQLite can postpone work")
	}
	*tx.backlog = append(*tx.backlog, work)
	return nil
}

// CatchUp does now what has been postponed in the transaction.
func CatchUp(ctx context.Context) error {
	if tx, _ := transactionIn(ctx); tx.backlog != nil {
		return tx.backlog.run()
	}
	return nil
}
