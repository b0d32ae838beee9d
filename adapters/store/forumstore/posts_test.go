package forumstore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestPostRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		post, bystander := f.addPost(), f.addPost()
		storetest.WantComplete(t, post)
		storetest.CheckFound(t, f.org, f.posts.Get, f.org.ID, post.ID, post)
		storetest.CheckOrg(t, f.org, post.ID, forum.ErrPostNotFound, f.posts.Get, f.posts.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (forum.Post, error) { return f.posts.GetForUpdate(ctx, f.org.ID, post.ID) })

		post.Content, post.CommentCount, post.Version, post.UpdatedAt = "Edited", 0, 2, storetest.Time(3)
		add(f, f.posts.Update, post)
		storetest.CheckFound(t, f.org, f.posts.Get, f.org.ID, post.ID, post)
		storetest.CheckFound(t, f.org, f.posts.Get, f.org.ID, bystander.ID, bystander)
	})
}

func TestDeletingAPostTakesItsThreadAndVotes(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		posts := []forum.Post{f.addPost(), f.addPost()}
		for _, post := range posts {
			reply := f.addComment(post, f.addComment(post, "").ID)
			f.addVote(post.ID.Subject())
			f.addVote(reply.ID.Subject())
		}

		add(f, f.posts.Delete, posts[0])

		storetest.CheckMissing(t, f.org, f.posts.Get, f.org.ID, posts[0].ID, forum.ErrPostNotFound)
		for table, left := range map[string]int{"forum_posts": 1, "forum_comments": 2, "forum_post_votes": 1, "forum_comment_votes": 1} {
			storetest.WantEqual(t, f.rowsIn(table), left)
		}
	})
}

// placed is a post with its place in one feed.
type placed struct {
	Post forum.Post
	Feed forum.Feed
}

func (p placed) Position() core.Position { return p.Feed.Position(p.Post) }

func (f *fixture) checkFeed(org core.OrgID, feed forum.Feed, now time.Time, posts ...forum.Post) {
	f.t.Helper()
	place := func(posts []forum.Post) (all []placed) {
		for _, post := range posts {
			all = append(all, placed{post, feed})
		}
		return all
	}
	storetest.CheckList(f.t, f.org, place(posts), func(ctx context.Context, window core.Window) ([]placed, error) {
		found, err := f.posts.List(ctx, org, feed, now, window)
		return place(found), err
	})
}

func TestEveryFeedIsInOrderAndWithinItsPeriod(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		const day = 24 * time.Hour
		now, neighbour := storetest.Time(0), f.neighbour()
		add(neighbour, f.posts.Create, neighbour.newPost(5, now))
		aged := func(age time.Duration, score int) forum.Post {
			return add(f, f.posts.Create, f.newPost(score, now.Add(-age)))
		}
		var (
			pastMonth = aged(30*day+time.Millisecond, 1000)
			month     = aged(30*day, 5)
			pastWeek  = aged(7*day+time.Millisecond, -2)
			week      = aged(7*day, 5)
			pastDay   = aged(day+time.Millisecond, 1000)
			oneDay    = aged(day, 5)
			disliked  = aged(time.Hour, -100)
			twin      = aged(0, 5)
			fresh     = aged(0, 5)
		)
		for feed, want := range map[forum.Feed][]forum.Post{
			{Sort: "new", Period: "all"}:   {fresh, twin, disliked, oneDay, pastDay, week, pastWeek, month, pastMonth},
			{Sort: "hot", Period: "all"}:   {pastDay, fresh, twin, oneDay, disliked, week, pastWeek, pastMonth, month},
			{Sort: "top", Period: "all"}:   {pastDay, pastMonth, fresh, twin, oneDay, week, month, pastWeek, disliked},
			{Sort: "top", Period: "month"}: {pastDay, fresh, twin, oneDay, week, month, pastWeek, disliked},
			{Sort: "top", Period: "week"}:  {pastDay, fresh, twin, oneDay, week, disliked},
			{Sort: "top", Period: "day"}:   {fresh, twin, oneDay, disliked},
		} {
			f.checkFeed(f.org.ID, feed, now, want...)
			f.checkFeed(f.org.Neighbour().ID, feed, now)
		}
	})
}
