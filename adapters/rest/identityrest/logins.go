package identityrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Logins is the service behind logging in and out.
type Logins interface {
	LogIn(ctx context.Context, in identity.LogIn) (identity.Login, error)
	LogOut(ctx context.Context, actor core.ActorContext) error
	SwitchOrg(ctx context.Context, actor core.ActorContext, org core.OrgID) (identity.Login, error)
	Memberships(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Membership], error)
}

// Accounts is the service behind changing a password.
type Accounts interface {
	ChangePassword(ctx context.Context, actor core.ActorContext, in identity.ChangePassword) error
}

type loginHandlers struct {
	logins   Logins
	accounts Accounts
}

func (h loginHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Logging in"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/auth/login",
		Public: "log-in", Summary: "Log in, which sets the cookie",
	}, h.logIn)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/auth/logout",
		Op: identity.OpLogOut, Summary: "End this login",
	}, h.logOut)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/auth/password",
		Op: identity.OpChangePassword, Summary: "Change your password, which ends your other logins",
	}, h.changePassword)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/auth/switch-org",
		Op: identity.OpSwitchOrg, Summary: "Move this login to another of your orgs",
	}, h.switchOrg)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/me",
		Op: identity.OpGetMe, Summary: "See who you are and what you may do",
	}, h.me)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/me/orgs",
		Op: identity.OpListMyOrgs, Summary: "List the orgs to which this login can switch",
	}, h.memberships)
}

type logIn struct {
	Email    core.Email  `json:"email" example:"owner@example.com"`
	Password core.Secret `json:"password"`
	OrgID    core.OrgID  `json:"org_id,omitempty" doc:"By default, the org that you joined first."`
}

type changePassword struct {
	CurrentPassword core.Secret `json:"current_password"`
	NewPassword     core.Secret `json:"new_password"`
}

type switchOrg struct {
	OrgID core.OrgID `json:"org_id"`
}

type caller struct {
	UserID       core.UserID       `json:"user_id"`
	OrgID        core.OrgID        `json:"org_id"`
	Name         string            `json:"name"`
	Email        *core.Email       `json:"email"`
	Kind         core.ActorKind    `json:"kind" example:"person"`
	Role         core.Role         `json:"role"`
	Scopes       []core.Scope      `json:"scopes"`
	ProjectIDs   []core.ProjectID  `json:"project_ids" nullable:"true" doc:"Null when all projects are within reach."`
	CredentialID core.CredentialID `json:"credential_id"`
	OnBehalfOf   *core.UserID      `json:"on_behalf_of" doc:"The person for whom an app acts."`
	Tools        []core.ToolName   `json:"tools" nullable:"true" doc:"Null unless an app is limited to some outside tools."`
}

func showCaller(a core.ActorContext) caller {
	projects, _ := a.Projects.Limit()
	return caller{
		UserID:       a.UserID,
		OrgID:        a.OrgID,
		Name:         a.Name,
		Email:        route.Nullable(a.Email),
		Kind:         a.Kind,
		Role:         a.Role,
		Scopes:       route.NonNil(a.Scopes),
		ProjectIDs:   projects,
		CredentialID: a.Credential.ID,
		OnBehalfOf:   route.Nullable(a.OnBehalfOf),
		Tools:        showTools(a.Tools),
	}
}

type membership struct {
	org
	Role core.Role `json:"role"`
}

func showMembership(m identity.Membership) membership {
	return membership{org: showOrg(m.Org), Role: m.Member.Role}
}

func (h loginHandlers) logIn(ctx context.Context, r route.Request[route.None, logIn]) (caller, error) {
	login, err := h.logins.LogIn(ctx, identity.LogIn{
		Email:    r.Body.Email,
		Password: r.Body.Password,
		OrgID:    r.Body.OrgID,
		Client:   identity.ClientAddress(r.Client),
	})
	return enter(r.Call, login, err)
}

func (h loginHandlers) switchOrg(ctx context.Context, r route.Request[route.None, switchOrg]) (caller, error) {
	login, err := h.logins.SwitchOrg(ctx, r.Actor, r.Body.OrgID)
	return enter(r.Call, login, err)
}

func enter(call *route.Call, login identity.Login, err error) (caller, error) {
	if err == nil {
		call.SetLogin(login.Token, login.Actor.Credential.ExpiresAt)
	}
	return showCaller(login.Actor), err
}

func (h loginHandlers) logOut(ctx context.Context, r route.Request[route.None, route.None]) (route.None, error) {
	err := h.logins.LogOut(ctx, r.Actor)
	if err == nil {
		r.ClearLogin()
	}
	return route.None{}, err
}

func (h loginHandlers) changePassword(ctx context.Context, r route.Request[route.None, changePassword]) (route.None, error) {
	return route.None{}, h.accounts.ChangePassword(ctx, r.Actor, identity.ChangePassword{
		Current: r.Body.CurrentPassword,
		New:     r.Body.NewPassword,
		Client:  identity.ClientAddress(r.Client),
	})
}

func (loginHandlers) me(_ context.Context, r route.Request[route.None, route.None]) (caller, error) {
	return showCaller(r.Actor), nil
}

func (h loginHandlers) memberships(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[membership], error) {
	page, err := h.logins.Memberships(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showMembership), err
}
