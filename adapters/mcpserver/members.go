package mcpserver

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Members is the service behind list_members.
type Members interface {
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Member], error)
}

type member struct {
	UserID core.UserID    `json:"user_id"`
	Name   string         `json:"name"`
	Kind   core.ActorKind `json:"kind"`
	Role   core.Role      `json:"role"`
}

type caller struct {
	member
	OrgID  core.OrgID   `json:"org_id"`
	Scopes []core.Scope `json:"scopes"`
	// ProjectIDs is absent when every project is within reach.
	ProjectIDs []core.ProjectID `json:"project_ids,omitzero"`
}

func memberTools(deps Deps) []tool {
	return []tool{
		define("whoami", identity.OpGetMe, reads,
			"Say who you are here: your ID, role and scopes, and the projects to which your key is limited, if any.",
			func(_ context.Context, actor core.ActorContext, _ struct{}) (caller, error) {
				projects, _ := actor.Projects.Limit()
				self := member{UserID: actor.UserID, Name: actor.Name, Kind: actor.Kind, Role: actor.Role}
				return caller{member: self, OrgID: actor.OrgID, Scopes: actor.Scopes, ProjectIDs: projects}, nil
			}),
		define("list_members", identity.OpListMembers, reads,
			"List the org's people and agents, to find whom to assign or whose ID you have seen.",
			func(ctx context.Context, actor core.ActorContext, in paging) (list[member], error) {
				page, err := deps.Members.List(ctx, actor, in.page())
				return listOf(page, func(m identity.Member) member {
					return member{UserID: m.UserID, Name: m.Name, Kind: m.Kind, Role: m.Role}
				}), err
			}),
	}
}

// userOrSelf lets a caller name themselves without knowing their ID.
func userOrSelf(actor core.ActorContext, id core.UserID) core.UserID {
	if core.Fold(id) == "me" {
		return actor.UserID
	}
	return id
}
