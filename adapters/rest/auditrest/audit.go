// Package auditrest serves the audit log over HTTP.
package auditrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

// Log is the service behind the audit route.
type Log interface {
	List(ctx context.Context, actor core.ActorContext, filter core.AuditFilter, page core.PageRequest) (core.Page[core.AuditEntry], error)
}

type auditHandlers struct{ log Log }

// New returns the route of the audit log.
func New(log Log) rest.Routes { return auditHandlers{log: log}.register }

func (h auditHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Audit"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/audit",
		Op: core.OpListAudit, Summary: "Read who changed what, newest first",
	}, h.list)
}

type auditQuery struct {
	route.Paging
	EntityType core.EntityType `query:"entity_type" example:"ticket"`
	EntityID   core.ID         `query:"entity_id"`
	ActorID    core.UserID     `query:"actor_id"`
	ProjectID  core.ProjectID  `query:"project_id"`
	Since      time.Time       `query:"since" doc:"Inclusive."`
	Until      time.Time       `query:"until" doc:"Exclusive."`
}

func (h auditHandlers) list(ctx context.Context, r route.Request[auditQuery, route.None]) (route.List[route.AuditEntry], error) {
	page, err := h.log.List(ctx, r.Actor, core.AuditFilter{
		EntityType: r.Params.EntityType,
		EntityID:   r.Params.EntityID,
		ActorID:    r.Params.ActorID,
		ProjectID:  r.Params.ProjectID,
		Since:      r.Params.Since,
		Until:      r.Params.Until,
	}, r.Params.Page())
	return route.ListOf(page, route.ShowAuditEntry), err
}
