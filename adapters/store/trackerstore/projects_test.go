package trackerstore_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) checkProjects(reach core.Reach, want ...tracker.Project) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]tracker.Project, error) {
		return f.projects.List(ctx, reach, window)
	})
}

func (f *fixture) nextKey(project tracker.Project) (tracker.TicketKey, error) {
	return storetest.Call(f.org, func(ctx context.Context) (tracker.TicketKey, error) {
		return f.projects.NextTicketKey(ctx, f.org.Reach(), project.ID)
	})
}

func TestProjectRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		project, bystander := f.addProject("APP"), f.addProject("WEB")
		storetest.WantComplete(t, project)
		storetest.CheckFound(t, f.org, f.projects.Get, f.org.Reach(), project.ID, project)

		project.Name, project.Description, project.Repository = "Renamed", "", ""
		project.Version, project.UpdatedAt = 2, storetest.Time(3)
		storetest.Must(t, storetest.Save(f.org, f.projects.Update, project))
		f.checkProjects(f.org.Reach(), project, bystander)
	})
}

func TestProjectIsFoundOnlyWithinReach(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		id := f.addProject("APP").ID
		storetest.CheckReach(t, f.org, id, id, tracker.ErrProjectNotFound, f.projects.Get, f.projects.GetForUpdate)
		storetest.CheckReach(t, f.org, id, id, tracker.ErrProjectNotFound, f.projects.NextTicketKey)
	})
}

func TestProjectsAreListedOldestFirstWithinReach(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		first, second, third := f.addProject("C"), f.addProject("A"), f.addProject("B")
		f.neighbour().addProject("D")

		f.checkProjects(f.org.Reach(), first, second, third)
		f.checkProjects(f.org.LimitedTo(third.ID, first.ID), first, third)
		for _, reach := range storetest.BeyondReach(f.org, first.ID) {
			f.checkProjects(reach)
		}
	})
}

func TestProjectKeyIsUniqueInItsOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		f.neighbour().addProject("APP")

		results := storetest.Race(8, func(int) error { return storetest.Save(f.org, f.projects.Create, f.newProject("APP")) })

		storetest.WantOneWinner(t, results, tracker.ErrProjectKeyTaken)
	})
}

func TestProjectIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		id := f.addProject("APP").ID
		storetest.CheckLock(t, f.org, func(ctx context.Context) (tracker.Project, error) {
			return f.projects.GetForUpdate(ctx, f.org.Reach(), id)
		})
	})
}

func TestDeletingAProjectDeletesAllThatIsInIt(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		doomed, kept := f.addProject("OLD"), f.addProject("NEW")
		comment, keptTicket := f.addComment(f.addTicket(doomed)), f.addTicket(kept)

		storetest.Must(t, storetest.Save(f.org, f.projects.Delete, doomed))

		f.checkProjects(f.org.Reach(), kept)
		f.checkTickets(f.org.Reach(), tracker.TicketFilter{}, keptTicket)
		storetest.CheckMissing(t, f.org, f.comments.Get, f.org.Reach(), comment.ID, tracker.ErrCommentNotFound)
	})
}

func TestTicketNumbersHaveNoGapsOrRepeats(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		project := f.addProject("APP")
		abandoned := errors.New("abandoned")
		storetest.WantError(t, f.org.Write(func(ctx context.Context) error {
			_, err := f.projects.NextTicketKey(ctx, f.org.Reach(), project.ID)
			return errors.Join(err, abandoned)
		}), abandoned)

		numbers := make([]int, 8)
		storetest.Must(t, errors.Join(storetest.Race(len(numbers), func(i int) error {
			key, err := f.nextKey(project)
			numbers[i] = key.Number
			return err
		})...))

		slices.Sort(numbers)
		storetest.WantEqual(t, numbers, []int{1, 2, 3, 4, 5, 6, 7, 8})
	})
}

func TestEachProjectKeepsItsOwnCountThroughUpdates(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		app, web := f.addProject("APP"), f.addProject("WEB")

		var keys []string
		for _, project := range []tracker.Project{app, web, app} {
			key, err := f.nextKey(project)
			storetest.Must(t, errors.Join(err, storetest.Save(f.org, f.projects.Update, project)))
			keys = append(keys, key.String())
		}

		storetest.WantEqual(t, keys, []string{"APP-1", "WEB-1", "APP-2"})
	})
}
