package settings

import "github.com/guildhall-hq/guildhall/core"

// The failures of settings.
var (
	ErrSettingNotFound = core.NewError(core.KindNotFound, "SETTING_NOT_FOUND", "no such setting")
	ErrInvalidSetting  = core.NewError(core.KindValidation, "INVALID_SETTING", "the value is not valid")
	ErrSettingReadOnly = core.NewError(core.KindPermissionDenied, "SETTING_READ_ONLY", "this setting is given only by a file, a flag or the environment")
	ErrSettingPinned   = core.NewError(core.KindConflict, "SETTING_PINNED", "the system file pins this setting")
)
