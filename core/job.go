package core

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// JobKind names a kind of job. Queued jobs outlive a release, so it never changes.
type JobKind string

// Job is work to be done after a transaction has committed, and only if it has.
// It is tried until it succeeds, so doing it twice must be harmless.
type Job struct {
	Kind  JobKind
	OrgID OrgID
	// Payload is stored outside row-level security: it holds IDs, never content.
	Payload json.RawMessage
	// NotBefore is zero for a job that is due at once.
	NotBefore time.Time
}

// JobHandler does the jobs of one kind.
type JobHandler struct {
	Kind JobKind
	Run  func(ctx context.Context, job Job) error
}

// JobType ties a kind of job to the type P of its payload, which must survive JSON.
type JobType[P any] struct{ kind JobKind }

// NewJobType declares a kind of job.
func NewJobType[P any](kind JobKind) JobType[P] { return JobType[P]{kind: kind} }

// Enqueue commits a job with the transaction.
func (t JobType[P]) Enqueue(w *Work, payload P) { t.EnqueueAt(w, time.Time{}, payload) }

// EnqueueAt commits with the transaction a job that waits until a given time.
func (t JobType[P]) EnqueueAt(w *Work, notBefore time.Time, payload P) {
	encoded, err := json.Marshal(payload)
	if err != nil {
		w.unit.failure = fmt.Errorf("encode the job %s: %w", t.kind, err)
		return
	}
	w.unit.jobs = append(w.unit.jobs, Job{Kind: t.kind, OrgID: w.unit.org, Payload: encoded, NotBefore: notBefore})
}

// Handler returns a handler that calls a use case as the system, in the job's org.
func (t JobType[P]) Handler(useCase func(context.Context, ActorContext, P) error) JobHandler {
	return JobHandler{Kind: t.kind, Run: func(ctx context.Context, job Job) error {
		var payload P
		if err := json.Unmarshal(job.Payload, &payload); err != nil {
			return fmt.Errorf("decode the job %s: %w", t.kind, err)
		}
		return useCase(ctx, SystemActor(job.OrgID), payload)
	}}
}
