package bridge

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// Introducer is the part of [identity.MemberService] that says who members are.
type Introducer interface {
	Introduce(ctx context.Context, actor core.ActorContext, ids []core.UserID) ([]identity.Introduction, error)
}

type forumMembers struct{ members Introducer }

// NewForumMembers returns the forum's view of an org's members.
func NewForumMembers(members Introducer) forum.MemberDirectory { return forumMembers{members: members} }

func (b forumMembers) Find(ctx context.Context, actor core.ActorContext, users []core.UserID) (map[core.UserID]forum.Member, error) {
	introductions, err := b.members.Introduce(ctx, actor, users)
	found := make(map[core.UserID]forum.Member, len(introductions))
	for _, member := range introductions {
		found[member.UserID] = forum.Member(member)
	}
	return found, err
}

type forumLimit struct{ live *settings.Live }

// NewForumLimit returns the setting forum_rate_limit, as it stands at each write.
func NewForumLimit(live *settings.Live) forum.WriteLimit { return forumLimit{live: live} }

func (b forumLimit) PerHour() int { return b.live.Values().ForumRateLimit }
