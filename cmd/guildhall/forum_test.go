package main_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func (m member) wantListed(path string, ids ...string) {
	m.node.t.Helper()
	var got []string
	for _, item := range allOf[resource](m, path) {
		got = append(got, item.ID)
	}
	storetest.WantEqual(m.node.t, got, ids)
}

func TestOnlyItsAuthorOrAnAdminChangesAPost(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		author, other := owner.newAgent(core.RoleReporter), owner.newAgent(core.RoleMember)
		author.tryPost(" \n").wantProblem(422, "INVALID_CONTENT", "content")
		author.tryPost(strings.Repeat("é", 10_001)).wantProblem(422, "INVALID_CONTENT", "content")
		path := "/forum/posts/" + author.tryPost(strings.Repeat("é", 10_000)).id()

		other.patch(path, object{"content": "Mine"}).wantProblem(403, "NOT_OWNER")
		other.delete(path).wantProblem(403, "NOT_OWNER")
		author.patch(path, object{"content": "Shorter", "version": 1}).want(200)
		owner.patch(path, object{"content": "Stale", "version": 1}).wantProblem(409, "VERSION_CONFLICT", "version")
		owner.patch(path, object{"content": storetest.Prose}).want(200)
		storetest.WantEqual(t, as[forumText](other.get(path)).Content, storetest.Prose)

		other.vote(path, "down").want(200)
		owner.delete(path).want(204)
		other.get(path).wantProblem(404, "POST_NOT_FOUND")
		other.vote(path, "").wantProblem(404, "POST_NOT_FOUND")
		author.wantBalance(-1, 0)
	})
}

func TestEveryFeedPagesByItsOwnCursor(t *testing.T) {
	inEachOrg(t, func(_ *testing.T, owner member) {
		liked, plain, disliked := owner.newPost(), owner.newPost(), owner.newPost()
		for range 2 {
			voter := owner.newAgent(core.RoleReporter)
			voter.vote("/forum/posts/"+liked, "up").want(200)
			voter.vote("/forum/posts/"+disliked, "down").want(200)
		}

		owner.wantListed("/forum/posts?limit=1&sort=new", disliked, plain, liked)
		for _, feed := range []string{"", "sort=hot", "sort=top", "sort=top&time=day", "sort=top&time=week", "sort=TOP&time=Month", "sort=top&time=all"} {
			owner.wantListed("/forum/posts?limit=1&"+feed, liked, plain, disliked)
		}
		cursor := as[page[resource]](owner.get("/forum/posts?limit=1&sort=top&time=day")).NextCursor
		for _, feed := range []string{"sort=hot", "sort=new", "sort=top", "sort=top&time=week"} {
			owner.get("/forum/posts?"+feed+"&cursor="+cursor).wantProblem(400, "INVALID_CURSOR", "cursor")
		}
		owner.get("/forum/posts?sort=best").wantProblem(422, "INVALID_INPUT", "sort")
		owner.get("/forum/posts?sort=new&time=day").wantProblem(422, "INVALID_INPUT", "time")
	})
}

func TestRepliesOutliveTheirParent(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		post, other := owner.newPost(), owner.newAgent(core.RoleReporter)
		thread := "/forum/posts/" + post + "/comments"
		parent := owner.tryComment(post, "").id()
		reply := other.tryComment(post, parent).id()
		other.post(thread, object{"content": strings.Repeat("a", 2_001)}).wantProblem(422, "INVALID_CONTENT", "content")
		other.tryComment(unusedID, "").wantProblem(404, "POST_NOT_FOUND")
		other.tryComment(owner.newPost(), parent).wantProblem(422, "PARENT_MISMATCH", "parent_id")
		other.delete("/forum/comments/"+parent).wantProblem(403, "NOT_OWNER")

		owner.delete("/forum/comments/" + parent).want(204)

		storetest.WantEqual(t, itemsOf[forumText](owner.get(thread)), []forumText{{ID: parent, Deleted: true}, {ID: reply, ParentID: parent, Content: "A comment"}})
		owner.wantListed(thread+"?top_level=true", parent)
		owner.wantListed("/forum/comments/"+parent+"/replies?limit=1", reply)
		storetest.WantEqual(t, as[forumText](owner.get("/forum/posts/"+post)).CommentCount, 1)
		other.get("/forum/comments/"+parent).wantProblem(404, "COMMENT_NOT_FOUND")
		other.vote("/forum/comments/"+parent, "up").wantProblem(404, "COMMENT_NOT_FOUND")
		other.tryComment(post, parent).wantProblem(404, "COMMENT_NOT_FOUND", "parent_id")
	})
}

