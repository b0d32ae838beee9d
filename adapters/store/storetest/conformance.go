package storetest

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/core"
)

// Listed is an entity that has a place in a list.
type Listed interface{ Position() core.Position }

// CheckFound checks that a lookup within a reach or an org gives want.
func CheckFound[B, K, E any](t testing.TB, org Org, method func(context.Context, B, K) (E, error), bounds B, key K, want E) {
	t.Helper()
	got, err := Get(org, method, bounds, key)
	Must(t, err)
	WantEqual(t, got, want)
}

// CheckMissing checks that a lookup within a reach or an org fails with notFound.
func CheckMissing[B, K, E any](t testing.TB, org Org, method func(context.Context, B, K) (E, error), bounds B, key K, notFound error) {
	t.Helper()
	_, err := Get(org, method, bounds, key)
	WantError(t, err, notFound)
}

// CheckList checks that a list gives want, in order, through windows of any size.
func CheckList[E Listed](t testing.TB, org Org, want []E, list func(context.Context, core.Window) ([]E, error)) {
	t.Helper()
	for _, size := range []int{1, 2, len(want) + 1} {
		window := core.Window{Size: size}
		for _, wanted := range append(slices.Collect(slices.Chunk(want, size)), nil) {
			got, err := Read(org, func(ctx context.Context) ([]E, error) { return list(ctx, window) })
			Must(t, err)
			WantEqual(t, got, wanted)
			if len(got) > 0 {
				window.After = got[len(got)-1].Position()
			}
		}
	}
}

// BeyondReach returns every kind of reach that must not see into the project.
// Try them in a transaction of the org itself: row-level security then hides
// nothing, and the query alone must.
func BeyondReach(org Org, project core.ProjectID) map[string]core.Reach {
	neighbour := org.Neighbour()
	return map[string]core.Reach{
		"another org":                        neighbour.Reach(),
		"another org that names the project": neighbour.LimitedTo(project),
		"another project":                    org.LimitedTo(NewID[core.ProjectID]()),
		"no project":                         org.LimitedTo(),
		"the zero reach":                     {},
	}
}

// CheckReach checks that lookups find a thing only within reach of its project.
func CheckReach[K, E any](t testing.TB, org Org, project core.ProjectID, key K, notFound error, lookups ...func(context.Context, core.Reach, K) (E, error)) {
	t.Helper()
	for i, lookup := range lookups {
		try := func(name string, reach core.Reach, want error) {
			t.Helper()
			if _, err := Call(org, func(ctx context.Context) (E, error) { return lookup(ctx, reach, key) }); !errors.Is(err, want) {
				t.Errorf("lookup %d with %s: error = %v, want %v", i, name, err, want)
			}
		}
		try("all projects", org.Reach(), nil)
		try("its project", org.LimitedTo(NewID[core.ProjectID](), project), nil)
		for name, reach := range BeyondReach(org, project) {
			try(name, reach, notFound)
		}
	}
}

// CheckOrg checks that lookups find a thing only in its own org.
func CheckOrg[K, E any](t testing.TB, org Org, key K, notFound error, lookups ...func(context.Context, core.OrgID, K) (E, error)) {
	t.Helper()
	for i, lookup := range lookups {
		for id, want := range map[core.OrgID]error{org.ID: nil, org.Neighbour().ID: notFound, "": notFound} {
			if _, err := Call(org, func(ctx context.Context) (E, error) { return lookup(ctx, id, key) }); !errors.Is(err, want) {
				t.Errorf("lookup %d in org %q: error = %v, want %v", i, id, err, want)
			}
		}
	}
}

// CheckLock checks that of the transactions that call lock, one at a time gets past it.
func CheckLock[E any](t testing.TB, org Org, lock func(context.Context) (E, error)) {
	t.Helper()
	const writers, roundTrips = 8, 5
	var holders atomic.Int32
	Must(t, errors.Join(Race(writers, func(int) error {
		return org.Write(func(ctx context.Context) error {
			if _, err := lock(ctx); err != nil {
				return err
			}
			defer holders.Add(-1)
			if holders.Add(1) > 1 {
				return errors.New("two transactions hold the lock")
			}
			for range roundTrips {
				if _, err := lock(ctx); err != nil {
					return err
				}
			}
			return nil
		})
	})...))
}
