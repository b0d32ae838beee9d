package identity

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// AgentService manages agents: members who have no account, and act through API keys.
type AgentService[M MemberRepository] struct {
	members M
	runner  *core.Runner
}

// AgentDeps is what an [AgentService] needs besides its repository.
type AgentDeps struct {
	Runner *core.Runner
}

// NewAgentService returns an AgentService.
func NewAgentService[M MemberRepository](members M, deps AgentDeps) *AgentService[M] {
	return &AgentService[M]{members: members, runner: deps.Runner}
}

// Create adds an agent. Admins may, but only an owner makes it an admin. It fails
// with [core.ErrInvalidInput], [core.ErrInvalidContent] or [ErrAgentNameTaken].
func (s *AgentService[M]) Create(ctx context.Context, actor core.ActorContext, in CreateAgent) (Member, error) {
	return core.Write(ctx, s.runner, actor, OpCreateAgent, func(ctx context.Context, w *core.Work) (Member, error) {
		agent, err := newAgent(actor.OrgID, in, w.NewID(), w.Now())
		if err != nil {
			return Member{}, err
		}
		if err := actor.RequireRole(authorityOver(agent.Role)); err != nil {
			return Member{}, err
		}
		w.Audit(agent.audit(actor, core.ActionCreate, core.Diff(nil, agent.snapshot())))
		return agent, s.members.Create(ctx, agent)
	})
}

// Get returns an agent. Viewers may. It fails with [ErrAgentNotFound].
func (s *AgentService[M]) Get(ctx context.Context, actor core.ActorContext, id core.UserID) (Member, error) {
	return core.Read(ctx, s.runner, actor, OpGetAgent, func(ctx context.Context) (Member, error) {
		return asAgent(s.members.Get(ctx, actor.OrgID, id))
	})
}

// List returns the org's agents, oldest first. Viewers may. It fails with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *AgentService[M]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Member], error) {
	return core.Read(ctx, s.runner, actor, OpListAgents, func(ctx context.Context) (core.Page[Member], error) {
		return core.Paginate(OpListAgents, page, Member.Position, func(window core.Window) ([]Member, error) {
			return s.members.List(ctx, actor.OrgID, core.ActorAgent, window)
		})
	})
}

// Update changes the fields that are set. Admins may, but only an owner makes or
// unmakes an admin. It fails with [ErrAgentNotFound], [core.ErrInvalidInput],
// [core.ErrInvalidContent] or [ErrAgentNameTaken].
func (s *AgentService[M]) Update(ctx context.Context, actor core.ActorContext, in UpdateAgent) (Member, error) {
	return core.Write(ctx, s.runner, actor, OpUpdateAgent, func(ctx context.Context, w *core.Work) (Member, error) {
		before, err := asAgent(s.members.GetForUpdate(ctx, actor.OrgID, in.ID))
		if err != nil {
			return Member{}, err
		}
		after := before
		after.Name, after.Role, after.Profile = in.Name.Or(before.Name), in.Role.Or(before.Role), in.Profile.Or(before.Profile)
		return saveMember(ctx, w, actor, s.members, before, after)
	})
}

// Delete removes an agent and its keys. What it wrote stays. Admins may, but
// only an owner removes an admin. It fails with [ErrAgentNotFound].
func (s *AgentService[M]) Delete(ctx context.Context, actor core.ActorContext, id core.UserID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteAgent, func(ctx context.Context, w *core.Work) error {
		agent, err := asAgent(s.members.GetForUpdate(ctx, actor.OrgID, id))
		if err != nil {
			return err
		}
		return removeMember(ctx, w, actor, s.members, agent)
	})
}

// asAgent narrows the result of looking up a member to agents.
func asAgent(member Member, err error) (Member, error) {
	if errors.Is(err, ErrMemberNotFound) || (err == nil && member.Kind != core.ActorAgent) {
		return Member{}, ErrAgentNotFound
	}
	return member, err
}
