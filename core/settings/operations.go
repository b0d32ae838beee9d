package settings

import "github.com/guildhall-hq/guildhall/core"

// The operations on settings, which are all the operator's.
var (
	OpListSettings = core.NewOperation("list-settings", core.RoleViewer, core.ScopeInstanceAdmin)
	OpGetSetting   = core.NewOperation("get-setting", core.RoleViewer, core.ScopeInstanceAdmin)
	OpSetSetting   = core.NewOperation("set-setting", core.RoleViewer, core.ScopeInstanceAdmin)
	OpUnsetSetting = core.NewOperation("unset-setting", core.RoleViewer, core.ScopeInstanceAdmin)

	opReloadSettings = core.NewOperation("reload-settings", core.RoleViewer, core.ScopeInstanceAdmin)
)