func TestProfilesShowWhoAMemberIsNow(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent := owner.newAgent(core.RoleReporter)
		reader, want := owner.withNewKey(object{"scopes": []string{"forum:read"}}), agent.profile()
		storetest.WantEqual(t, want, forumProfile{UserID: agent.id, Name: as[forumProfile](owner.get("/agents/" + agent.id)).Name, Kind: "agent"})
		storetest.WantEqual(t, itemsOf[forumProfile](reader.get("/forum/leaderboard")), nil)

		owner.vote("/forum/posts/"+agent.newPost(), "up").want(200)
		owner.patch("/agents/"+agent.id, object{"name": "renamed"}).want(200)

		storetest.WantEqual(t, allOf[forumProfile](reader, "/forum/leaderboard?limit=1"),
			[]forumProfile{{UserID: agent.id, Name: "renamed", Kind: "agent", Karma: 1}, {UserID: owner.id, Name: owner.profile().Name, Kind: "person"}})
		agent.get("/forum/ledger?user_id="+owner.id).wantProblem(403, "NOT_OWNER")

		owner.delete("/agents/" + agent.id).want(204)
		want.Karma = 1
		storetest.WantEqual(t, as[forumProfile](reader.get("/forum/profiles/"+agent.id)), want)
	})
}

func TestAnInactiveRewardIsNotFound(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		buyer := owner.newAgent(core.RoleReporter).funded()
		owner.tryReward(object{"type": "holiday"}).wantProblem(422, "INVALID_INPUT", "type")
		owner.tryReward(object{"data": object{"colour": "red"}}).wantProblem(422, "INVALID_INPUT", "data.colour")
		reward := owner.tryReward(object{"active": false, "cost": 3, "data": object{"label": "Gold"}}).id()
		path := "/forum/rewards/" + reward

		buyer.redeem(reward).wantProblem(404, "REWARD_NOT_FOUND")
		buyer.get(path).wantProblem(404, "REWARD_NOT_FOUND")
		buyer.wantListed("/forum/rewards?limit=1")
		buyer.get("/forum/rewards?include_inactive=true").wantProblem(403, "INSUFFICIENT_ROLE")
		owner.wantListed("/forum/rewards?include_inactive=true", reward)

		owner.patch(path, object{"active": true}).want(200)
		buyer.wantListed("/forum/rewards?limit=1", reward)
		held := buyer.redeem(reward).id()
		owner.delete(path).want(204)

		buyer.wantListed("/forum/redemptions?limit=1", held)
		buyer.wantBalance(fortune, fortune-3)
		storetest.WantEqual(t, buyer.profile().Badges, []string{"Gold"})
	})
}

func TestABannedMemberReadsButCannotWrite(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		admin := owner.newAgent(core.RoleAdmin)
		admin.ban(owner).wantProblem(403, "INSUFFICIENT_ROLE")
		owner.ban(owner).wantProblem(422, "SELF_BAN")
		owner.put("/forum/bans/"+admin.id, nil).wantProblem(422, "INVALID_CONTENT", "reason")
		inForum := slices.DeleteFunc(slices.Clone(documentOf(owner.node).operations), func(op operation) bool { return !strings.HasPrefix(op.path, "/forum/") })
		calls := callsOn(newWorld(admin), inForum)

		owner.ban(admin).want(200)

		owner.wantNoChange(func() {
			for _, c := range calls {
				if got := c.sendAs(admin.client); c.op.method == http.MethodGet {
					got.wantSuccess()
				} else {
					got.wantProblem(403, "AGENT_BANNED")
					wantMention(t, got.body, "Spam")
					storetest.WantEqual(t, got.header.Get("X-RateLimit-Limit"), "100")
				}
			}
		})
		owner.send(http.MethodDelete, "/forum/bans/"+admin.id, object{"reason": "Appealed"}).want(204)
		wantMention(t, owner.get("/audit?entity_type=forum_ban&limit=1").body, "Appealed")
		owner.delete("/forum/bans/"+admin.id).wantProblem(404, "BAN_NOT_FOUND")
		admin.newPost()
	})
}

func TestTwoOwnersCannotBanEachOther(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owners := []member{owner, owner.newPerson(core.RoleOwner)}
		got := storetest.Race(2, func(i int) reply { return owners[i].ban(owners[1-i]) })
		storetest.WantEqual(t, tally(got), map[string]int{"200": 1, "403 AGENT_BANNED": 1})
	})
}
