package identity_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var org = identity.Org{ID: owner.OrgID, Name: "Acme", Slug: "acme", CreatedAt: yesterday}

func TestCreateOrg(t *testing.T) {
	in := identity.CreateOrg{Name: " Acme Labs "}
	withSlug := func(slug identity.Slug) identity.Org {
		return identity.Org{ID: firstID, Name: "Acme Labs", Slug: slug, CreatedAt: now}
	}

	t.Run("makes the operator its owner, and audits that in the new org", func(t *testing.T) {
		f, actor := newFixture(t), withScopes(viewer, core.ScopeInstanceAdmin)
		founder := inOrg(actor, firstID)
		wantOwner := rowOf(founder)
		wantOwner.Role, wantOwner.CreatedAt = core.RoleOwner, now
		gomock.InOrder(f.orgs.EXPECT().Create(anyCtx, withSlug("acme-labs")), f.members.EXPECT().Create(anyCtx, wantOwner))

		got, err := f.orgService().Create(t.Context(), actor, in)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, withSlug("acme-labs"))
		f.WantAudit(
			servicetest.Entry(founder, core.ActionCreate, "org", firstID, servicetest.Added("name", `"Acme Labs"`), servicetest.Added("slug", `"acme-labs"`)),
			servicetest.Entry(founder, core.ActionCreate, "member", actor.UserID,
				servicetest.Added("name", quoted(actor.Name)), servicetest.Added("email", quoted(actor.Email)), servicetest.Added("role", `"owner"`)),
		)
	})

	t.Run("takes the first slug that is free", func(t *testing.T) {
		f := newFixture(t)
		gomock.InOrder(
			f.orgs.EXPECT().Create(anyCtx, withSlug("acme-labs")).Return(identity.ErrSlugTaken),
			f.orgs.EXPECT().Create(anyCtx, withSlug("acme-labs-2")).Return(identity.ErrSlugTaken),
			f.orgs.EXPECT().Create(anyCtx, withSlug("acme-labs-3")),
			f.members.EXPECT().Create(anyCtx, gomock.Any()),
		)

		got, err := f.orgService().Create(t.Context(), operator, in)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.Slug, "acme-labs-3")
	})

	t.Run("gives up when every slug is taken", func(t *testing.T) {
		f := newFixture(t)
		f.orgs.EXPECT().Create(anyCtx, gomock.Any()).Return(identity.ErrSlugTaken).Times(10_000)

		f.WantFailure(errOf(f.orgService().Create(t.Context(), operator, in)), identity.ErrSlugTaken)
	})

	t.Run("tries no other slug after another failure", func(t *testing.T) {
		f := newFixture(t)
		f.orgs.EXPECT().Create(anyCtx, gomock.Any()).Return(errDisk).Times(1)

		f.WantFailure(errOf(f.orgService().Create(t.Context(), operator, in)), core.ErrInternal)
	})

	t.Run("refuses a name that is too long", func(t *testing.T) {
		f := newFixture(t)

		_, err := f.orgService().Create(t.Context(), operator, identity.CreateOrg{Name: strings.Repeat("a", 201)})

		f.WantFailure(err, core.ErrInvalidContent, "name")
	})

	t.Run("refuses an actor who is no person", func(t *testing.T) {
		f := newFixture(t)

		f.WantFailure(errOf(f.orgService().Create(t.Context(), system, in)), identity.ErrAccountNotFound)
	})
}

func TestGetOrg(t *testing.T) {
	f := newFixture(t)
	f.orgs.EXPECT().Get(anyCtx, viewer.OrgID).Return(org, nil)

	got, err := f.orgService().Get(t.Context(), viewer)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, org)
}

func TestUpdateOrg(t *testing.T) {
	rename := identity.UpdateOrg{Name: core.Set("Apex")}
	lockOrg := func(f *fixture) *gomock.Call { return f.orgs.EXPECT().GetForUpdate(anyCtx, org.ID).Return(org, nil) }

	t.Run("renames it and keeps its slug", func(t *testing.T) {
		f := newFixture(t)
		want := org
		want.Name = "Apex"
		lockOrg(f)
		f.orgs.EXPECT().Update(anyCtx, want)

		got, err := f.orgService().Update(t.Context(), owner, rename)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(owner, core.ActionUpdate, "org", org.ID, servicetest.Changed("name", `"Acme"`, `"Apex"`)))
	})

	t.Run("leaves no trace when nothing changes", func(t *testing.T) {
		f := newFixture(t)
		lockOrg(f)

		got, err := f.orgService().Update(t.Context(), owner, identity.UpdateOrg{})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, org)
		f.WantAudit()
	})

	t.Run("refuses to clear the name", func(t *testing.T) {
		f := newFixture(t)
		lockOrg(f)

		f.WantFailure(errOf(f.orgService().Update(t.Context(), owner, identity.UpdateOrg{Name: core.Set("")})), core.ErrInvalidContent, "name")
	})

	t.Run("fails with the repository", func(t *testing.T) {
		f := newFixture(t)
		lockOrg(f).Return(identity.Org{}, errDisk)

		f.WantFailure(errOf(f.orgService().Update(t.Context(), owner, rename)), core.ErrInternal)
	})
}
