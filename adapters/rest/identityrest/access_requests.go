package identityrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// reviewPath, followed by a request's ID, is the console's page for deciding on it.
const reviewPath = "/apps/requests/"

// AccessRequests is the service behind apps' requests for access.
type AccessRequests interface {
	Create(ctx context.Context, in identity.RequestAccess) (identity.IssuedAccessRequest, error)
	Get(ctx context.Context, actor core.ActorContext, id identity.AccessRequestID) (identity.AccessRequest, error)
	Approve(ctx context.Context, actor core.ActorContext, in identity.ApproveAccess) (identity.AccessRequest, error)
	Deny(ctx context.Context, actor core.ActorContext, id identity.AccessRequestID) (identity.AccessRequest, error)
	Collect(ctx context.Context, in identity.CollectAppKey) (identity.IssuedAppKey, error)
}

type accessRequestHandlers struct{ requests AccessRequests }

func (h accessRequestHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Apps"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/apps/access-requests", Status: http.StatusCreated,
		Public: "create-access-request", Summary: "As an app, ask to act for a person; send them to the review_url",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/apps/access-requests/{id}",
		Op: identity.OpGetAccessRequest, Summary: "Read what an app asks for",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/apps/access-requests/{id}/approve",
		Op: identity.OpApproveAccessRequest, Summary: "Let the app act for you",
	}, h.approve)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/apps/access-requests/{id}/deny",
		Op: identity.OpDenyAccessRequest, Summary: "Refuse the app",
	}, h.deny)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/apps/access-requests/{id}/token",
		Public: "collect-app-key", Summary: "As an app, collect your key, or learn why there is none",
	}, h.collect)
}

type accessRequestPath struct {
	ID identity.AccessRequestID `path:"id"`
}

type requestAccess struct {
	OrgID         core.OrgID        `json:"org_id"`
	AppName       string            `json:"app_name" example:"Release notes"`
	RequestedRole core.Role         `json:"requested_role" example:"viewer"`
	Scopes        []core.Scope      `json:"scopes" example:"[\"tracker:read\"]"`
	ProjectIDs    *[]core.ProjectID `json:"project_ids,omitempty" doc:"Leave it out to ask for all projects. An empty list asks for none."`
	Tools         *[]core.ToolName  `json:"tools,omitempty" doc:"The person's outside tools, each SLUG or SLUG__TOOL. Leave it out to ask for all."`
	ClientID      identity.ClientID `json:"client_id,omitempty" doc:"The app's client at the sign-on provider, if it will present that provider's access tokens."`
}

type approveAccess struct {
	ApprovedRole core.Role `json:"approved_role,omitempty" doc:"By default the requested role or your own, whichever is lower."`
}

type collectAppKey struct {
	Secret core.Secret `json:"secret"`
}

type appAccess struct {
	AppName       string             `json:"app_name"`
	ClientID      *identity.ClientID `json:"client_id"`
	RequestedRole core.Role          `json:"requested_role"`
	Scopes        []core.Scope       `json:"scopes"`
	ProjectIDs    []core.ProjectID   `json:"project_ids" nullable:"true" doc:"Null for all projects."`
	Tools         []core.ToolName    `json:"tools" nullable:"true" doc:"Null for all of the person's outside tools."`
}

type accessRequest struct {
	ID    identity.AccessRequestID `json:"id"`
	OrgID core.OrgID               `json:"org_id"`
	appAccess
	Status       identity.AccessRequestStatus `json:"status" enum:"draft,approved,denied,failed,expired"`
	ApprovedRole *string                      `json:"approved_role"`
	DecidedBy    *core.UserID                 `json:"decided_by"`
	DecidedAt    *time.Time                   `json:"decided_at"`
	ExpiresAt    time.Time                    `json:"expires_at" doc:"Until when it can be decided."`
	CreatedAt    time.Time                    `json:"created_at"`
}

type issuedAccessRequest struct {
	accessRequest
	Secret    string `json:"secret" doc:"It collects the key, and is not shown again."`
	ReviewURL string `json:"review_url"`
}

type issuedAppKey struct {
	appGrant
	Key string `json:"key" doc:"It is not shown again."`
}

func showAppAccess(a identity.AppAccess) appAccess {
	projects, _ := a.Projects.Limit()
	return appAccess{
		AppName: a.AppName, ClientID: route.Nullable(a.ClientID), RequestedRole: a.RequestedRole,
		Scopes: a.Scopes, ProjectIDs: projects, Tools: showTools(a.Tools),
	}
}

func showTools(limit core.Optional[[]core.ToolName]) []core.ToolName {
	if !limit.IsSet {
		return nil
	}
	return route.NonNil(limit.Value)
}

func showAccessRequest(r identity.AccessRequest) accessRequest {
	return accessRequest{
		ID: r.ID, OrgID: r.OrgID, appAccess: showAppAccess(r.AppAccess), Status: r.Status, ApprovedRole: route.Nullable(string(r.ApprovedRole)),
		DecidedBy: route.Nullable(r.DecidedBy), DecidedAt: route.Nullable(r.DecidedAt), ExpiresAt: r.ExpiresAt, CreatedAt: r.CreatedAt,
	}
}

func (h accessRequestHandlers) create(ctx context.Context, r route.Request[route.None, requestAccess]) (issuedAccessRequest, error) {
	issued, err := h.requests.Create(ctx, identity.RequestAccess{
		OrgID: r.Body.OrgID, AppName: r.Body.AppName, ClientID: r.Body.ClientID, RequestedRole: r.Body.RequestedRole, Scopes: r.Body.Scopes,
		ProjectIDs: core.Given(r.Body.ProjectIDs), Tools: core.Given(r.Body.Tools), Client: identity.ClientAddress(r.Client),
	})
	return issuedAccessRequest{
		accessRequest: showAccessRequest(issued.AccessRequest), Secret: issued.Secret.Reveal(), ReviewURL: r.Origin() + reviewPath + string(issued.ID),
	}, err
}

func (h accessRequestHandlers) get(ctx context.Context, r route.Request[accessRequestPath, route.None]) (accessRequest, error) {
	found, err := h.requests.Get(ctx, r.Actor, r.Params.ID)
	return showAccessRequest(found), err
}

func (h accessRequestHandlers) approve(ctx context.Context, r route.Request[accessRequestPath, approveAccess]) (accessRequest, error) {
	approved, err := h.requests.Approve(ctx, r.Actor, identity.ApproveAccess{ID: r.Params.ID, Role: r.Body.ApprovedRole})
	return showAccessRequest(approved), err
}

func (h accessRequestHandlers) deny(ctx context.Context, r route.Request[accessRequestPath, route.None]) (accessRequest, error) {
	denied, err := h.requests.Deny(ctx, r.Actor, r.Params.ID)
	return showAccessRequest(denied), err
}

func (h accessRequestHandlers) collect(ctx context.Context, r route.Request[accessRequestPath, collectAppKey]) (issuedAppKey, error) {
	issued, err := h.requests.Collect(ctx, identity.CollectAppKey{ID: r.Params.ID, Secret: r.Body.Secret})
	return issuedAppKey{appGrant: showAppGrant(issued.AppGrant), Key: issued.Token.Reveal()}, err
}
