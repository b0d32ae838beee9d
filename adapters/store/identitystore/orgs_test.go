package identitystore_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) checkOrg(want identity.Org) {
	f.t.Helper()
	got, err := storetest.Read(f.org, func(ctx context.Context) (identity.Org, error) { return f.orgs.Get(ctx, f.org.ID) })
	storetest.Must(f.t, err)
	storetest.WantEqual(f.t, got, want)
}

func TestOrgRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		org, bystander := f.stored, f.neighbour()
		storetest.WantComplete(t, org)
		f.checkOrg(org)

		org.Name = "Renamed"
		storetest.Must(t, storetest.Save(f.org, f.orgs.Update, org))
		f.checkOrg(org)
		bystander.checkOrg(bystander.stored)
	})
}

func TestUnknownOrgIsNotFound(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		for _, id := range []core.OrgID{f.org.Neighbour().ID, ""} {
			for _, lookup := range []func(context.Context, core.OrgID) (identity.Org, error){f.orgs.Get, f.orgs.GetForUpdate} {
				_, err := storetest.Call(f.org, func(ctx context.Context) (identity.Org, error) { return lookup(ctx, id) })
				storetest.WantError(t, err, identity.ErrOrgNotFound)
			}
		}
	})
}

func TestSlugIsUniqueAcrossOrgs(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		results := storetest.Race(8, func(int) error {
			rival := f.org.Neighbour()
			org := newOrg(rival)
			org.Slug = f.stored.Slug + "-2"
			return storetest.Save(rival, f.orgs.Create, org)
		})
		storetest.WantOneWinner(t, results, identity.ErrSlugTaken)
	})
}

func TestTransactionGoesOnAfterATakenSlug(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		rival := f.org.Neighbour()
		storetest.Must(t, rival.Write(func(ctx context.Context) error {
			clash := newOrg(rival)
			clash.Slug = f.stored.Slug
			if err := f.orgs.Create(ctx, clash); !errors.Is(err, identity.ErrSlugTaken) {
				return fmt.Errorf("want ErrSlugTaken, got %w", err)
			}
			return f.orgs.Create(ctx, newOrg(rival))
		}))
	})
}

func TestOrgIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		storetest.CheckLock(t, f.org, func(ctx context.Context) (identity.Org, error) { return f.orgs.GetForUpdate(ctx, f.org.ID) })
	})
}
