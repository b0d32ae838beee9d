// Package auditrest serves the audit log over HTTP.
package auditrest

import (
	"context"
	"encoding/json"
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
		AlsoFile: "text/csv",
	}, h.list)
}

type auditQuery struct {
	route.Paging
	route.Format
	EntityType core.EntityType `query:"entity_type" example:"ticket"`
	EntityID   core.ID         `query:"entity_id"`
	ActorID    core.UserID     `query:"actor_id"`
	ProjectID  core.ProjectID  `query:"project_id"`
	Since      time.Time       `query:"since" doc:"Inclusive."`
	Until      time.Time       `query:"until" doc:"Exclusive."`
}

var entryHeader = []string{
	"id", "created_at", "actor_name", "actor_kind", "actor_id", "credential_id", "on_behalf_of",
	"action", "entity_type", "entity_id", "project_id", "parent_type", "parent_id", "changes",
}

func entryRow(e core.AuditEntry) []string {
	changes, _ := json.Marshal(route.ShowAuditEntry(e).Changes) // They were read as JSON.
	return []string{
		string(e.ID), e.CreatedAt.Format(time.RFC3339Nano), e.ActorName, string(e.ActorKind), string(e.ActorID), string(e.CredentialID), string(e.OnBehalfOf),
		string(e.Action), string(e.EntityType), string(e.EntityID), string(e.ProjectID), string(e.ParentType), string(e.ParentID), string(changes),
	}
}

func (h auditHandlers) list(ctx context.Context, r route.Request[auditQuery, route.None]) (reply route.ListOrSheet[route.AuditEntry], err error) {
	list := func(ctx context.Context, page core.PageRequest) (core.Page[core.AuditEntry], error) {
		return h.log.List(ctx, r.Actor, core.AuditFilter{
			EntityType: r.Params.EntityType,
			EntityID:   r.Params.EntityID,
			ActorID:    r.Params.ActorID,
			ProjectID:  r.Params.ProjectID,
			Since:      r.Params.Since,
			Until:      r.Params.Until,
		}, page)
	}
	if asCSV, err := r.Params.IsCSV(); asCSV || err != nil {
		reply.File = route.Sheet("audit.csv", entryHeader, entryRow, list)
		return reply, err
	}
	page, err := list(ctx, r.Params.Page())
	reply.List = route.ListOf(page, route.ShowAuditEntry)
	return reply, err
}
