package gateway

import "github.com/guildhall-hq/guildhall/core"

// The operations on providers.
var (
	OpCreateProvider = managing("create-provider")
	OpGetProvider    = reading("get-provider")
	OpListProviders  = reading("list-providers")
	OpUpdateProvider = managing("update-provider")
	OpDeleteProvider = managing("delete-provider")
	OpTestProvider   = managing("test-provider")
	OpSyncProvider   = managing("sync-provider")
)

// The operations on aliases.
var (
	OpCreateAlias = managing("create-model-alias")
	OpGetAlias    = reading("get-model-alias")
	OpListAliases = reading("list-model-aliases")
	OpUpdateAlias = managing("update-model-alias")
	OpDeleteAlias = managing("delete-model-alias")
)

// The operations on budgets.
var (
	OpCreateBudget = managing("create-budget")
	OpGetBudget    = reading("get-budget")
	OpListBudgets  = reading("list-budgets")
	OpUpdateBudget = managing("update-budget")
	OpDeleteBudget = managing("delete-budget")

	opRaiseBudget = core.NewOperation("raise-budget", core.RoleViewer, core.AnyScope)
)

// The operations of calling models, and on their usage.
var (
	OpCallModel   = core.NewOperation("call-model", core.RoleMember, core.ScopeModelsWrite).Bookkeeping()
	OpListModels  = core.NewOperation("list-models", core.RoleMember, core.ScopeModelsRead)
	OpReportUsage = reading("report-usage").OrgWide()

	opCapCredential  = core.NewOperation("cap-credential", core.RoleMember, core.AnyScope)
	opReadCredential = core.NewOperation("read-credential-usage", core.RoleViewer, core.AnyScope)
	opKeepUsage      = operating("keep-usage").Bookkeeping()
)

// The operations on local models.
var (
	OpCreatePull     = operating("create-model-pull")
	OpGetPull        = operating("get-model-pull")
	OpListPulls      = operating("list-model-pulls")
	OpDeletePull     = operating("delete-model-pull")
	OpListModelFiles = operating("list-model-files")

	opKeepCache = operating("keep-model-cache").Bookkeeping()
)

func reading(name string) core.Operation {
	return core.NewOperation(name, core.RoleViewer, core.ScopeModelsRead)
}

func managing(name string) core.Operation {
	return core.NewOperation(name, core.RoleAdmin, core.ScopeModelsAdmin).OrgWide()
}

func operating(name string) core.Operation {
	return core.NewOperation(name, core.RoleViewer, core.ScopeInstanceAdmin)
}
