package trackerstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) checkComments(reach core.Reach, ticket tracker.Ticket, want ...tracker.Comment) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]tracker.Comment, error) {
		return f.comments.List(ctx, reach, ticket.ID, window)
	})
}

func TestCommentRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		ticket := f.addTicket(f.addProject("APP"))
		comment, bystander := f.addComment(ticket), f.addComment(ticket)
		storetest.WantComplete(t, comment)
		storetest.CheckFound(t, f.org, f.comments.Get, f.org.Reach(), comment.ID, comment)

		comment.Body, comment.Version, comment.UpdatedAt = "Edited", 2, storetest.Time(3)
		storetest.Must(t, storetest.Save(f.org, f.comments.Update, comment))
		f.checkComments(f.org.Reach(), ticket, comment, bystander)

		storetest.Must(t, storetest.Save(f.org, f.comments.Delete, comment))
		f.checkComments(f.org.Reach(), ticket, bystander)
	})
}

func TestCommentIsFoundOnlyWithinReach(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		comment := f.addComment(f.addTicket(f.addProject("APP")))
		storetest.CheckReach(t, f.org, comment.ProjectID, comment.ID, tracker.ErrCommentNotFound, f.comments.Get, f.comments.GetForUpdate)
	})
}

func TestCommentsAreListedOldestFirstWithinReach(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		project := f.addProject("APP")
		ticket := f.addTicket(project)
		first, second, third := f.addComment(ticket), f.addComment(ticket), f.addComment(ticket)
		f.addComment(f.addTicket(project))

		f.checkComments(f.org.LimitedTo(project.ID), ticket, first, second, third)
		for _, reach := range storetest.BeyondReach(f.org, project.ID) {
			f.checkComments(reach, ticket)
		}
	})
}

func TestCommentIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		id := f.addComment(f.addTicket(f.addProject("APP"))).ID
		storetest.CheckLock(t, f.org, func(ctx context.Context) (tracker.Comment, error) {
			return f.comments.GetForUpdate(ctx, f.org.Reach(), id)
		})
	})
}
