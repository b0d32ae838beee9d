package console

import (
	"context"
	"encoding/json"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// Records is the services behind the settings and the audit log.
type Records struct {
	Audit    filterer[core.AuditFilter, core.AuditEntry]
	Settings interface {
		lister[settings.Entry]
		Set(context.Context, core.ActorContext, settings.Key, string) (settings.Entry, error)
		Unset(context.Context, core.ActorContext, settings.Key) error
	}
}

var recordScreens = []screen{
	{path: "/audit", view: showAudit},
	{path: "/settings", view: showSettings, forms: map[string]handler{"/:key": setSetting, "/:key/delete": unsetSetting}},
}

func showAudit(r *request) page {
	filter := core.AuditFilter{
		EntityType: core.EntityType(r.query("entity_type")), EntityID: core.ID(r.query("entity_id")),
		ActorID: core.UserID(r.query("actor")), ProjectID: core.ProjectID(r.query("project")),
		Since: r.startOf("from", r.query("from")), Until: r.startOf("to", r.query("to")),
	}
	if !filter.Until.IsZero() {
		filter.Until = filter.Until.Add(day)
	}
	return page{title: "Audit log", section: "/audit", body: r.auditPage(onePage(r, where(r.Records.Audit.List, filter)))}
}

var pastTense = map[core.Action]string{
	core.ActionCreate: "created", core.ActionUpdate: "updated", core.ActionDelete: "deleted", core.ActionCall: "called",
}

// changed writes one side of a change, with a member's name in place of their ID.
func (r *request) changed(raw json.RawMessage) string {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		return either(string(raw) == "[]", "", string(raw))
	}
	if core.ID(text).Valid() {
		for _, member := range r.everyone() {
			if string(member.UserID) == text {
				return memberOption(member).label
			}
		}
	}
	return text
}

func showSettings(r *request) page {
	return page{title: "Settings", section: "/settings", body: r.settingsPage(all(r, r.Records.Settings.List))}
}

func setSetting(r *request) string {
	if r.ok() {
		var entry settings.Entry
		entry, r.err = r.Records.Settings.Set(r.HTTP.Context(), r.Actor, settings.Key(r.param("key")), r.text("value"))
		r.notify(either(entry.Effective.Source == settings.SourceDatabase, "Saved.", "Saved, but a higher source still decides this setting."))
	}
	return "/settings"
}

func unsetSetting(r *request) string {
	tell(r, r.Records.Settings.Unset, settings.Key(r.param("key")))
	return "/settings"
}

func isStored(entry settings.Entry) bool {
	stored := entry.Effective.Source == settings.SourceDatabase
	for _, hidden := range entry.Overridden {
		stored = stored || hidden.Source == settings.SourceDatabase
	}
	return stored
}
