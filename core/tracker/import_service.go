package tracker

import (
	"context"
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// ImportService brings in tickets and time from files. An import is checked whole,
// staged out of sight, and only then accepted and audited. If its process dies before
// that, [ImportService.Sweep] drops it; if after, it finishes it.
type ImportService[I ImportRepository, T TicketRepository, P ProjectRepository] struct {
	imports  I
	tickets  T
	projects P
	deps     ImportDeps
	turns    orgTurns
}

// ImportDeps is what an [ImportService] needs besides its repositories.
type ImportDeps struct {
	Runner  *core.Runner
	Reader  RecordReader
	Roster  Roster
	Graph   TicketGraph
	Orphans ImportFinder
	IDs     core.IDSource
}

// NewImportService returns an ImportService.
func NewImportService[I ImportRepository, T TicketRepository, P ProjectRepository](imports I, tickets T, projects P, deps ImportDeps) *ImportService[I, T, P] {
	return &ImportService[I, T, P]{imports: imports, tickets: tickets, projects: projects, deps: deps}
}

// Import stores all of a file in a project, or none of it; do not call it inside a
// write. Admins may. It fails with [ErrProjectNotFound], [ErrInvalidImport],
// [ErrAmbiguousDate], [ErrDependencyCycle], [ErrImportTooLarge], [ErrImportInProgress],
// [core.ErrInvalidInput] or the content's own error.
func (s *ImportService[I, T, P]) Import(ctx context.Context, actor core.ActorContext, in ImportFile) (ImportReport, error) {
	project, err := core.Read(ctx, s.deps.Runner, actor, OpImport, func(ctx context.Context) (Project, error) {
		return s.projects.Get(ctx, actor.Reach(), in.ProjectID)
	})
	if err != nil {
		return ImportReport{}, err
	}
	done, err := s.turns.take(ctx, actor.OrgID)
	if err != nil {
		return ImportReport{}, core.AsServiceError(err)
	}
	defer done()
	file, err := s.deps.Reader.Read(in.Content, in.ReadOptions)
	if err != nil {
		return ImportReport{}, core.AsServiceError(err)
	}
	if in.DryRun {
		plan, err := s.plan(ctx, actor, project, file)
		if err != nil {
			return ImportReport{}, err
		}
		plan.number(plan.held.LastNumber)
		return plan.finalReport(), nil
	}
	job, err := core.Write(ctx, s.deps.Runner, actor, OpImport.Bookkeeping(), func(ctx context.Context, w *core.Work) (Import, error) {
		job := Import{ID: w.NewID(), OrgID: actor.OrgID, ProjectID: project.ID, TouchedAt: w.Now()}
		return job, s.imports.Create(ctx, job)
	})
	if err != nil {
		return ImportReport{}, err
	}
	report, refusal := s.stage(ctx, actor, job, project, file)
	switch err := s.settle(context.WithoutCancel(ctx), actor, job); {
	case refusal != nil:
		return ImportReport{}, refusal
	case err != nil:
		return ImportReport{}, core.AsServiceError(err).WithMessage("the file was accepted, but storing it was interrupted; the rest will be stored shortly")
	}
	return report, nil
}

// Progress returns the import that is under way in a project, or the zero Import.
// Admins may. It fails with [ErrProjectNotFound].
func (s *ImportService[I, T, P]) Progress(ctx context.Context, actor core.ActorContext, project core.ProjectID) (Import, error) {
	return core.Read(ctx, s.deps.Runner, actor, OpGetImportProgress, func(ctx context.Context) (Import, error) {
		job, err := s.imports.Get(ctx, actor.Reach(), project)
		if errors.Is(err, ErrImportNotFound) {
			_, err = s.projects.Get(ctx, actor.Reach(), project)
		}
		return job, err
	})
}

// SweepDue reports whether [ImportService.Sweep] has anything to do. Only the operator may.
func (s *ImportService[I, T, P]) SweepDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	orphans, err := s.orphans(ctx, actor)
	return len(orphans) > 0, err
}

// Sweep finishes or drops the imports, of every org, whose process has died. Only the operator may.
func (s *ImportService[I, T, P]) Sweep(ctx context.Context, actor core.ActorContext) error {
	orphans, err := s.orphans(ctx, actor)
	for _, job := range orphans {
		err = errors.Join(err, s.settle(ctx, core.SystemActor(job.OrgID), job))
	}
	if err != nil {
		return core.AsServiceError(err)
	}
	return nil
}

func (s *ImportService[I, T, P]) orphans(ctx context.Context, actor core.ActorContext) ([]Import, error) {
	return core.Read(ctx, s.deps.Runner, actor, opSweepImports, func(ctx context.Context) ([]Import, error) {
		now := s.deps.Runner.Now()
		idle, err := s.deps.Orphans.FindUntouchedSince(ctx, now.Add(-resumeAfter))
		return slices.DeleteFunc(idle, func(job Import) bool { return !job.isOrphan(now) }), err
	})
}

