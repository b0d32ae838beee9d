// Package settingsrest serves the settings module over HTTP.
package settingsrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// Settings is the service behind the settings routes.
type Settings interface {
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[settings.Entry], error)
	Get(ctx context.Context, actor core.ActorContext, key settings.Key) (settings.Entry, error)
	Set(ctx context.Context, actor core.ActorContext, key settings.Key, text string) (settings.Entry, error)
	Unset(ctx context.Context, actor core.ActorContext, key settings.Key) error
}

type settingHandlers struct{ settings Settings }

// New returns the routes of the settings.
func New(service Settings) rest.Routes { return settingHandlers{settings: service}.register }

func (h settingHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Settings"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/settings",
		Op: settings.OpListSettings, Summary: "List the settings, each with its source",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/settings/{key}",
		Op: settings.OpGetSetting, Summary: "Read a setting",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPut, Path: "/settings/{key}",
		Op: settings.OpSetSetting, Summary: "Store a value in the database",
	}, h.set)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/settings/{key}",
		Op: settings.OpUnsetSetting, Summary: "Remove the database's value",
	}, h.unset)
}

type settingPath struct {
	Key settings.Key `path:"key" example:"rate_limit"`
}

type setSetting struct {
	Value scalar `json:"value" example:"6000"`
}

type setting struct {
	Key settings.Key `json:"key"`
	sourcedValue
	Description string         `json:"description"`
	Live        bool           `json:"live" doc:"Whether it can be set here, and applies without a restart."`
	Overridden  []sourcedValue `json:"overridden" doc:"What lower sources give, highest first."`
}

type sourcedValue struct {
	Value  typedValue      `json:"value"`
	Source settings.Source `json:"source" enum:"system,flag,environment,database,file,default"`
	Origin string          `json:"origin" doc:"The flag, the variable, or the file and line."`
}

func showSetting(e settings.Entry) setting {
	show := func(a settings.Assignment) sourcedValue {
		return sourcedValue{Value: typedValue{kind: e.Definition.Type, text: a.Text}, Source: a.Source, Origin: a.Origin}
	}
	return setting{
		Key:          e.Definition.Key,
		sourcedValue: show(e.Effective),
		Description:  e.Definition.Description,
		Live:         e.Definition.Live,
		Overridden:   route.Each(e.Overridden, show),
	}
}

func (h settingHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[setting], error) {
	page, err := h.settings.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showSetting), err
}

func (h settingHandlers) get(ctx context.Context, r route.Request[settingPath, route.None]) (setting, error) {
	entry, err := h.settings.Get(ctx, r.Actor, r.Params.Key)
	return showSetting(entry), err
}

func (h settingHandlers) set(ctx context.Context, r route.Request[settingPath, setSetting]) (setting, error) {
	entry, err := h.settings.Set(ctx, r.Actor, r.Params.Key, string(r.Body.Value))
	return showSetting(entry), err
}

func (h settingHandlers) unset(ctx context.Context, r route.Request[settingPath, route.None]) (route.None, error) {
	return route.None{}, h.settings.Unset(ctx, r.Actor, r.Params.Key)
}
