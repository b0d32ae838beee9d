package forumstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) checkThread(org core.OrgID, post forum.Post, parent core.Optional[forum.CommentID], want ...forum.Comment) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]forum.Comment, error) {
		return f.comments.List(ctx, org, forum.Thread{PostID: post.ID, Parent: parent}, window)
	})
}

var wholeThread core.Optional[forum.CommentID]

func TestCommentRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		post := f.addPost()
		parent := f.addComment(post, "")
		reply := f.addComment(post, parent.ID)
		storetest.WantComplete(t, reply, "Deleted")
		storetest.CheckFound(t, f.org, f.comments.Get, f.org.ID, reply.ID, reply)
		storetest.CheckOrg(t, f.org, reply.ID, forum.ErrCommentNotFound, f.comments.Get, f.comments.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (forum.Comment, error) {
			return f.comments.GetForUpdate(ctx, f.org.ID, reply.ID)
		})

		reply.Content, reply.Version, reply.UpdatedAt = "Edited", 2, storetest.Time(3)
		add(f, f.comments.Update, reply)
		f.checkThread(f.org.ID, post, wholeThread, parent, reply)
	})
}

func TestThreadsAreListedOldestFirst(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		post := f.addPost()
		first := f.addComment(post, "")
		reply := f.addComment(post, first.ID)
		nested, second := f.addComment(post, reply.ID), f.addComment(post, "")
		f.addComment(f.addPost(), "")

		f.checkThread(f.org.ID, post, wholeThread, first, reply, nested, second)
		f.checkThread(f.org.ID, post, core.Set[forum.CommentID](""), first, second)
		f.checkThread(f.org.ID, post, core.Set(first.ID), reply)
		f.checkThread(f.org.Neighbour().ID, post, wholeThread)
		f.wantRefused("a reply on another post", storetest.Save(f.org, f.comments.Create, f.newComment(f.addPost(), first.ID)))
	})
}

func TestADeletedCommentLeavesAPlaceholderOnlyForItsReplies(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		post := f.addPost()
		parent, lone := f.addComment(post, ""), f.addComment(post, "")
		reply := f.addComment(post, parent.ID)
		for _, comment := range []forum.Comment{parent, lone} {
			f.addVote(comment.ID.Subject())
			add(f, f.comments.Delete, comment)
			_, err := f.ballot(f.org.ID, comment.ID.Subject(), newUser())
			storetest.WantError(t, err, forum.ErrCommentNotFound)
		}

		parent.Deleted, parent.AuthorID, parent.AuthorKind, parent.Content, parent.Score = true, "", "", "", 0
		f.checkThread(f.org.ID, post, wholeThread, parent, reply)
		storetest.WantEqual(t, f.rowsIn("forum_comment_votes"), 0)
	})
}
