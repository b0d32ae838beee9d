package agentrun

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// The steps that every service takes to change a run.

// saveRun audits what matters of a change to a locked run, and stores all of it.
func saveRun(ctx context.Context, w *core.Work, actor core.ActorContext, runs RunRepository, before, after Run) (Run, error) {
	w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot())))
	return after, runs.Update(ctx, after)
}

// changeRun applies a step to a run, as the system, under its lock.
func changeRun(ctx context.Context, runner *core.Runner, runs RunRepository, ref RunRef, step func(context.Context, *core.Work, Run) (Run, error)) (Run, error) {
	system := core.SystemActor(ref.OrgID)
	return core.Write(ctx, runner, system, opAdvanceRun, func(ctx context.Context, w *core.Work) (Run, error) {
		before, err := runs.GetForUpdate(ctx, system.Reach(), ref.ID)
		if err != nil {
			return Run{}, err
		}
		after, err := step(ctx, w, before)
		if err != nil {
			return Run{}, err
		}
		return saveRun(ctx, w, system, runs, before, after)
	})
}

func readRun(ctx context.Context, runner *core.Runner, actor core.ActorContext, op core.Operation, runs RunRepository, id RunID) (Run, error) {
	return core.Read(ctx, runner, actor, op, func(ctx context.Context) (Run, error) {
		return runs.Get(ctx, actor.Reach(), id)
	})
}