func (s *ImportService[I, T, P]) plan(ctx context.Context, actor core.ActorContext, project Project, file RecordFile) (*importPlan, error) {
	plan, err := core.Read(ctx, s.deps.Runner, actor, OpImport, func(ctx context.Context) (*importPlan, error) {
		roster, err := s.deps.Roster.List(ctx, actor)
		if err != nil {
			return nil, err
		}
		held, err := s.imports.Holdings(ctx, project)
		return &importPlan{
			actor: actor, project: project, file: file, held: held,
			people: newPeople(actor, roster, file.Format), ids: s.deps.IDs, now: s.deps.Runner.Now(),
		}, err
	})
	if err != nil {
		return nil, err
	}
	return plan, plan.check()
}

// stage checks the file, takes its numbers, stages its batches and accepts it.
func (s *ImportService[I, T, P]) stage(ctx context.Context, actor core.ActorContext, job Import, project Project, file RecordFile) (ImportReport, error) {
	plan, err := s.plan(ctx, actor, project, file)
	if err != nil {
		return ImportReport{}, err
	}
	err = s.advance(ctx, actor, job, func(ctx context.Context, _ *core.Work, _ *Import) error {
		last, err := s.imports.RaiseLastNumber(ctx, project, 0)
		if err == nil {
			_, err = s.imports.RaiseLastNumber(ctx, project, plan.number(last))
		}
		return err
	})
	for batch := range plan.batches() {
		if err != nil {
			break
		}
		err = s.advance(ctx, actor, job, func(ctx context.Context, _ *core.Work, job *Import) error {
			job.Staged += batch.size()
			return s.imports.Stage(ctx, *job, batch)
		})
	}
	report := plan.finalReport()
	if err == nil && report.Created+report.Updated > 0 {
		err = s.advance(ctx, actor, job, func(_ context.Context, w *core.Work, job *Import) error {
			job.Accepted = true
			w.Audit(core.RecordAudit(actor, EntityImport, job.ID, core.ActionCreate, core.Diff(nil, report.snapshot())).InProject(project.ID))
			return nil
		})
	}
	if errors.Is(err, ErrImportNotFound) {
		err = core.ErrInterrupted.WithMessage("the import stalled or its project was deleted, and nothing was stored")
	}
	return report, err
}

// settle stores what is left of an accepted import, and removes it whether it was accepted or not.
func (s *ImportService[I, T, P]) settle(ctx context.Context, actor core.ActorContext, job Import) (err error) {
	for err == nil {
		err = s.advance(ctx, actor, job, func(ctx context.Context, w *core.Work, job *Import) error {
			if !job.Accepted || job.Stored >= job.Staged {
				return s.imports.Delete(ctx, *job)
			}
			batch, err := s.imports.Unstage(ctx, *job)
			if err != nil {
				return err
			}
			job.Stored += batch.size()
			return s.store(ctx, w, actor, batch)
		})
	}
	if errors.Is(err, ErrImportNotFound) {
		return nil
	}
	return err
}

// advance takes one step of an import, in a transaction of its own.
func (s *ImportService[I, T, P]) advance(ctx context.Context, actor core.ActorContext, job Import, step func(context.Context, *core.Work, *Import) error) error {
	return core.Do(ctx, s.deps.Runner, actor, OpImport.Bookkeeping(), func(ctx context.Context, w *core.Work) error {
		current, err := s.imports.GetForUpdate(ctx, actor.Reach(), job.ProjectID)
		if err == nil && current.ID != job.ID {
			err = ErrImportNotFound
		}
		if err == nil {
			err = step(ctx, w, &current)
		}
		if err != nil {
			return err
		}
		current.TouchedAt = w.Now()
		return s.imports.Update(ctx, current)
	})
}

func (s *ImportService[I, T, P]) store(ctx context.Context, w *core.Work, actor core.ActorContext, batch ImportBatch) error {
	if len(batch.Revisions) > 0 {
		if err := s.deps.Graph.Lock(ctx, actor.OrgID); err != nil {
			return err
		}
	}
	if err := s.imports.Insert(ctx, actor.OrgID, batch); err != nil {
		return err
	}
	for _, revision := range batch.Revisions {
		if err := s.revise(ctx, w, actor, batch.importer(), revision); err != nil && !errors.Is(err, ErrTicketNotFound) {
			return err
		}
	}
	return nil
}

// revise updates a ticket, unless someone has changed it since the file was checked.
func (s *ImportService[I, T, P]) revise(ctx context.Context, w *core.Work, actor, importer core.ActorContext, revision Imported[Ticket]) error {
	before, err := lockTicket(ctx, w, actor, s.tickets, revision.Entity.ID.Ref())
	if err != nil || before.Version != revision.Entity.Version {
		return err
	}
	after := before.withContentOf(revision.Entity, w.Now())
	after.ParentID, err = newParent(ctx, actor, s.tickets, s.deps.Graph, before, core.Set(revision.Entity.ParentID.Ref()))
	if errors.Is(err, ErrDependencyCycle) || errors.Is(err, ErrTicketNotFound) {
		after.ParentID, err = before.ParentID, nil
	}
	if err == nil {
		revision.Entity, err = saveTicket(ctx, w, importer, s.tickets, before, after)
	}
	if err != nil {
		return err
	}
	return s.imports.MarkRevised(ctx, revision)
}
