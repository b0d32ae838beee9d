package console

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Identity is the services behind logging in, members, keys and apps.
type Identity struct {
	Setup interface {
		Complete(context.Context, core.Secret, identity.FoundOrg) (identity.Founding, error)
	}
	Logins interface {
		LogIn(context.Context, identity.LogIn) (identity.Login, error)
		LogOut(context.Context, core.ActorContext) error
		SwitchOrg(context.Context, core.ActorContext, core.OrgID) (identity.Login, error)
		Memberships(context.Context, core.ActorContext, core.PageRequest) (core.Page[identity.Membership], error)
	}
	Accounts interface {
		ChangePassword(context.Context, core.ActorContext, identity.ChangePassword) error
	}
	Orgs interface {
		Get(context.Context, core.ActorContext) (identity.Org, error)
		creator[identity.CreateOrg, identity.Org]
		updater[identity.UpdateOrg, identity.Org]
	}
	Members interface {
		lister[identity.Member]
		updater[identity.UpdateMember, identity.Member]
		Remove(context.Context, core.ActorContext, core.UserID) error
	}
	Agents interface {
		creator[identity.CreateAgent, identity.Member]
		lister[identity.Member]
		updater[identity.UpdateAgent, identity.Member]
		deleter[core.UserID]
	}
	Invites interface {
		creator[identity.CreateInvite, identity.IssuedInvite]
		lister[identity.Invite]
		deleter[identity.InviteID]
		Accept(context.Context, core.ActorContext, identity.AcceptInvite) (identity.Member, error)
	}
	APIKeys interface {
		creator[identity.CreateAPIKey, identity.IssuedAPIKey]
		filterer[core.UserID, identity.APIKey]
		Revoke(context.Context, core.ActorContext, core.CredentialID) error
	}
	SignOns interface {
		Methods() identity.LoginMethods
		Begin(context.Context, identity.BeginSignOn) (identity.SignOnStart, error)
		BeginLink(context.Context, core.ActorContext, identity.BeginSignOn) (identity.SignOnStart, error)
		Complete(context.Context, core.ActorContext, identity.SignOnCallback) (identity.SignOnResult, error)
	}
	Links interface {
		Get(context.Context, core.ActorContext) (identity.WaysIn, error)
		Delete(context.Context, core.ActorContext) error
	}
	Newcomers interface {
		lister[identity.Newcomer]
		deleter[identity.NewcomerID]
		Approve(context.Context, core.ActorContext, identity.ApproveNewcomer) (identity.Member, error)
	}
	AccessRequests interface {
		getter[identity.AccessRequestID, identity.AccessRequest]
		Approve(context.Context, core.ActorContext, identity.ApproveAccess) (identity.AccessRequest, error)
		Deny(context.Context, core.ActorContext, identity.AccessRequestID) (identity.AccessRequest, error)
	}
	AppGrants interface {
		filterer[core.UserID, identity.AppGrant]
		Revoke(context.Context, core.ActorContext, core.CredentialID) error
	}
}

// everyone returns the org's members, which it reads once for a request.
func (r *request) everyone() []identity.Member {
	if r.members == nil {
		r.members = allIfAllowed(r, identity.OpListMembers, r.Identity.Members.List)
	}
	return r.members
}

func (r *request) member(id core.UserID, kind core.ActorKind) identity.Member {
	if at := slices.IndexFunc(r.everyone(), func(m identity.Member) bool { return m.UserID == id }); at >= 0 {
		return r.members[at]
	}
	if id == core.SystemUserID {
		return identity.Member{UserID: id, Name: "Guildhall", Kind: core.ActorSystem}
	}
	return identity.Member{UserID: id, Name: "Former member", Kind: kind}
}

func memberOption(m identity.Member) option {
	return option{string(m.UserID), m.Name + either(m.Kind == core.ActorAgent, " (agent)", "")}
}

func (r *request) memberChoice(name, label string) field {
	return choice(name, label, optionsOf(r.everyone(), memberOption))
}

func (r *request) agents() []identity.Member {
	return slices.DeleteFunc(slices.Clone(r.everyone()), func(m identity.Member) bool { return m.Kind != core.ActorAgent })
}
