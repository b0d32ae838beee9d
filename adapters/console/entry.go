package console

import (
	"regexp"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var entryScreens = []screen{
	{path: "/", view: func(*request) page { return page{elsewhere: "/projects"} }},
	{path: "/login", public: true, view: showLogin, forms: map[string]handler{"": logIn, "/sign-on": beginSignOn}},
	{path: "/setup", public: true, view: showSetup, forms: map[string]handler{"": setUp}},
	{path: "/join", public: true, view: showJoin, forms: map[string]handler{"": join, "/sign-on": beginSignOn}},
}

var accountScreens = []screen{{path: "/account", view: showAccount, forms: map[string]handler{
	"/logout": logOut, "/password": changePassword, "/orgs": createOrg, "/orgs/:org": switchOrg, "/org-name": renameOrg,
	"/link": beginLink, "/unlink": unlink,
}}}

// localPath matches no address that a browser could take for another site's.
var localPath = regexp.MustCompile(`^/[a-z][!-\[\]-~]*$`)

func (r *request) afterLogin() string {
	return either(localPath.MatchString(r.query("next")), r.query("next"), "/projects")
}

func showLogin(r *request) page {
	if r.AuthFailure == nil && r.refusal == nil {
		return page{elsewhere: r.afterLogin()}
	}
	return page{title: "Log in", body: r.loginPage()}
}

func showSetup(r *request) page { return page{title: "Set up", body: r.setupPage()} }
func showJoin(r *request) page  { return page{title: "Accept an invite", body: r.joinPage()} }

func logIn(r *request) string {
	r.logInAs(value[core.Email](r, "email"), "")
	return r.afterLogin()
}

// logInAs uses the form's password.
func (r *request) logInAs(email core.Email, org core.OrgID) {
	if r.ok() {
		var login identity.Login
		login, r.err = r.Identity.Logins.LogIn(r.HTTP.Context(), identity.LogIn{Email: email, Password: r.secret("password"), OrgID: org, Client: r.client()})
		r.enter(login)
	}
}

func (r *request) enter(login identity.Login) {
	if r.ok() {
		r.Actor = login.Actor
		r.SetLogin(login.Token, login.Actor.Credential.ExpiresAt)
	}
}

func setUp(r *request) string {
	var founding identity.Founding
	if r.ok() {
		founding, r.err = r.Identity.Setup.Complete(r.HTTP.Context(), value[core.Secret](r, "token"), identity.FoundOrg{
			OrgName: r.text("org_name"), Name: r.text("name"), Email: value[core.Email](r, "email"), Password: r.secret("password"),
		})
	}
	r.logInAs(founding.Owner.Email, founding.Org.ID)
	// Nobody has seen the first key, so nobody could use it.
	tell(r, r.Identity.APIKeys.Revoke, founding.APIKey.ID)
	return "/projects"
}

func join(r *request) string {
	member := ask(r, r.Identity.Invites.Accept, identity.AcceptInvite{
		Token: value[core.Secret](r, "token"), Name: r.text("name"), Password: r.secret("password"), Client: r.client(),
	})
	if member.UserID == r.Actor.UserID {
		r.enter(ask(r, r.Identity.Logins.SwitchOrg, member.OrgID))
	} else {
		r.logInAs(member.Email, member.OrgID)
	}
	return "/projects"
}

func showAccount(r *request) page {
	return page{title: "Account", section: "/account", body: r.accountPage(all(r, r.Identity.Logins.Memberships), r.waysIn())}
}

func logOut(r *request) string {
	if r.err = r.Identity.Logins.LogOut(r.HTTP.Context(), r.Actor); r.ok() {
		r.ClearLogin()
	}
	return "/login"
}

func changePassword(r *request) string {
	tell(r, r.Identity.Accounts.ChangePassword, identity.ChangePassword{
		Current: r.secret("current_password"), New: r.secret("new_password"), Client: r.client(),
	})
	r.notify("Your password is changed, and your other logins have ended.")
	return "/account"
}

func switchOrg(r *request) string {
	r.enter(ask(r, r.Identity.Logins.SwitchOrg, core.OrgID(r.param("org"))))
	return "/projects"
}

func createOrg(r *request) string {
	ask(r, r.Identity.Orgs.Create, identity.CreateOrg{Name: r.text("name")})
	return "/account"
}

func renameOrg(r *request) string {
	ask(r, r.Identity.Orgs.Update, identity.UpdateOrg{Name: change[string](r, "name")})
	return "/account"
}
