// Package jobs runs background work on River, in the same database as all else.
// The worker does the jobs that changes enqueue. The controller does periodic
// tasks, and wakes the jobs that are waiting for their time or for a retry.
package jobs

import (
	"context"
	"database/sql"
	"encoding/json"
	"log/slog"

	"github.com/riverqueue/river"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core"
)

// envelope is every core.Job to River. With one kind there, a node that meets a
// job it does not know leaves it for a newer node to retry, rather than discard it.
type envelope struct {
	Job     core.JobKind    `json:"job"`
	OrgID   core.OrgID      `json:"org_id"`
	Payload json.RawMessage `json:"payload"`
}

func (envelope) Kind() string { return "job" }

type queue struct {
	db     *store.DB
	client *river.Client[*sql.Tx]
}

// NewQueue returns the queue through which the Runner commits jobs with a change.
func NewQueue(db *store.DB, logger *slog.Logger) (core.JobQueue, error) {
	client, err := river.NewClient(store.JobDriver(db), &river.Config{Logger: troubleOnly(logger)})
	return queue{db: db, client: client}, err
}

func (q queue) Enqueue(ctx context.Context, jobs []core.Job) error {
	ctx, tx, err := store.Transaction(ctx, q.db)
	if err != nil {
		return err
	}
	params := make([]river.InsertManyParams, len(jobs))
	for i, job := range jobs {
		params[i] = river.InsertManyParams{
			Args:       envelope{Job: job.Kind, OrgID: job.OrgID, Payload: job.Payload},
			InsertOpts: &river.InsertOpts{ScheduledAt: job.NotBefore},
		}
	}
	_, err = q.client.InsertManyTx(ctx, tx, params)
	return err
}
