package identity

import (
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// LogIn is the input of [LoginService.LogIn].
type LogIn struct {
	Email    core.Email
	Password core.Secret
	// OrgID defaults to the org that the person joined first.
	OrgID  core.OrgID
	Client ClientAddress
}

// Login is a new session: the actor it makes, and its token, never shown again.
type Login struct {
	Actor core.ActorContext
	Token core.Secret
}

// chooseMembership returns the person's place in the org, or in their first.
func chooseMembership(memberships []Membership, org core.OrgID) (Member, error) {
	i := slices.IndexFunc(memberships, func(m Membership) bool { return org == "" || m.Org.ID == org })
	switch {
	case i >= 0:
		return memberships[i].Member, nil
	case org == "":
		// As for a wrong password: an account without an org has no way in.
		return Member{}, ErrInvalidCredentials
	}
	return Member{}, core.BlameField("org_id", ErrOrgNotFound)
}

func requireSession(actor core.ActorContext, op core.Operation) error {
	if err := op.Authorize(actor); err != nil {
		return err
	}
	if actor.Credential.Kind != core.CredentialSession {
		return ErrSessionRequired
	}
	return nil
}
