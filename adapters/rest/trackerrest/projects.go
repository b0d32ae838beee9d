package trackerrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Projects is the service behind the project routes.
type Projects interface {
	Create(ctx context.Context, actor core.ActorContext, in tracker.CreateProject) (tracker.Project, error)
	Get(ctx context.Context, actor core.ActorContext, id core.ProjectID) (tracker.Project, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[tracker.Project], error)
	Update(ctx context.Context, actor core.ActorContext, in tracker.UpdateProject) (tracker.Project, error)
	Delete(ctx context.Context, actor core.ActorContext, id core.ProjectID) error
}

type projectHandlers struct{ projects Projects }

func (h projectHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Projects"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/projects", Status: http.StatusCreated,
		Op: tracker.OpCreateProject, Summary: "Create a project",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/projects",
		Op: tracker.OpListProjects, Summary: "List projects, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/projects/{id}",
		Op: tracker.OpGetProject, Summary: "Read a project",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/projects/{id}",
		Op: tracker.OpUpdateProject, Summary: "Change a project",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/projects/{id}",
		Op: tracker.OpDeleteProject, Summary: "Delete a project and all that is in it",
	}, h.delete)
}

type projectPath struct {
	ID core.ProjectID `path:"id"`
}

type createProject struct {
	OrgID       core.OrgID         `json:"org_id,omitempty" doc:"If given, it must be your own org."`
	Key         tracker.ProjectKey `json:"key" example:"APP" doc:"The prefix of its ticket keys. It never changes."`
	Name        string             `json:"name" example:"The app"`
	Description string             `json:"description,omitempty"`
	Repository  string             `json:"repository,omitempty"`
}

type updateProject struct {
	Version     *core.Version       `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name        route.Patch[string] `json:"name,omitzero" example:"The new app"`
	Description route.Patch[string] `json:"description,omitzero" nullable:"true"`
	Repository  route.Patch[string] `json:"repository,omitzero" nullable:"true"`
}

type project struct {
	ID          core.ProjectID     `json:"id"`
	OrgID       core.OrgID         `json:"org_id"`
	Key         tracker.ProjectKey `json:"key"`
	Name        string             `json:"name"`
	Description string             `json:"description"`
	Repository  *string            `json:"repository"`
	Version     core.Version       `json:"version"`
	CreatedAt   time.Time          `json:"created_at"`
	UpdatedAt   time.Time          `json:"updated_at"`
}

func showProject(p tracker.Project) project {
	return project{
		ID:          p.ID,
		OrgID:       p.OrgID,
		Key:         p.Key,
		Name:        p.Name,
		Description: p.Description,
		Repository:  route.Nullable(p.Repository),
		Version:     p.Version,
		CreatedAt:   p.CreatedAt,
		UpdatedAt:   p.UpdatedAt,
	}
}

func (h projectHandlers) create(ctx context.Context, r route.Request[route.None, createProject]) (project, error) {
	created, err := h.projects.Create(ctx, r.Actor, tracker.CreateProject{
		OrgID:       r.Body.OrgID,
		Key:         r.Body.Key,
		Name:        r.Body.Name,
		Description: r.Body.Description,
		Repository:  r.Body.Repository,
	})
	return showProject(created), err
}

func (h projectHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[project], error) {
	page, err := h.projects.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showProject), err
}

func (h projectHandlers) get(ctx context.Context, r route.Request[projectPath, route.None]) (project, error) {
	found, err := h.projects.Get(ctx, r.Actor, r.Params.ID)
	return showProject(found), err
}

func (h projectHandlers) update(ctx context.Context, r route.Request[projectPath, updateProject]) (project, error) {
	updated, err := h.projects.Update(ctx, r.Actor, tracker.UpdateProject{
		ID:          r.Params.ID,
		Version:     core.Given(r.Body.Version),
		Name:        r.Body.Name.Optional(),
		Description: r.Body.Description.Optional(),
		Repository:  r.Body.Repository.Optional(),
	})
	return showProject(updated), err
}

func (h projectHandlers) delete(ctx context.Context, r route.Request[projectPath, route.None]) (route.None, error) {
	return route.None{}, h.projects.Delete(ctx, r.Actor, r.Params.ID)
}
