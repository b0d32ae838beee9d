package main_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func scoreIn(r reply) int {
	r.t.Helper()
	return as[forumText](r.want(200)).Score
}

func TestAMemberHasOneVoteOnAThing(t *testing.T) {
	inEachOrg(t, func(t *testing.T, author member) {
		post := author.newPost()
		for _, path := range []string{"/forum/posts/" + post, "/forum/comments/" + author.tryComment(post, "").id()} {
			voter := author.newAgent(core.RoleReporter)
			author.vote(path, "up").wantProblem(422, "SELF_VOTE")
			voter.vote(path, "sideways").wantProblem(422, "INVALID_INPUT", "direction")

			identical := storetest.Race(50, func(int) reply { return voter.vote(path, "up") })
			storetest.WantEqual(t, tally(identical), map[string]int{"200": 1, "409 DUPLICATE_VOTE": 49})
			author.wantBalance(1, 0)
			storetest.WantEqual(t, scoreIn(voter.vote(path, "down")), -1)
			author.wantBalance(-1, 0)

			mixed := tally(storetest.Race(45, func(i int) reply { return voter.vote(path, []string{"up", "down", ""}[i%3]) }))
			storetest.WantEqual(t, mixed["200"]+mixed["409 DUPLICATE_VOTE"]+mixed["404 VOTE_NOT_FOUND"], 45)
			score := scoreIn(voter.get(path))
			author.wantBalance(score, 0)
			if standing := map[int]string{1: "up", -1: "down"}[score]; score != 0 {
				voter.vote(path, standing).wantProblem(409, "DUPLICATE_VOTE")
				storetest.WantEqual(t, scoreIn(voter.vote(path, "")), 0)
			}
			voter.vote(path, "").wantProblem(404, "VOTE_NOT_FOUND")
		}
	})
}

func TestKarmaIsEarnedAndSpentOnce(t *testing.T) {
	inEachOrg(t, func(t *testing.T, author member) {
		post, reward := author.newPost(), author.tryReward(nil).id()
		paths := []string{"/forum/posts/" + post, "/forum/comments/" + author.tryComment(post, "").id()}
		voters := make([]member, 50)
		for i := range voters {
			voters[i] = author.newAgent(core.RoleReporter)
		}

		votes := storetest.Race(100, func(i int) reply { return voters[i/2].vote(paths[i%2], "up") })
		storetest.WantEqual(t, tally(votes), map[string]int{"200": 100})
		storetest.WantEqual(t, []int{scoreIn(author.get(paths[0])), scoreIn(author.get(paths[1]))}, []int{50, 50})
		author.wantBalance(100, 0)

		for _, amount := range []int{-100, 0, 50, 150} {
			author.convert(amount).wantProblem(422, "INVALID_AMOUNT", "karma_amount")
		}
		author.convert(200).wantProblem(422, "INSUFFICIENT_BALANCE")
		conversions := storetest.Race(20, func(int) reply { return author.convert(100) })
		storetest.WantEqual(t, tally(conversions), map[string]int{"200": 1, "422 INSUFFICIENT_BALANCE": 19})
		author.wantBalance(0, 1)

		redemptions := storetest.Race(20, func(int) reply { return author.redeem(reward) })
		storetest.WantEqual(t, tally(redemptions), map[string]int{"201": 1, "422 INSUFFICIENT_BALANCE": 19})
		storetest.WantEqual(t, author.profile().Badges, []string{"Helper"})

		storetest.WantEqual(t, scoreIn(voters[0].vote(paths[0], "")), 49)
		author.wantBalance(-1, 0)
	})
}
