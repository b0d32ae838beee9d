package core

// OpListAudit reads the audit log, which shows the content of every area.
var OpListAudit = NewOperation("list-audit-entries", RoleAdmin, ScopeOrgAdmin)

var opPruneReceipts = NewOperation("prune-receipts", RoleViewer, ScopeInstanceAdmin).Bookkeeping()
