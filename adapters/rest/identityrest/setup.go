package identityrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Setup is the service behind the setup route.
type Setup interface {
	Complete(ctx context.Context, token core.Secret, in identity.FoundOrg) (identity.Founding, error)
}

type setupHandlers struct{ setup Setup }

func (h setupHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Setup"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/setup", Status: http.StatusCreated,
		Public: "set-up", Summary: "Create the first org and its owner, once",
	}, h.complete)
}

type completeSetup struct {
	Token    core.Secret `json:"token" doc:"What the server printed when it started."`
	OrgName  string      `json:"org_name" example:"Acme"`
	Email    core.Email  `json:"email" example:"owner@example.com"`
	Name     string      `json:"name,omitempty"`
	Password core.Secret `json:"password"`
}

type founding struct {
	OrgID  core.OrgID    `json:"org_id"`
	Slug   identity.Slug `json:"slug"`
	UserID core.UserID   `json:"user_id"`
	APIKey string        `json:"api_key" doc:"Has every scope. It is not shown again."`
}

func (h setupHandlers) complete(ctx context.Context, r route.Request[route.None, completeSetup]) (founding, error) {
	founded, err := h.setup.Complete(ctx, r.Body.Token, identity.FoundOrg{
		OrgName:  r.Body.OrgName,
		Email:    r.Body.Email,
		Name:     r.Body.Name,
		Password: r.Body.Password,
	})
	return founding{OrgID: founded.Org.ID, Slug: founded.Org.Slug, UserID: founded.Owner.UserID, APIKey: founded.APIKey.Token.Reveal()}, err
}
