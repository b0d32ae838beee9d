package identity

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	maxClientIDLength = 255
	maxAppTools       = 100
)

var toolNameForm = regexp.MustCompile(`^[!-~]{1,200}$`)

// AppAccess is what an app asks for.
type AppAccess struct {
	// AppName is the app's own claim, which nobody has checked.
	AppName string
	// ClientID is the app's at the provider, or empty if it will use only its key.
	ClientID      ClientID
	RequestedRole core.Role
	Scopes        []core.Scope
	Projects      core.ProjectSet
	// Tools, when set, are the only outside tools of its person that the app may use.
	Tools core.Optional[[]core.ToolName]
}

func checkAppAccess(check *core.Check, in RequestAccess) AppAccess {
	access := AppAccess{
		AppName:       checkName(check, "app_name", in.AppName),
		ClientID:      ClientID(check.Line("client_id", string(in.ClientID), 0, maxClientIDLength)),
		RequestedRole: core.OneOf(check, "requested_role", in.RequestedRole, core.Roles()),
		Scopes:        checkScopes(check, in.Scopes),
		Projects:      checkProjects(check, in.ProjectIDs),
	}
	check.That(!slices.Contains(access.Scopes, core.ScopeInstanceAdmin), "scopes", "must not include "+string(core.ScopeInstanceAdmin))
	check.That(!slices.ContainsFunc(in.ProjectIDs.Value, func(id core.ProjectID) bool { return !core.ID(id).Valid() }), "project_ids", "must be IDs")
	if in.Tools.IsSet {
		malformed := slices.ContainsFunc(in.Tools.Value, func(name core.ToolName) bool { return !toolNameForm.MatchString(string(name)) })
		check.That(len(in.Tools.Value) <= maxAppTools && !malformed, "tools", fmt.Sprintf("must be at most %d names, each SLUG or SLUG__TOOL", maxAppTools))
		access.Tools = core.Set(slices.Compact(slices.Sorted(slices.Values(in.Tools.Value))))
	}
	return access
}

func (a AppAccess) snapshotWith(more ...core.FieldValue) core.Snapshot {
	projects, _ := a.Projects.Limit()
	var tools []core.ToolName
	if a.Tools.IsSet {
		tools = append([]core.ToolName{}, a.Tools.Value...)
	}
	return append(core.Snapshot{
		core.Field("name", a.AppName),
		core.Field("client_id", a.ClientID),
		core.Field("requested_role", a.RequestedRole),
		core.ListField("scopes", a.Scopes),
		core.ListField("project_ids", projects),
		core.ListField("tools", tools),
	}, more...)
}
