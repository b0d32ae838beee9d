package tracker_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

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

		wantSuccess(t, err)
		wantEqual(t, got, want)
		f.wantAudit(entry(member, core.ActionCreate, "project", firstID,
			added("key", `"WEB2"`), added("name", `"Web"`), added("description", `"The site\n"`), added("repository", `"web"`),
		).InProject(firstID))
	})

	t.Run("takes every field at its longest", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Create(anyCtx, gomock.Any())

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{
			Key: "ABCDEFGHIJ", Name: strings.Repeat("é", 200), Description: strings.Repeat("é", 10_000), Repository: strings.Repeat("é", 100),
		})

		wantSuccess(t, err)
	})

	t.Run("refuses text that is too long", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{
			Key: "WEB", Name: strings.Repeat("a", 201), Description: strings.Repeat("a", 10_001), Repository: strings.Repeat("a", 101),
		})

		f.wantFailure(err, core.ErrInvalidContent, "name", "description", "repository")
	})

	for _, key := range []tracker.ProjectKey{"", "2WEB", "WEB-2", "WEB 2", "WÉB", "ABCDEFGHIJK", "WEB\x00"} {
		t.Run("refuses the key "+string(key), func(t *testing.T) {
			f := newFixture(t)

			_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{Key: key, Name: "Web"})

			f.wantFailure(err, core.ErrInvalidInput, "key")
		})
	}

	t.Run("refuses another org", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{OrgID: "another", Key: "WEB", Name: "Web"})

		f.wantFailure(err, core.ErrOrgMismatch, "org_id")
	})

	t.Run("refuses a key that is taken", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Create(anyCtx, gomock.Any()).Return(tracker.ErrProjectKeyTaken)

		_, err := f.projectService().Create(t.Context(), member, tracker.CreateProject{Key: "APP", Name: "App"})

		f.wantFailure(err, tracker.ErrProjectKeyTaken)
	})
}

func TestGetAndConfirmProject(t *testing.T) {
	actor := limitedTo(viewer, project.ID)

	t.Run("find one within reach", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Get(anyCtx, actor.Reach(), project.ID).Return(project, nil).Times(2)

		got, err := f.projectService().Get(t.Context(), actor, project.ID)

		wantSuccess(t, err)
		wantEqual(t, got, project)
		wantSuccess(t, f.projectService().Confirm(t.Context(), actor, project.ID))
	})

	t.Run("find no other", func(t *testing.T) {
		f := newFixture(t)
		f.projects.EXPECT().Get(anyCtx, actor.Reach(), core.ProjectID("other")).Return(tracker.Project{}, tracker.ErrProjectNotFound).Times(2)

		_, err := f.projectService().Get(t.Context(), actor, "other")

		f.wantFailure(err, tracker.ErrProjectNotFound)
		f.wantFailure(f.projectService().Confirm(t.Context(), actor, "other"), tracker.ErrProjectNotFound)
	})
}

func TestListProjects(t *testing.T) {
	f, actor := newFixture(t), limitedTo(viewer, project.ID, firstID)

	wantPaging(f, project, tracker.Project{ID: firstID}, core.ID(project.ID),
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

		wantSuccess(t, err)
		wantEqual(t, got, want)
		f.wantAudit(entry(member, core.ActionUpdate, "project", project.ID,
			changed("name", `"App"`, `"Mobile"`), removed("description", `"The app"`), added("repository", `"app"`),
		).InProject(project.ID))
	})

	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		got, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set(" App ")})

		wantSuccess(t, err)
		wantEqual(t, got, project)
		f.wantAudit()
	})

	t.Run("refuses a stale version", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Version: core.Set(project.Version - 1)})

		f.wantFailure(err, core.ErrVersionConflict, "version")
	})

	t.Run("refuses to clear the name", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set("")})

		f.wantFailure(err, core.ErrInvalidContent, "name")
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member).Return(tracker.Project{}, tracker.ErrProjectNotFound)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID})

		f.wantFailure(err, tracker.ErrProjectNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(member)
		f.projects.EXPECT().Update(anyCtx, gomock.Any()).Return(errDisk)

		_, err := f.projectService().Update(t.Context(), member, tracker.UpdateProject{ID: project.ID, Name: core.Set("Mobile")})

		f.wantFailure(err, core.ErrInternal)
	})
}

func TestDeleteProject(t *testing.T) {
	t.Run("audits what it was", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin)
		f.projects.EXPECT().Delete(anyCtx, project)

		wantSuccess(t, f.projectService().Delete(t.Context(), admin, project.ID))

		f.wantAudit(entry(admin, core.ActionDelete, "project", project.ID,
			removed("key", `"APP"`), removed("name", `"App"`), removed("description", `"The app"`),
		).InProject(project.ID))
	})

	t.Run("fails for one that is not found", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin).Return(tracker.Project{}, tracker.ErrProjectNotFound)

		f.wantFailure(f.projectService().Delete(t.Context(), admin, project.ID), tracker.ErrProjectNotFound)
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		f.lockProject(admin)
		f.projects.EXPECT().Delete(anyCtx, project).Return(errDisk)

		f.wantFailure(f.projectService().Delete(t.Context(), admin, project.ID), core.ErrInternal)
	})
}
