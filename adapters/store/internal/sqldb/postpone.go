package sqldb

import "context"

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

// Postpone does part of a write at the end of its transaction, on SQLite, and otherwise
// at once. It is for the search index, which writes out all that it has buffered at each
// savepoint. The work is dropped if the write is undone, and must not depend on what the
// writes in between do, unless they call [CatchUp] first.
func Postpone(ctx context.Context, work func() error) error {
	tx, _ := transactionIn(ctx)
	if tx.backlog == nil {
		return work()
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
