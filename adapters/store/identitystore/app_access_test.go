package identitystore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func newAccess() identity.AppAccess {
	return identity.AppAccess{
		AppName: storetest.Prose, ClientID: "notes", RequestedRole: core.RoleAdmin, Scopes: []core.Scope{core.ScopeOrgRead},
		Projects: core.OnlyProjects(storetest.NewID[core.ProjectID]()), Tools: core.Set([]core.ToolName{"web__search"}),
	}
}

func TestAnAccessRequestNeedsNoOrgAndOnlyDraftsAreSwept(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		requests, nowhere := identitystore.NewAccessRequests(f.org.DB), f.org.Neighbour()
		add := func(org storetest.Org, access identity.AppAccess, minute int) identity.AccessRequest {
			r := identity.AccessRequest{
				ID: storetest.NewID[identity.AccessRequestID](), OrgID: org.ID, AppAccess: access, Status: identity.AccessDraft, ExpiresAt: storetest.Time(minute), CreatedAt: storetest.Time(0),
			}
			storetest.Must(t, org.Write(func(ctx context.Context) error { return requests.Create(ctx, r, tokenOf(r.ID)) }))
			return r
		}
		decided, stale := add(f.org, newAccess(), 1), add(nowhere, identity.AppAccess{}, 1)
		forAll, forNone := add(f.org, identity.AppAccess{Projects: core.AllProjects()}, 2), add(f.org, identity.AppAccess{Tools: core.Set([]core.ToolName{})}, 2)
		decided.Status, decided.ApprovedRole, decided.DecidedBy, decided.DecidedAt = identity.AccessApproved, core.RoleViewer, storetest.NewID[core.UserID](), storetest.Time(1)
		storetest.Must(t, storetest.Save(f.org, requests.Update, decided))

		storetest.Must(t, storetest.Save(f.org, requests.DeleteDrafts, storetest.Time(2)))

		storetest.WantComplete(t, decided)
		storetest.WantComplete(t, decided.AppAccess)
		for _, kept := range []identity.AccessRequest{decided, forAll, forNone} {
			storetest.CheckFound(t, nowhere, requests.Find, kept.ID, tokenOf(kept.ID), kept)
		}
		storetest.CheckMissing(t, nowhere, requests.Find, stale.ID, tokenOf(stale.ID), identity.ErrAccessRequestNotFound)
		storetest.CheckMissing(t, nowhere, requests.Find, decided.ID, tokenOf(forAll.ID), identity.ErrAccessRequestNotFound)
		storetest.CheckOrg(t, f.org, decided.ID, identity.ErrAccessRequestNotFound, requests.Get, requests.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (identity.AccessRequest, error) {
			return requests.GetForUpdate(ctx, f.org.ID, forAll.ID)
		})
	})
}

func TestAGrantIsFoundByItsKeyAndByItsClient(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		grants, account, neighbour := identitystore.NewAppGrants(f.org.DB), f.addAccount(), f.neighbour()
		person, link := f.addMember(f.newPerson(account)), f.addLink(account.ID)
		grant := identity.AppGrant{
			ID: storetest.NewID[core.CredentialID](), OrgID: f.org.ID, UserID: person.UserID, AppAccess: newAccess(),
			ApprovedRole: core.RoleViewer, ExpiresAt: storetest.Time(9), CreatedAt: storetest.Time(3),
		}
		storetest.Must(t, storetest.Save(f.org, grants.Create, grant))
		elsewhere := grant
		elsewhere.OrgID = neighbour.addMember(neighbour.newPerson(account)).OrgID
		storetest.WantError(t, storetest.Save(neighbour.org, grants.Create, elsewhere), identity.ErrClientGranted)

		grant.CollectedAt, grant.LastUsedAt = storetest.Time(4), storetest.Time(5)
		credential := core.Credential{ID: grant.ID, Kind: core.CredentialAppGrant, RoleCeiling: core.RoleViewer, ExpiresAt: grant.ExpiresAt}
		storetest.WantOneWinner(t, storetest.Race(8, func(int) error {
			return f.org.Write(func(ctx context.Context) error { return grants.SetKey(ctx, grant, tokenOf(grant.ID)) })
		}), identity.ErrKeyCollected)
		storetest.Must(t, f.org.Write(func(ctx context.Context) error {
			return f.credentials.RecordUse(ctx, f.org.ID, credential, grant.LastUsedAt)
		}))

		storetest.WantComplete(t, grant)
		storetest.CheckFound(t, f.org, grants.Get, f.org.ID, grant.ID, grant)
		storetest.CheckOrg(t, f.org, grant.ID, identity.ErrAppGrantNotFound, grants.Get)
		person.CreatedAt = time.Time{}
		want := identity.Grant{Credential: credential, Member: person, Scopes: grant.Scopes, Projects: grant.Projects, AppName: grant.AppName, Tools: grant.Tools, LastUsedAt: grant.LastUsedAt}
		byKey, err := f.credentials.FindAppKey(t.Context(), tokenOf(grant.ID))
		storetest.Must(t, err)
		storetest.WantEqual(t, byKey, want)
		storetest.CheckFound(t, neighbour.org, f.credentials.FindAppClient, link.ProviderIdentity, grant.ClientID, want)
		storetest.CheckMissing(t, f.org, f.credentials.FindAppClient, link.ProviderIdentity, "another", identity.ErrAppGrantNotFound)
		storetest.CheckMissing(t, f.org, f.credentials.FindAppClient, identity.ProviderIdentity{Issuer: issuer + "/", Subject: link.Subject}, grant.ClientID, identity.ErrAppGrantNotFound)

		storetest.WantOneWinner(t, storetest.Race(8, func(int) error { return storetest.Save(f.org, grants.Delete, grant) }), identity.ErrAppGrantNotFound)
	})
}
