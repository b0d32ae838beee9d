package forum_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// vote casts a vote or, without a direction, withdraws it.
func (f *fixture) vote(held forum.Ballot, voter core.ActorContext, direction forum.Direction) (forum.Ballot, error) {
	switch onPost := held.Subject.Type == "forum_post"; {
	case onPost && direction == "":
		return f.votingService().WithdrawFromPost(f.ctx, voter, post.ID)
	case onPost:
		return f.votingService().VoteOnPost(f.ctx, voter, post.ID, direction)
	case direction == "":
		return f.votingService().WithdrawFromComment(f.ctx, voter, comment.ID)
	}
	return f.votingService().VoteOnComment(f.ctx, voter, comment.ID, direction)
}

func (f *fixture) lockBallot(held forum.Ballot, voter core.ActorContext) {
	f.pass(voter)
	f.then(f.votes.EXPECT().GetForUpdate(anyCtx, org, held.Subject, voter.UserID), held)
}

func ballots(voter core.ActorContext, direction forum.Direction) (held []forum.Ballot) {
	for _, subject := range []forum.Subject{{Type: "forum_post", ID: core.ID(post.ID)}, {Type: "forum_comment", ID: core.ID(comment.ID)}} {
		held = append(held, forum.Ballot{OrgID: org, Subject: subject, VoterID: voter.UserID, Direction: direction, AuthorID: author.UserID, Score: 7})
	}
	return held
}

func TestAVoteMovesScoreAndKarmaAlike(t *testing.T) {
	for _, tt := range []struct {
		from, given, to forum.Direction
		karma           int
		reason          forum.LedgerReason
		action          core.Action
		change          core.Change
	}{
		{"", " UP", "up", 1, "vote", core.ActionCreate, servicetest.Added("direction", `"up"`)},
		{"", "down", "down", -1, "vote", core.ActionCreate, servicetest.Added("direction", `"down"`)},
		{"up", "down", "down", -2, "vote_changed", core.ActionUpdate, servicetest.Changed("direction", `"up"`, `"down"`)},
		{"down", "up", "up", 2, "vote_changed", core.ActionUpdate, servicetest.Changed("direction", `"down"`, `"up"`)},
		{"up", "", "", -1, "vote_withdrawn", core.ActionDelete, servicetest.Removed("direction", `"up"`)},
		{"down", "", "", 1, "vote_withdrawn", core.ActionDelete, servicetest.Removed("direction", `"down"`)},
	} {
		for _, held := range ballots(agent, tt.from) {
			t.Run(fmt.Sprintf("%s from %q to %q", held.Subject.Type, tt.from, tt.to), func(t *testing.T) {
				want := held
				want.Direction, want.Score = tt.to, held.Score+tt.karma

				f, got := succeeds(t, func(f *fixture) (forum.Ballot, error) {
					f.lockBallot(held, agent)
					f.lockBalance(author, forum.Balance{})
					f.then(f.ledger.EXPECT().Append(anyCtx, forum.LedgerEntry{
						ID: firstID, OrgID: org, UserID: author.UserID, Reason: tt.reason, Change: forum.Balance{Karma: tt.karma}, Subject: held.Subject, CreatedAt: now,
					}))
					f.then(f.votes.EXPECT().Save(anyCtx, want))
					return f.vote(held, agent, tt.given)
				})

				servicetest.WantEqual(t, got, want)
				f.WantAudit(servicetest.Entry(agent, tt.action, "forum_vote", held.Subject.ID, tt.change).Under(held.Subject.Type, held.Subject.ID))
			})
		}
	}
}

func TestAVoteIsRefused(t *testing.T) {
	for name, tt := range map[string]struct {
		voter       core.ActorContext
		from, given forum.Direction
		want        error
		fields      []string
	}{
		"up again":            {agent, "up", "up", forum.ErrDuplicateVote, nil},
		"down again":          {agent, "down", "down", forum.ErrDuplicateVote, nil},
		"on one's own":        {author, "", "down", forum.ErrSelfVote, nil},
		"sideways":            {agent, "", "left", core.ErrInvalidInput, []string{"direction"}},
		"nothing to withdraw": {agent, "", "", forum.ErrVoteNotFound, nil},
	} {
		t.Run(name, func(t *testing.T) {
			for _, held := range ballots(tt.voter, tt.from) {
				f := newFixture(t)
				f.lockBallot(held, tt.voter)
				f.WantFailure(errOf(f.vote(held, tt.voter, tt.given)), tt.want, tt.fields...)
			}
		})
	}
}

func TestCastReadsOnlyTheActorsOwnVotesOnAPageOfSubjects(t *testing.T) {
	f, subjects := newFixture(t), []forum.Subject{post.ID.Subject(), comment.ID.Subject()}
	f.then(f.votes.EXPECT().Cast(anyCtx, org, author.UserID, subjects), map[forum.Subject]forum.Direction{subjects[1]: forum.Down})

	if cast, err := f.votingService().Cast(f.ctx, author, subjects); err != nil || len(cast) != 1 || cast[subjects[1]] != forum.Down {
		t.Errorf("got %v, %v; want the vote on the comment", cast, err)
	}
	if _, err := f.votingService().Cast(f.ctx, author, make([]forum.Subject, core.MaxPageSize+1)); !errors.Is(err, core.ErrInvalidInput) {
		t.Errorf("got %v for too many subjects, want INVALID_INPUT", err)
	}
}
