package identitystore

import (
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// accessColumns is what requests and grants both hold.
type accessColumns struct {
	AppName       string
	ClientID      *identity.ClientID
	RequestedRole core.Role
	Scopes        sqldb.List[core.Scope]
	ProjectIDs    *sqldb.List[core.ProjectID] `gorm:"column:project_ids"`
	Tools         *sqldb.List[core.ToolName]
}

func newAccessColumns(a identity.AppAccess) accessColumns {
	columns := accessColumns{
		AppName: a.AppName, ClientID: sqldb.NullIfZero(a.ClientID), RequestedRole: a.RequestedRole,
		Scopes: a.Scopes, ProjectIDs: projectColumn(a.Projects),
	}
	if a.Tools.IsSet {
		columns.Tools = new(sqldb.List[core.ToolName](a.Tools.Value))
	}
	return columns
}

func (c accessColumns) access() identity.AppAccess {
	return identity.AppAccess{
		AppName: c.AppName, ClientID: sqldb.OrZero(c.ClientID), RequestedRole: c.RequestedRole,
		Scopes: c.Scopes, Projects: projectSet(c.ProjectIDs), Tools: toolLimit(c.Tools),
	}
}

func toolLimit(column *sqldb.List[core.ToolName]) core.Optional[[]core.ToolName] {
	return core.Given((*[]core.ToolName)(column))
}
