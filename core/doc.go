// Package core holds what every Guildhall module shares: the caller
// ([ActorContext]), the one error type ([ServiceError]), audit records
// ([RecordAudit]) and the [Runner] through which every use case passes.
//
// The modules live in its subpackages. None of them imports anything beyond
// the standard library and core, and none has an effect of its own: storage,
// time, randomness and the network are all ports.
//
// # Invariants
//
//   - A use case runs inside [Read] or [Write], which refuse a caller who lacks
//     the [Operation]'s role or scope before any port is touched.
//   - A change and its audit entries commit together or not at all.
//   - A service returns no error but a *ServiceError.
//   - What a caller cannot reach does not exist for them: it is not found.
package core
