package tracker_test

import (
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestCreateProject(t *testing.T) {
	t.Run("stores and audits it", func(t *testing.T) {
		f := newFixture(t)
		want := tracker.Project{
			ID: firstID, OrgID: member.OrgID, Key: "WEB2", Name: "Web", Description: "The site\n", Repository: "web",
			Version: 1, CreatedAt: now, UpdatedAt: now,
		}
		f.projects.EXPECT().Create(anyCtx, want)

		got, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{
			OrgID: member.OrgID, Key: " web2 ", Name: " Web ", Description: "The site\n", Repository: " web ",
		})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(member, core.ActionCreate, "project", firstID,
			servicetest.Added("key", `"WEB2"`), servicetest.Added("name", `"Web"`), servicetest.Added("description", `"The site\n"`), servicetest.Added("repository", `"web"`),
		).InProject(firstID))
	})

	t.Run("takes every field at its longest", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Create(anyCtx, gomock.Any())

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{
			Key: "ABCDEFGHIJ", Name: strings.Repeat("é", 200), Description: strings.Repeat("é", 10_000), Repository: strings.Repeat("é", 100),
		})

		servicetest.WantSuccess(t, err)
	})

	t.Run("refuses text that is too long", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{
			Key: "WEB", Name: strings.Repeat("a", 201), Description: strings.Repeat("a", 10_001), Repository: strings.Repeat("a", 101),
		})

		f.WantFailure(err, core.ErrInvalidContent, "name", "description", "repository")
	})

	for _, key := range []tracker.ProjectKey{"", "2WEB", "WEB-2", "WEB 2", "WÉB", "ABCDEFGHIJK", "WEB\x00"} {
		t.Run("refuses the key "+string(key), func(t *testing.T) {
			f := newFixture(t)

			_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{Key: key, Name: "Web"})

			f.WantFailure(err, core.ErrInvalidInput, "key")
		})
	}

	t.Run("refuses another org", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{OrgID: "another", Key: "WEB", Name: "Web"})

		f.WantFailure(err, core.ErrOrgMismatch, "org_id")
	})

	t.Run("refuses a key that is taken", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Create(anyCtx, gomock.Any()).Return(tracker.ErrProjectKeyTaken)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{Key: "APP", Name: "App"})

		f.WantFailure(err, tracker.ErrProjectKeyTaken)
	})
}

func TestGetAndConfirmProject(t *testing.T) {
	actor := limitedTo(viewer, project.ID)

	t.Run("find one within reach", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Get(anyCtx, actor.Reach(), project.ID).Return(project, nil).Times(2)

		got, err := f.projectService().Get(t.Context(), actor, project.ID)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, project)
		servicetest.WantSuccess(t, f.projectService().Confirm(t.Context(), actor, project.ID))
	})

	t.Run("find no other", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Get(anyCtx, actor.Reach(), core.ProjectID("other")).Return(tracker.Project{}, tracker.ErrProjectNotFound).Times(2)

		_, err := f.projectService().Get(t.Context(), actor, "other")

		f.WantFailure(err, tracker.ErrProjectNotFound)
		f.WantFailure(f.projectService().Confirm(t.Context(), actor, "other"), tracker.ErrProjectNotFound)
	})
}

func TestListProjects(t *testing.T) {
	f, actor := newFixture(t), limitedTo(viewer, project.ID, firstID)

	servicetest.WantPaging(f.Fixture, project, tracker.Project{ID: firstID}, core.ID(project.ID),
		func(window core.Window, rows []tracker.Project) {
			f.projects.EXPECT().List(anyCtx, actor.Reach(), window).Return(rows, nil)
		},
		func(page core.PageRequest) (core.Page[tracker.Project], error) {
			return f.projectService().List(t.Context(), actor, page)
		})
}

func (f *fixture) lockProject(actor core.ActorContext) *gomock.Call {
	return f.projects.EXPECT().GetForUpdate(anyCtx, actor.Reach(), project.ID).Return(project, nil)
}

func TestUpdateProject(t *testing.T) {
	t.Run("changes the fields that are set and raises the version", func(t *testing.T) {
		f := newFixture(t)
		want := project
		want.Name, want.Description, want.Repository, want.Version, want.UpdatedAt = "Mobile", "", "app", 4, now
		f.lockProject(member)
		f.projects.EXPECT().Update(anyCtx, want)

		got, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{
			ID: project.ID, Version: core.Set(project.Version), Name: core.Set("Mobile"), Description: core.Set(""), Repository: core.Set("app"),
		})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(member, core.ActionUpdate, "project", project.ID,
			servicetest.Changed("name", `"App"`, `"Mobile"`), servicetest.Removed("description", `"The app"`), servicetest.Added("repository", `"app"`),
		).InProject(project.ID))
	})

	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		got, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set(" App ")})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, project)
		f.WantAudit()
	})

	t.Run("refuses a stale version", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Version: core.Set(project.Version - 1)})

		f.WantFailure(err, core.ErrVersionConflict, "version")
	})

	t.Run("refuses to clear the name", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set("")})

		f.WantFailure(err, core.ErrInvalidContent, "name")
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member).Return(tracker.Project{}, tracker.ErrProjectNotFound)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID})

		f.WantFailure(err, tracker.ErrProjectNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)
		f.projects.EXPECT().Update(anyCtx, gomock.Any()).Return(errDisk)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set("Mobile")})

		f.WantFailure(err, core.ErrInternal)
	})
}

func TestDeleteProject(t *testing.T) {
	t.Run("audits what it was", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin)
		f.projects.EXPECT().Delete(anyCtx, project)

		servicetest.WantSuccess(t, f.projectService().Delete(t.Context(), admin, project.ID))

		f.WantAudit(servicetest.Entry(admin, core.ActionDelete, "project", project.ID,
			servicetest.Removed("key", `"APP"`), servicetest.Removed("name", `"App"`), servicetest.Removed("description", `"The app"`),
		).InProject(project.ID))
		f.wantDiscard(time.Time{}, tracker.DiscardBlobs{ProjectID: project.ID})
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin).Return(tracker.Project{}, tracker.ErrProjectNotFound)

		f.WantFailure(f.projectService().Delete(t.Context(), admin, project.ID), tracker.ErrProjectNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin)
		f.projects.EXPECT().Delete(anyCtx, project).Return(errDisk)

		f.WantFailure(f.projectService().Delete(t.Context(), admin, project.ID), core.ErrInternal)
	})
}

func TestFindProjectTakesAKeyOrAnID(t *testing.T) {
	f := newFixture(t)
	f.projects.EXPECT().GetByKey(anyCtx, viewer.Reach(), project.Key).Return(project, nil)
	f.projects.EXPECT().Get(anyCtx, viewer.Reach(), project.ID).Return(project, nil)

	for _, name := range []string{" app ", string(project.ID)} {
		found, err := f.projectService().Find(t.Context(), viewer, name)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, found, project)
	}
}
