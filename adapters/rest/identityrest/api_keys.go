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

// APIKeys is the service behind the API key routes.
type APIKeys interface {
	Create(ctx context.Context, actor core.ActorContext, in identity.CreateAPIKey) (identity.IssuedAPIKey, error)
	Get(ctx context.Context, actor core.ActorContext, id core.CredentialID) (identity.APIKey, error)
	List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[identity.APIKey], error)
	Update(ctx context.Context, actor core.ActorContext, in identity.UpdateAPIKey) (identity.APIKey, error)
	Revoke(ctx context.Context, actor core.ActorContext, id core.CredentialID) error
}

type apiKeyHandlers struct{ keys APIKeys }

func (h apiKeyHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "API keys"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/api-keys", Status: http.StatusCreated,
		Op: identity.OpCreateAPIKey, Summary: "Make a key for yourself or, as an admin, for an agent",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/api-keys",
		Op: identity.OpListAPIKeys, Summary: "List your keys or, as an admin, everyone's",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/api-keys/{id}",
		Op: identity.OpGetAPIKey, Summary: "Read a key's limits",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/api-keys/{id}",
		Op: identity.OpUpdateAPIKey, Summary: "Rename a key",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/api-keys/{id}",
		Op: identity.OpRevokeAPIKey, Summary: "Revoke a key",
	}, h.revoke)
}

type credentialPath struct {
	ID core.CredentialID `path:"id"`
}

type credentialQuery struct {
	route.Paging
	UserID core.UserID `query:"user_id"`
}

type createAPIKey struct {
	Name       string            `json:"name" example:"laptop"`
	Scopes     []core.Scope      `json:"scopes" example:"[\"tracker:read\"]"`
	ProjectIDs *[]core.ProjectID `json:"project_ids,omitempty" doc:"Leave it out to reach all projects. An empty list reaches none."`
	Role       core.Role         `json:"role,omitempty" doc:"The highest role that the key confers."`
	ExpiresAt  *time.Time        `json:"expires_at,omitempty"`
	UserID     core.UserID       `json:"user_id,omitempty" doc:"The agent as which the key acts."`
}

type updateAPIKey struct {
	Name route.Patch[string] `json:"name,omitzero" example:"old laptop"`
}

type apiKey struct {
	ID         core.CredentialID `json:"id"`
	UserID     core.UserID       `json:"user_id"`
	Name       string            `json:"name"`
	Hint       string            `json:"hint" doc:"How the key begins."`
	Scopes     []core.Scope      `json:"scopes"`
	ProjectIDs []core.ProjectID  `json:"project_ids" nullable:"true" doc:"Null when it reaches all projects."`
	Role       *string           `json:"role" doc:"The highest role that it confers; null when it follows its member's."`
	ExpiresAt  *time.Time        `json:"expires_at"`
	LastUsedAt *time.Time        `json:"last_used_at" doc:"Up to a minute behind."`
	CreatedAt  time.Time         `json:"created_at"`
}

type issuedAPIKey struct {
	apiKey
	Key string `json:"key" doc:"It is not shown again."`
}

func showAPIKey(k identity.APIKey) apiKey {
	projects, _ := k.Projects.Limit()
	return apiKey{
		ID:         k.ID,
		UserID:     k.UserID,
		Name:       k.Name,
		Hint:       k.Hint,
		Scopes:     k.Scopes,
		ProjectIDs: projects,
		Role:       route.Nullable(string(k.RoleCeiling)),
		ExpiresAt:  route.Nullable(k.ExpiresAt),
		LastUsedAt: route.Nullable(k.LastUsedAt),
		CreatedAt:  k.CreatedAt,
	}
}

func (h apiKeyHandlers) create(ctx context.Context, r route.Request[route.None, createAPIKey]) (issuedAPIKey, error) {
	issued, err := h.keys.Create(ctx, r.Actor, identity.CreateAPIKey{
		UserID:      r.Body.UserID,
		Name:        r.Body.Name,
		Scopes:      r.Body.Scopes,
		ProjectIDs:  core.Given(r.Body.ProjectIDs),
		RoleCeiling: r.Body.Role,
		ExpiresAt:   core.Given(r.Body.ExpiresAt).Value,
	})
	return issuedAPIKey{apiKey: showAPIKey(issued.APIKey), Key: issued.Token.Reveal()}, err
}

func (h apiKeyHandlers) list(ctx context.Context, r route.Request[credentialQuery, route.None]) (route.List[apiKey], error) {
	page, err := h.keys.List(ctx, r.Actor, r.Params.UserID, r.Params.Page())
	return route.ListOf(page, showAPIKey), err
}

func (h apiKeyHandlers) get(ctx context.Context, r route.Request[credentialPath, route.None]) (apiKey, error) {
	found, err := h.keys.Get(ctx, r.Actor, r.Params.ID)
	return showAPIKey(found), err
}

func (h apiKeyHandlers) update(ctx context.Context, r route.Request[credentialPath, updateAPIKey]) (apiKey, error) {
	updated, err := h.keys.Update(ctx, r.Actor, identity.UpdateAPIKey{ID: r.Params.ID, Name: r.Body.Name.Optional()})
	return showAPIKey(updated), err
}

func (h apiKeyHandlers) revoke(ctx context.Context, r route.Request[credentialPath, route.None]) (route.None, error) {
	return route.None{}, h.keys.Revoke(ctx, r.Actor, r.Params.ID)
}
