package bridge

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// RunIdentity answers [agentrun.Roster] and [agentrun.Keys] from the identity module.
type RunIdentity struct {
	Orgs    *identity.OrgService[identity.OrgRepository, identity.MemberRepository]
	Members *identity.AgentService[identity.MemberRepository]
	APIKeys *identity.APIKeyService[identity.APIKeyRepository, identity.MemberRepository]
}

// Slug implements [agentrun.Roster].
func (b RunIdentity) Slug(ctx context.Context, id core.OrgID) (agentrun.OrgSlug, error) {
	org, err := b.Orgs.Get(ctx, core.SystemActor(id))
	return agentrun.OrgSlug(org.Slug), err
}

// Agents implements [agentrun.Roster].
func (b RunIdentity) Agents(ctx context.Context, org core.OrgID) ([]agentrun.Agent, error) {
	members, err := gather(math.MaxInt, func(page core.PageRequest) (core.Page[identity.Member], error) {
		return b.Members.List(ctx, core.SystemActor(org), page)
	})
	agents := make([]agentrun.Agent, len(members))
	for i, m := range members {
		agents[i] = agentrun.Agent{ID: m.UserID, Name: m.Name, Role: m.Role, Profile: agentrun.ProfileName(m.Profile)}
	}
	return agents, err
}

// Issue implements [agentrun.Keys]. Even an admin agent's key is a member's, since any member can start it.
func (b RunIdentity) Issue(ctx context.Context, run agentrun.Run, scopes []core.Scope, expiresAt time.Time) (core.CredentialID, core.Secret, error) {
	key, err := b.APIKeys.Create(ctx, forStarter(run), identity.CreateAPIKey{
		UserID: run.AgentID, Name: "run " + string(run.ID), Scopes: scopes,
		ProjectIDs: core.Set([]core.ProjectID{run.ProjectID}), RoleCeiling: core.RoleMember, ExpiresAt: expiresAt,
	})
	return key.ID, key.Token, err
}

// Confirm implements [agentrun.Keys].
func (b RunIdentity) Confirm(ctx context.Context, run agentrun.Run) error {
	_, err := b.APIKeys.Get(ctx, forStarter(run), run.CredentialID)
	if errors.Is(err, identity.ErrAPIKeyNotFound) {
		return agentrun.ErrKeyRevoked
	}
	return err
}

// Revoke implements [agentrun.Keys].
func (b RunIdentity) Revoke(ctx context.Context, run agentrun.Run) error {
	switch err := b.Confirm(ctx, run); {
	case errors.Is(err, agentrun.ErrKeyRevoked):
		return nil
	case err != nil:
		return err
	}
	return b.APIKeys.Revoke(ctx, forStarter(run), run.CredentialID)
}
