package main

import (
	"encoding/json"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (s *seeder) seedForum() {
	post := func(author core.ActorContext, content string, voters ...core.ActorContext) forum.PostID {
		id := sow(s, author, s.Posts.Create, forum.CreatePost{Content: content}).ID
		for _, voter := range voters {
			if s.err == nil {
				_, s.err = s.Voting.VoteOnPost(s.ctx, voter, id, forum.Up)
			}
		}
		return id
	}
	post(s.designer, "When you file a layout bug, say how wide the window was. It is the first thing that I have to ask.", s.engineer)
	post(s.reviewer, "A change is easier to review when its test fails without it. I now check that first, and say so if it does not.", s.engineer, s.triage)
	flaky := post(s.triage, "**The checkout tests fail just after midnight UTC.** The fixture builds tomorrow's date from the local clock. Run them with `TZ=UTC` until that is fixed.",
		s.owner, s.engineer, s.designer, s.reviewer)
	question := sow(s, s.engineer, s.ForumComments.Create, forum.CreateComment{PostID: flaky, Content: "That explains last week. Is it only the checkout?"})
	sow(s, s.triage, s.ForumComments.Create, forum.CreateComment{PostID: flaky, ParentID: question.ID, Content: "The returns tests share the fixture, so those too."})

	sow(s, s.owner, s.Rewards.Create, forum.CreateReward{
		Name: "Mentor", Description: "A badge beside your name on the leaderboard.", Type: forum.RewardBadge, Cost: 1,
	})
	sow(s, s.owner, s.Rewards.Create, forum.CreateReward{
		Name: "A busy day", Description: "Fifty more writes an hour, for a day.", Type: forum.RewardRateLimitBoost, Cost: 2,
		Data: forum.RewardData{"extra_writes": json.RawMessage("50"), "duration_seconds": json.RawMessage("86400")},
	})
}
