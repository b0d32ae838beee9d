package main_test

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net/http"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/forumstore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// What tests read of the forum's replies.
type (
	forumText struct {
		ID, Content  string
		ParentID     string `json:"parent_id"`
		Score        int
		CommentCount int `json:"comment_count"`
		Deleted      bool
	}

	forumBalance struct{ Karma, Credits int }

	forumProfile struct {
		UserID         string `json:"user_id"`
		Name, Kind     string
		Karma, Credits int
		Badges         []string
	}
)

func (m member) tryPost(content string) reply {
	return m.post("/forum/posts", object{"content": content})
}

func (m member) newPost() string {
	m.node.t.Helper()
	return m.tryPost("A post").id()
}

func (m member) tryComment(post, parent string) reply {
	return m.post("/forum/posts/"+post+"/comments", object{"content": "A comment", "parent_id": parent})
}

// vote votes on the thing at a path or, without a direction, withdraws the vote.
func (m member) vote(path, direction string) reply {
	if direction == "" {
		return m.delete(path + "/vote")
	}
	return m.post(path+"/vote", object{"direction": direction})
}

func (m member) downVoted(collection, id string) string {
	m.node.t.Helper()
	m.vote(collection+id, "down").want(http.StatusOK)
	return id
}

// tryReward adds a badge that costs one credit, unless the fields say otherwise.
func (m member) tryReward(fields object) reply {
	request := object{"name": "Helper", "type": "badge", "cost": 1}
	maps.Copy(request, fields)
	return m.post("/forum/rewards", request)
}

func (m member) convert(karma int) reply {
	return m.post("/forum/credits/convert", object{"karma_amount": karma})
}

func (m member) redeem(reward string) reply { return m.post("/forum/rewards/"+reward+"/redeem", nil) }

func (m member) ban(other member) reply {
	return m.put("/forum/bans/"+other.id, object{"reason": "Spam"})
}

func (m member) profile() forumProfile {
	m.node.t.Helper()
	return as[forumProfile](m.get("/forum/profiles/" + m.id))
}

// wantBalance checks the member's profile, and the sums of their ledger.
func (m member) wantBalance(karma, credits int) {
	m.node.t.Helper()
	var sum forumBalance
	for _, entry := range allOf[forumBalance](m, "/forum/ledger?limit=200") {
		sum.Karma, sum.Credits = sum.Karma+entry.Karma, sum.Credits+entry.Credits
	}
	profile := m.profile()
	storetest.WantEqual(m.node.t, []forumBalance{sum, {profile.Karma, profile.Credits}}, []forumBalance{{karma, credits}, {karma, credits}})
}

// allOf follows the cursors of a list whose path has a query.
func allOf[T any](m member, path string) (items []T) {
	m.node.t.Helper()
	for cursor := ""; ; {
		got := as[page[T]](m.get(path + "&cursor=" + cursor))
		if items, cursor = append(items, got.Items...), got.NextCursor; cursor == "" {
			return items
		}
	}
}

const fortune = 10_000

// funded gives a member without credits a fortune in them and in karma. It goes
// through the store, since earning that takes a million votes.
func (m member) funded() member {
	t := m.node.t
	t.Helper()
	if m.profile().Credits > 0 {
		return m
	}
	db, err := store.Open(t.Context(), store.Config{URL: core.Secret(m.node.database), Dir: m.node.dir}, slog.Default())
	storetest.Must(t, err)
	entry := forum.LedgerEntry{
		ID: storetest.NewID[core.ID](), OrgID: core.OrgID(m.orgID), UserID: core.UserID(m.id), Reason: forum.ReasonVote,
		Change: forum.Balance{Karma: fortune, Credits: fortune}, CreatedAt: storetest.Time(0),
	}
	storetest.Must(t, errors.Join(db.Write(t.Context(), entry.OrgID, func(ctx context.Context) error {
		return errors.Join(
			forumstore.NewProfiles(db).Ensure(ctx, entry.OrgID, forum.Member{UserID: entry.UserID}),
			forumstore.NewLedger(db).Append(ctx, entry),
		)
	}), db.Close()))
	return m
}
