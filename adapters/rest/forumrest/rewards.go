package forumrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Rewards is the service behind the routes of the catalogue.
type Rewards interface {
	Create(ctx context.Context, actor core.ActorContext, in forum.CreateReward) (forum.Reward, error)
	Get(ctx context.Context, actor core.ActorContext, id forum.RewardID, filter forum.RewardFilter) (forum.Reward, error)
	List(ctx context.Context, actor core.ActorContext, filter forum.RewardFilter, page core.PageRequest) (core.Page[forum.Reward], error)
	Update(ctx context.Context, actor core.ActorContext, in forum.UpdateReward) (forum.Reward, error)
	Delete(ctx context.Context, actor core.ActorContext, id forum.RewardID) error
}

const rewardsTag = "Forum rewards"

type rewardHandlers struct{ rewards Rewards }

func (h rewardHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: rewardsTag}
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/rewards", Status: http.StatusCreated,
		Op: forum.OpCreateReward, Summary: "Add a reward to the catalogue",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/rewards",
		Op: forum.OpListRewards, Summary: "List the catalogue",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/rewards/{id}",
		Op: forum.OpGetReward, Summary: "Read a reward",
	}, h.get)
	handleWrite(group, route.Spec{
		Method: http.MethodPatch, Path: "/forum/rewards/{id}",
		Op: forum.OpUpdateReward, Summary: "Change a reward, or whether it is active",
	}, h.update)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/rewards/{id}",
		Op: forum.OpDeleteReward, Summary: "Delete a reward; members keep what they hold",
	}, h.delete)
}

type rewardPath struct {
	ID forum.RewardID `path:"id"`
}

type rewardQuery struct {
	ID              forum.RewardID `path:"id"`
	IncludeInactive bool           `query:"include_inactive" doc:"For admins."`
}

type catalogueQuery struct {
	route.Paging
	IncludeInactive bool `query:"include_inactive" doc:"For admins."`
}

type createForumReward struct {
	Name        string           `json:"name" example:"Bug hunter"`
	Description string           `json:"description,omitempty"`
	Type        forum.RewardType `json:"type" example:"badge" doc:"Such as badge or rate_limit_boost. The refusal of an unknown type lists them all."`
	Cost        int              `json:"cost" example:"1" doc:"In credits."`
	Data        forum.RewardData `json:"data,omitempty" doc:"A badge takes label, a rate_limit_boost extra_writes and duration_seconds, and a model_budget tokens or cost_micros."`
	Active      *bool            `json:"active,omitempty" doc:"By default true."`
}

type updateForumReward struct {
	Version     *core.Version                 `json:"version,omitempty" doc:"If given, it must be the present version."`
	Name        route.Patch[string]           `json:"name,omitzero" example:"Bug slayer"`
	Description route.Patch[string]           `json:"description,omitzero"`
	Cost        route.Patch[int]              `json:"cost,omitzero"`
	Data        route.Patch[forum.RewardData] `json:"data,omitzero" doc:"Replaces all of the data."`
	Active      route.Patch[bool]             `json:"active,omitzero"`
}

type forumReward struct {
	ID          forum.RewardID   `json:"id"`
	Name        string           `json:"name"`
	Description string           `json:"description"`
	Type        forum.RewardType `json:"type" example:"badge"`
	Cost        int              `json:"cost"`
	Data        forum.RewardData `json:"data"`
	Active      bool             `json:"active"`
	Version     core.Version     `json:"version"`
	CreatedAt   time.Time        `json:"created_at"`
	UpdatedAt   time.Time        `json:"updated_at"`
}

func showReward(r forum.Reward) forumReward {
	return forumReward{
		ID:          r.ID,
		Name:        r.Name,
		Description: r.Description,
		Type:        r.Type,
		Cost:        r.Cost,
		Data:        showData(r.Data),
		Active:      r.Active,
		Version:     r.Version,
		CreatedAt:   r.CreatedAt,
		UpdatedAt:   r.UpdatedAt,
	}
}

// showData gives {} rather than null when there is no data.
func showData(data forum.RewardData) forum.RewardData {
	if data == nil {
		return forum.RewardData{}
	}
	return data
}

func (h rewardHandlers) create(ctx context.Context, r route.Request[route.None, createForumReward]) (forumReward, error) {
	created, err := h.rewards.Create(ctx, r.Actor, forum.CreateReward{
		Name:        r.Body.Name,
		Description: r.Body.Description,
		Type:        r.Body.Type,
		Cost:        r.Body.Cost,
		Data:        r.Body.Data,
		Active:      core.Given(r.Body.Active),
	})
	return showReward(created), err
}

func (h rewardHandlers) list(ctx context.Context, r route.Request[catalogueQuery, route.None]) (route.List[forumReward], error) {
	page, err := h.rewards.List(ctx, r.Actor, forum.RewardFilter{IncludeInactive: r.Params.IncludeInactive}, r.Params.Page())
	return route.ListOf(page, showReward), err
}

func (h rewardHandlers) get(ctx context.Context, r route.Request[rewardQuery, route.None]) (forumReward, error) {
	found, err := h.rewards.Get(ctx, r.Actor, r.Params.ID, forum.RewardFilter{IncludeInactive: r.Params.IncludeInactive})
	return showReward(found), err
}

func (h rewardHandlers) update(ctx context.Context, r route.Request[rewardPath, updateForumReward]) (forumReward, error) {
	updated, err := h.rewards.Update(ctx, r.Actor, forum.UpdateReward{
		ID:          r.Params.ID,
		Version:     core.Given(r.Body.Version),
		Name:        r.Body.Name.Optional(),
		Description: r.Body.Description.Optional(),
		Cost:        r.Body.Cost.Optional(),
		Data:        r.Body.Data.Optional(),
		Active:      r.Body.Active.Optional(),
	})
	return showReward(updated), err
}

func (h rewardHandlers) delete(ctx context.Context, r route.Request[rewardPath, route.None]) (route.None, error) {
	return route.None{}, h.rewards.Delete(ctx, r.Actor, r.Params.ID)
}
