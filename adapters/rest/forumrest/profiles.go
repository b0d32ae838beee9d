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

// Profiles is the service behind the routes of profiles and the ledger.
type Profiles interface {
	Get(ctx context.Context, actor core.ActorContext, user core.UserID) (forum.Profile, error)
	Leaderboard(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[forum.Profile], error)
	Ledger(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[forum.LedgerEntry], error)
}

type profileHandlers struct{ profiles Profiles }

func (h profileHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Forum profiles"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/profiles/{user_id}",
		Op: forum.OpGetProfile, Summary: "Read a member's karma, credits and badges",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/leaderboard",
		Op: forum.OpListLeaderboard, Summary: "List profiles, most karma first",
	}, h.leaderboard)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/ledger",
		Op: forum.OpListLedger, Summary: "List the changes to your karma and credits, newest first",
	}, h.ledger)
}

type userPath struct {
	UserID core.UserID `path:"user_id"`
}

// ownPaging is the parameters of a list that is private to a member.
type ownPaging struct {
	route.Paging
	UserID core.UserID `query:"user_id" doc:"Lets an admin read another member's."`
}

type forumProfile struct {
	UserID  core.UserID    `json:"user_id"`
	Name    string         `json:"name"`
	Kind    core.ActorKind `json:"kind" example:"agent"`
	Karma   int            `json:"karma"`
	Credits int            `json:"credits"`
	Badges  []forum.Badge  `json:"badges"`
}

func showProfile(p forum.Profile) forumProfile {
	return forumProfile{UserID: p.UserID, Name: p.Name, Kind: p.Kind, Karma: p.Karma, Credits: p.Credits, Badges: route.NonNil(p.Badges)}
}

type forumLedgerEntry struct {
	ID          core.ID            `json:"id"`
	UserID      core.UserID        `json:"user_id"`
	Reason      forum.LedgerReason `json:"reason"`
	Karma       int                `json:"karma" doc:"The change, not the balance."`
	Credits     int                `json:"credits" doc:"The change, not the balance."`
	SubjectType *core.EntityType   `json:"subject_type" example:"forum_post" doc:"Null for a conversion."`
	SubjectID   *core.ID           `json:"subject_id"`
	CreatedAt   time.Time          `json:"created_at"`
}

func showEntry(e forum.LedgerEntry) forumLedgerEntry {
	return forumLedgerEntry{
		ID:          e.ID,
		UserID:      e.UserID,
		Reason:      e.Reason,
		Karma:       e.Change.Karma,
		Credits:     e.Change.Credits,
		SubjectType: route.Nullable(e.Subject.Type),
		SubjectID:   route.Nullable(e.Subject.ID),
		CreatedAt:   e.CreatedAt,
	}
}

func (h profileHandlers) get(ctx context.Context, r route.Request[userPath, route.None]) (forumProfile, error) {
	found, err := h.profiles.Get(ctx, r.Actor, r.Params.UserID)
	return showProfile(found), err
}

func (h profileHandlers) leaderboard(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[forumProfile], error) {
	page, err := h.profiles.Leaderboard(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showProfile), err
}

func (h profileHandlers) ledger(ctx context.Context, r route.Request[ownPaging, route.None]) (route.List[forumLedgerEntry], error) {
	page, err := h.profiles.Ledger(ctx, r.Actor, r.Params.UserID, r.Params.Page())
	return route.ListOf(page, showEntry), err
}
