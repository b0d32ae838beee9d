package tracker

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ProjectService manages projects.
type ProjectService[P ProjectRepository] struct {
	projects P
	runner   *core.Runner
}

// ProjectDeps is what a [ProjectService] needs besides its repository.
type ProjectDeps struct {
	Runner *core.Runner
}

// NewProjectService returns a ProjectService.
func NewProjectService[P ProjectRepository](projects P, deps ProjectDeps) *ProjectService[P] {
	return &ProjectService[P]{projects: projects, runner: deps.Runner}
}

// Create makes a project. Members may, with a credential that reaches all
// projects. It fails with [core.ErrOrgMismatch], [core.ErrInvalidInput],
// [core.ErrInvalidContent] or [ErrProjectKeyTaken].
func (s *ProjectService[P]) Create(ctx context.Context, actor core.ActorContext, in CreateProject) (Project, error) {
	return core.Write(ctx, s.runner, actor, OpCreateProject, func(ctx context.Context, w *core.Work) (Project, error) {
		if err := actor.RequireOrg(in.OrgID); err != nil {
			return Project{}, err
		}
		project, err := newProject(actor, in, w.NewID(), w.Now())
		if err != nil {
			return Project{}, err
		}
		w.Audit(project.audit(actor, core.ActionCreate, core.Diff(nil, project.snapshot())))
		return project, s.projects.Create(ctx, project)
	})
}

// Get returns a project. Viewers may. It fails with [ErrProjectNotFound].
func (s *ProjectService[P]) Get(ctx context.Context, actor core.ActorContext, id core.ProjectID) (Project, error) {
	return core.Read(ctx, s.runner, actor, OpGetProject, func(ctx context.Context) (Project, error) {
		return s.projects.Get(ctx, actor.Reach(), id)
	})
}

// Find returns a project by its key, in any letter case, or by its ID. Viewers
// may. It fails with [ErrProjectNotFound].
func (s *ProjectService[P]) Find(ctx context.Context, actor core.ActorContext, keyOrID string) (Project, error) {
	return core.Read(ctx, s.runner, actor, OpGetProject, func(ctx context.Context) (Project, error) {
		if key, isKey := ProjectKey(keyOrID).normalized(); isKey {
			return s.projects.GetByKey(ctx, actor.Reach(), key)
		}
		return s.projects.Get(ctx, actor.Reach(), core.ProjectID(keyOrID))
	})
}

// Confirm tells another module that a project is within the actor's reach, and
// nothing more, so it needs no scope. It fails with [ErrProjectNotFound].
func (s *ProjectService[P]) Confirm(ctx context.Context, actor core.ActorContext, id core.ProjectID) error {
	_, err := core.Read(ctx, s.runner, actor, opConfirmProject, func(ctx context.Context) (Project, error) {
		return s.projects.Get(ctx, actor.Reach(), id)
	})
	return err
}

// List returns the projects within reach, oldest first. Viewers may. It fails
// with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ProjectService[P]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Project], error) {
	return core.Read(ctx, s.runner, actor, OpListProjects, func(ctx context.Context) (core.Page[Project], error) {
		return core.Paginate(OpListProjects, page, Project.Position, func(window core.Window) ([]Project, error) {
			return s.projects.List(ctx, actor.Reach(), window)
		})
	})
}

// Update changes the fields that are set. Members may. It fails with
// [ErrProjectNotFound], [core.ErrVersionConflict] or [core.ErrInvalidContent].
func (s *ProjectService[P]) Update(ctx context.Context, actor core.ActorContext, in UpdateProject) (Project, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateProject, func(ctx context.Context, w *core.Work) (Project, error) {
		before, err := s.projects.GetForUpdate(ctx, actor.Reach(), in.ID)
		if err != nil {
			return Project{}, err
		}
		after, err := before.updated(in, w.Now())
		if err != nil {
			return Project{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		return after, s.projects.Update(ctx, after)
	})
}

// Delete removes a project and all that is in it. Admins may. It fails with
// [ErrProjectNotFound].
func (s *ProjectService[P]) Delete(ctx context.Context, actor core.ActorContext, id core.ProjectID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteProject, func(ctx context.Context, w *core.Work) error {
		project, err := s.projects.GetForUpdate(ctx, actor.Reach(), id)
		if err != nil {
			return err
		}
		JobDiscardBlobs.Enqueue(w, DiscardBlobs{ProjectID: project.ID})
		w.Audit(project.audit(actor, core.ActionDelete, core.Diff(project.snapshot(), nil)))
		return s.projects.Delete(ctx, project)
	})
}
