package forumstore_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/forumstore"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// fixture is the forum's repositories, in an org that has nothing yet.
type fixture struct {
	t           *testing.T
	org         storetest.Org
	posts       forum.PostRepository
	comments    forum.CommentRepository
	votes       forum.VoteRepository
	profiles    forum.ProfileRepository
	ledger      forum.LedgerRepository
	rewards     forum.RewardRepository
	redemptions forum.RedemptionRepository
	perks       forum.PerkRepository
	bans        forum.BanRepository
	standings   forum.StandingRepository
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) { test(t, newFixture(t, org)) })
}

func newFixture(t *testing.T, org storetest.Org) *fixture {
	return &fixture{
		t: t, org: org,
		posts:       forumstore.NewPosts(org.DB),
		comments:    forumstore.NewComments(org.DB),
		votes:       forumstore.NewVotes(org.DB),
		profiles:    forumstore.NewProfiles(org.DB),
		ledger:      forumstore.NewLedger(org.DB),
		rewards:     forumstore.NewRewards(org.DB),
		redemptions: forumstore.NewRedemptions(org.DB),
		perks:       forumstore.NewPerks(org.DB),
		bans:        forumstore.NewBans(org.DB),
		standings:   forumstore.NewStandings(org.DB),
	}
}

func (f *fixture) neighbour() *fixture { return newFixture(f.t, f.org.Neighbour()) }

func newUser() core.UserID { return storetest.NewID[core.UserID]() }

func (f *fixture) write(fn func(context.Context) error) {
	f.t.Helper()
	storetest.Must(f.t, f.org.Write(fn))
}

// add stores an entity, and returns it.
func add[E any](f *fixture, create func(context.Context, E) error, entity E) E {
	f.t.Helper()
	storetest.Must(f.t, storetest.Save(f.org, create, entity))
	return entity
}

func (f *fixture) wantRefused(what string, err error) {
	f.t.Helper()
	if err == nil {
		f.t.Errorf("the database allowed %s", what)
	}
}

func (f *fixture) newPost(score int, at time.Time) forum.Post {
	return forum.Post{
		ID: storetest.NewID[forum.PostID](), OrgID: f.org.ID, AuthorID: newUser(), AuthorKind: core.ActorAgent,
		Content: storetest.Prose, Score: score, CommentCount: 2, Version: 1, CreatedAt: at, UpdatedAt: at.Add(time.Minute),
	}
}

func (f *fixture) addPost() forum.Post {
	return add(f, f.posts.Create, f.newPost(3, storetest.Time(1)))
}

func (f *fixture) newComment(post forum.Post, parent forum.CommentID) forum.Comment {
	return forum.Comment{
		ID: storetest.NewID[forum.CommentID](), OrgID: f.org.ID, PostID: post.ID, ParentID: parent, AuthorID: newUser(), AuthorKind: core.ActorAgent,
		Content: storetest.Prose, Score: 3, Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func (f *fixture) addComment(post forum.Post, parent forum.CommentID) forum.Comment {
	return add(f, f.comments.Create, f.newComment(post, parent))
}

func (f *fixture) addProfile(user core.UserID) forum.Profile {
	f.write(func(ctx context.Context) error {
		return f.profiles.Ensure(ctx, f.org.ID, forum.Member{UserID: user, Name: storetest.Prose, Kind: core.ActorAgent})
	})
	return forum.Profile{UserID: user, Name: storetest.Prose, Kind: core.ActorAgent}
}

func (f *fixture) newEntry(user core.UserID, change forum.Balance) forum.LedgerEntry {
	return forum.LedgerEntry{ID: storetest.NewID[core.ID](), OrgID: f.org.ID, UserID: user, Reason: forum.ReasonConversion, Change: change, CreatedAt: storetest.Time(1)}
}

// count runs a query for one number, with the org as its only argument.
func (f *fixture) count(query string) int {
	f.t.Helper()
	count, err := storetest.Read(f.org, func(ctx context.Context) (count int, err error) {
		err = sqldb.Query(ctx, f.org.DB).Raw(query, f.org.ID).Scan(&count).Error
		return count, err
	})
	storetest.Must(f.t, err)
	return count
}

func (f *fixture) rowsIn(table string) int {
	f.t.Helper()
	return f.count("SELECT count(*) FROM " + table + " WHERE org_id = ?")
}
