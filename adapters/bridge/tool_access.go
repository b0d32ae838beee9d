package bridge

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// RewardToolAccess is the type of reward that opens a restricted server or toolset type.
const RewardToolAccess forum.RewardType = "tool_access"

// ToolGranter is the part of [toolhub.GrantService] that only a bridge may reach.
type ToolGranter interface {
	Confirm(ctx context.Context, actor core.ActorContext, target toolhub.Target) (toolhub.Target, error)
	Award(ctx context.Context, actor core.ActorContext, target toolhub.Target) (toolhub.Grant, error)
}

type toolAccess struct{ grants ToolGranter }

type toolAccessData struct {
	ServerID    toolhub.ServerID `json:"server_id,omitempty"`
	ToolsetType toolhub.TypeName `json:"toolset_type,omitempty"`
}

// NewToolAccess returns the effect of [RewardToolAccess].
func NewToolAccess(grants ToolGranter) forum.RewardEffect { return toolAccess{grants: grants} }

func (b toolAccess) Check(ctx context.Context, actor core.ActorContext, data forum.RewardData) (forum.RewardData, error) {
	given, err := forum.ReadData(data, toolAccessData{})
	if err != nil {
		return nil, err
	}
	target, err := b.grants.Confirm(ctx, actor, toolhub.Target(given))
	if err != nil {
		return nil, withinData(err)
	}
	return forum.DataOf(toolAccessData(target))
}

func (b toolAccess) Grant(ctx context.Context, actor core.ActorContext, redemption forum.Redemption) (time.Time, error) {
	stored, err := forum.ReadData(redemption.Data, toolAccessData{})
	if err != nil {
		return time.Time{}, err
	}
	if _, err := b.grants.Award(ctx, actor, toolhub.Target(stored)); err != nil {
		return time.Time{}, withinData(err)
	}
	return time.Time{}, nil
}

// withinData names the fields at fault as a reward has them.
func withinData(err error) error {
	failure := *core.AsServiceError(err)
	problems := failure.Fields
	failure.Fields = nil
	for _, problem := range problems {
		failure = *failure.WithField("data."+problem.Field, problem.Message)
	}
	return &failure
}
