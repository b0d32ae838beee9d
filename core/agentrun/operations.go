package agentrun

import "github.com/guildhall-hq/guildhall/core"

// The operations on runs.
var (
	OpStartRun = core.NewOperation("start-run", core.RoleMember, core.ScopeRunsWrite)
	OpGetRun   = core.NewOperation("get-run", core.RoleViewer, core.ScopeRunsRead)
	OpListRuns = core.NewOperation("list-runs", core.RoleViewer, core.ScopeRunsRead)
	OpReadLog  = core.NewOperation("read-run-log", core.RoleViewer, core.ScopeRunsRead)
	OpReadDiff = core.NewOperation("read-run-diff", core.RoleViewer, core.ScopeRunsRead)
	OpStopRun  = core.NewOperation("stop-run", core.RoleMember, core.ScopeRunsWrite)
	OpMergeRun = core.NewOperation("merge-run", core.RoleMember, core.ScopeRunsWrite)
)

// The operations on autopilot, which spends without anyone asking.
var (
	OpGetAutopilot   = core.NewOperation("get-autopilot", core.RoleViewer, core.ScopeRunsRead)
	OpSetAutopilot   = core.NewOperation("set-autopilot", core.RoleAdmin, core.ScopeRunsAdmin)
	OpUnsetAutopilot = core.NewOperation("unset-autopilot", core.RoleAdmin, core.ScopeRunsAdmin)
)

// What workers and the controller do.
var (
	opAdvanceRun     = core.NewOperation("advance-run", core.RoleViewer, core.ScopeInstanceAdmin)
	opRecordProgress = core.NewOperation("record-run-progress", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
)
