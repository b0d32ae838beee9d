package toolhubstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestPolicies(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		policy := toolhub.Policy{OrgID: f.org.ID, Type: "exa"}
		storetest.CheckFound(t, f.org, f.policies.Get, f.org.ID, policy.Type, policy)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (toolhub.Policy, error) {
			return f.policies.GetForUpdate(ctx, f.org.ID, "exa")
		})
		policy.ID = storetest.NewID[core.ID]()
		for _, on := range []bool{true, false} {
			policy.Enabled, policy.Restricted = on, on
			storetest.CheckFound(t, f.org, f.policies.Get, f.org.ID, policy.Type, saved(f, f.policies.Save, policy))
		}
	})
}

func TestGrants(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		var held []toolhub.Grant
		has := func(user core.UserID, target toolhub.Target) bool {
			found, err := storetest.Read(f.org, func(ctx context.Context) (bool, error) { return f.grants.Has(ctx, f.org.ID, user, target) })
			storetest.Must(t, err)
			return found
		}
		for _, target := range []toolhub.Target{{ServerID: f.addServer().ID}, {ServerID: f.addServer().ID}, {ToolsetType: "exa"}} {
			storetest.WantEqual(t, has(f.owner.UserID, target), false)
			held = append(held, saved(f, f.grants.Create, f.newGrant(target)))
			storetest.WantEqual(t, []bool{has(f.owner.UserID, target), has(f.addMember().UserID, target)}, []bool{true, false})
			storetest.WantError(t, storetest.Save(f.org, f.grants.Create, f.newGrant(target)), toolhub.ErrAlreadyGranted)
		}
		stranger := f.newGrant(held[0].Target)
		stranger.UserID = storetest.NewID[core.UserID]()
		storetest.WantError(t, storetest.Save(f.org, f.grants.Create, stranger), toolhub.ErrMemberNotFound)

		storetest.CheckOrg(t, f.org, held[0].ID, toolhub.ErrGrantNotFound, f.grants.GetForUpdate)
		saved(f, f.grants.Delete, held[0])
		storetest.CheckList(t, f.org, held[1:], func(ctx context.Context, window core.Window) ([]toolhub.Grant, error) {
			return f.grants.List(ctx, f.org.ID, f.owner.UserID, window)
		})
	})
}
