package console

import (
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const (
	callbackPath = "/sign-on/callback"
	finishPath   = "/sign-on/finish"
	signOnCookie = "guildhall_sign_on"
)

var signOnScreens = []screen{
	// On the way back from the provider a browser holds our cookies back. It sends
	// them when one of our own pages asks, so this one only passes the answer on.
	{path: callbackPath, public: true, view: func(r *request) page { return r.onward("Opening Guildhall", r.keepQuery(finishPath)) }},
	{path: finishPath, public: true, view: finishSignOn},
}

func (r *request) methods() identity.LoginMethods { return r.Identity.SignOns.Methods() }

// signOnAction stands out only when there is no other way in.
func signOnAction(verb, path string, methods identity.LoginMethods) action {
	return action{label: verb + " with " + methods.Provider, path: path, allowed: methods.Provider != "", style: either(methods.Password, "", "primary")}
}

func (r *request) signOnRequest(next string) identity.BeginSignOn {
	return identity.BeginSignOn{
		RedirectURI: r.origin() + callbackPath, Next: next, Client: r.client(),
		Org: identity.Slug(r.query("org")), Invite: value[core.Secret](r, "token"),
	}
}

func beginSignOn(r *request) string {
	var start identity.SignOnStart
	if r.ok() {
		start, r.err = r.Identity.SignOns.Begin(r.HTTP.Context(), r.signOnRequest(r.afterLogin()))
	}
	return r.leaveFor(start)
}

func beginLink(r *request) string {
	return r.leaveFor(ask(r, r.Identity.SignOns.BeginLink, r.signOnRequest("/account")))
}

func (r *request) leaveFor(start identity.SignOnStart) string {
	if r.ok() {
		r.setCookie(signOnCookie, start.Secret.Reveal(), int(start.ExpiresAt.Sub(r.Clock.Now())/time.Second))
	}
	return start.URL
}

func finishSignOn(r *request) page {
	callback := identity.SignOnCallback{
		State: core.Secret(r.query("state")), Code: core.Secret(r.query("code")), Issuer: identity.Issuer(r.query("iss")), Error: r.query("error"),
	}
	if cookie, err := r.HTTP.Cookie(signOnCookie); err == nil {
		callback.Secret = core.Secret(cookie.Value)
	}
	result := ask(r, r.Identity.SignOns.Complete, callback)
	switch {
	case errors.Is(r.err, identity.ErrAwaitingApproval):
		r.err = nil
		return page{title: "Waiting for approval", body: awaitingPage()}
	case result.Linked:
		r.notify("Your account is linked.")
	default:
		r.enter(result.Login)
	}
	return page{elsewhere: result.Next}
}

func (r *request) waysIn() (ways identity.WaysIn) {
	if r.Actor.Credential.Kind != core.CredentialSession {
		return identity.WaysIn{Password: true}
	}
	if r.ok() {
		ways, r.err = r.Identity.Links.Get(r.HTTP.Context(), r.Actor)
	}
	return ways
}

func unlink(r *request) string {
	if r.ok() {
		r.err = r.Identity.Links.Delete(r.HTTP.Context(), r.Actor)
	}
	r.notify("Your account is unlinked, and your other logins have ended.")
	return "/account"
}

func approveNewcomer(r *request) string {
	member := ask(r, r.Identity.Newcomers.Approve, identity.ApproveNewcomer{ID: identity.NewcomerID(r.param("newcomer")), Role: value[core.Role](r, "role")})
	r.notify(member.Name + " can sign on now.")
	return "/members"
}

func denyNewcomer(r *request) string {
	tell(r, r.Identity.Newcomers.Delete, identity.NewcomerID(r.param("newcomer")))
	return "/members"
}

// stuckSigningOn reports whether the way on from a failure is the login page.
func (r *request) stuckSigningOn(failure error) bool {
	return r.HTTP.URL.Path == finishPath || errors.Is(failure, identity.ErrSignOnUnavailable) || errors.Is(failure, identity.ErrSignOnMisconfigured)
}
