package forumstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) addVote(subject forum.Subject) {
	add(f, f.votes.Save, forum.Ballot{OrgID: f.org.ID, Subject: subject, VoterID: newUser(), Direction: forum.Up, Score: 4})
}

func (f *fixture) ballot(org core.OrgID, subject forum.Subject, voter core.UserID) (forum.Ballot, error) {
	return storetest.Call(f.org, func(ctx context.Context) (forum.Ballot, error) { return f.votes.GetForUpdate(ctx, org, subject, voter) })
}

func TestBallotRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		post := f.addPost()
		comment := f.addComment(post, "")
		for notFound, want := range map[error]forum.Ballot{
			forum.ErrPostNotFound:    {Subject: post.ID.Subject(), AuthorID: post.AuthorID, PostedAt: post.CreatedAt},
			forum.ErrCommentNotFound: {Subject: comment.ID.Subject(), AuthorID: comment.AuthorID, PostedAt: comment.CreatedAt},
		} {
			f.addVote(want.Subject)
			want.OrgID, want.VoterID = f.org.ID, newUser()
			get := func(ctx context.Context, org core.OrgID, voter core.UserID) (forum.Ballot, error) {
				return f.votes.GetForUpdate(ctx, org, want.Subject, voter)
			}
			for i, direction := range []forum.Direction{forum.Up, forum.Down, ""} {
				want.Direction, want.Score = direction, 2-i
				add(f, f.votes.Save, want)
				got, err := f.ballot(f.org.ID, want.Subject, want.VoterID)
				storetest.Must(t, err)
				storetest.WantEqual(t, got, want)
			}
			storetest.CheckOrg(t, f.org, want.VoterID, notFound, get)
			storetest.CheckLock(t, f.org, func(ctx context.Context) (forum.Ballot, error) { return get(ctx, f.org.ID, newUser()) })
		}
		storetest.WantEqual(t, []int{f.rowsIn("forum_post_votes"), f.rowsIn("forum_comment_votes")}, []int{1, 1})
	})
}

func TestAVoteMovesAPostInTheHotFeed(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		older, newer := f.addPost(), f.addPost()
		older.Score++
		add(f, f.votes.Save, forum.Ballot{OrgID: f.org.ID, Subject: older.ID.Subject(), VoterID: newUser(), Direction: forum.Up, Score: older.Score, PostedAt: older.CreatedAt})

		f.checkFeed(f.org.ID, forum.Feed{Sort: forum.SortHot}, storetest.Time(2), older, newer)
	})
}
