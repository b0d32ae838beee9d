// Package forumrest serves the forum over HTTP.
package forumrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Services is what the forum's routes call.
type Services struct {
	Posts    Posts
	Comments Comments
	Voting   Voting
	Profiles Profiles
	Rewards  Rewards
	Spending Spending
	Bans     Bans
}

// New returns the forum's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[forum.Sort, sortSchema](api)
		route.Describe[forum.Period, periodSchema](api)
		route.Describe[forum.Direction, directionSchema](api)
		route.Describe[forum.LedgerReason, reasonSchema](api)
		postHandlers{services.Posts}.register(api)
		commentHandlers{services.Comments}.register(api)
		voteHandlers{services.Voting}.register(api)
		profileHandlers{services.Profiles}.register(api)
		rewardHandlers{services.Rewards}.register(api)
		spendingHandlers{services.Spending}.register(api)
		banHandlers{services.Bans}.register(api)
	}
}

type (
	sortSchema      struct{}
	periodSchema    struct{}
	directionSchema struct{}
	reasonSchema    struct{}
)

func (sortSchema) Schema(huma.Registry) *huma.Schema      { return route.Enum(forum.Sorts()) }
func (periodSchema) Schema(huma.Registry) *huma.Schema    { return route.Enum(forum.Periods()) }
func (directionSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(forum.Directions()) }
func (reasonSchema) Schema(huma.Registry) *huma.Schema    { return route.Enum(forum.LedgerReasons()) }
