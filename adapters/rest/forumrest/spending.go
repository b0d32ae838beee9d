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

// Spending is the service behind the routes that spend karma and credits.
type Spending interface {
	Convert(ctx context.Context, actor core.ActorContext, in forum.ConvertKarma) (forum.Balance, error)
	Redeem(ctx context.Context, actor core.ActorContext, in forum.RedeemReward) (forum.Redemption, error)
	Redemptions(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[forum.Redemption], error)
}

type spendingHandlers struct{ spending Spending }

func (h spendingHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: rewardsTag}
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/credits/convert",
		Op: forum.OpConvertKarma, Summary: "Turn karma into credits",
	}, h.convert)
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/rewards/{id}/redeem", Status: http.StatusCreated,
		Op: forum.OpRedeemReward, Summary: "Spend credits on a reward",
	}, h.redeem)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/redemptions",
		Op: forum.OpListRedemptions, Summary: "List what you have redeemed, newest first",
	}, h.list)
}

type convertParams struct {
	IdempotencyKey core.IdempotencyKey `header:"Idempotency-Key" doc:"A repeat with the same key returns the first result."`
}

type redeemParams struct {
	ID             forum.RewardID      `path:"id"`
	IdempotencyKey core.IdempotencyKey `header:"Idempotency-Key" doc:"A repeat with the same key returns the first result."`
}

type convertForumKarma struct {
	KarmaAmount int `json:"karma_amount" example:"100" doc:"A multiple of 100, which is the price of a credit."`
}

type forumBalance struct {
	Karma   int `json:"karma"`
	Credits int `json:"credits"`
}

type forumRedemption struct {
	ID        forum.RedemptionID `json:"id"`
	UserID    core.UserID        `json:"user_id"`
	RewardID  forum.RewardID     `json:"reward_id"`
	Name      string             `json:"name"`
	Type      forum.RewardType   `json:"type" example:"badge"`
	Cost      int                `json:"cost"`
	Data      forum.RewardData   `json:"data"`
	ExpiresAt *time.Time         `json:"expires_at" doc:"Null when the effect never ends."`
	CreatedAt time.Time          `json:"created_at"`
}

func showRedemption(r forum.Redemption) forumRedemption {
	return forumRedemption{
		ID:        r.ID,
		UserID:    r.UserID,
		RewardID:  r.RewardID,
		Name:      r.Name,
		Type:      r.Type,
		Cost:      r.Cost,
		Data:      showData(r.Data),
		ExpiresAt: route.Nullable(r.ExpiresAt.UTC()),
		CreatedAt: r.CreatedAt,
	}
}

func (h spendingHandlers) convert(ctx context.Context, r route.Request[convertParams, convertForumKarma]) (forumBalance, error) {
	balance, err := h.spending.Convert(ctx, r.Actor, forum.ConvertKarma{Amount: r.Body.KarmaAmount, IdempotencyKey: r.Params.IdempotencyKey})
	return forumBalance(balance), err
}

func (h spendingHandlers) redeem(ctx context.Context, r route.Request[redeemParams, route.None]) (forumRedemption, error) {
	redemption, err := h.spending.Redeem(ctx, r.Actor, forum.RedeemReward{ID: r.Params.ID, IdempotencyKey: r.Params.IdempotencyKey})
	return showRedemption(redemption), err
}

func (h spendingHandlers) list(ctx context.Context, r route.Request[ownPaging, route.None]) (route.List[forumRedemption], error) {
	page, err := h.spending.Redemptions(ctx, r.Actor, r.Params.UserID, r.Params.Page())
	return route.ListOf(page, showRedemption), err
}
