// Package gateway is one endpoint for an org's models, remote and local, with
// budgets that hold.
//
// # Vocabulary
//
// A provider is an outside service that speaks one format. An alias is an org's own
// name for a model. A local model is a GGUF file in the operator's cache, which a
// pull brings from the hub.
//
// A budget limits what an org or a member spends in a day or a month, and a cap
// what one credential spends in its life. Usage is the charge for one call. Under a
// budget or a cap it begins as a reservation, which is settled when the call ends.
//
// # Invariants
//
//   - A name means an alias first, then a local model, then a provider's model.
//   - A call goes upstream only if its reservation fits every limit on it.
//   - Every reservation is settled, even if its node dies.
//   - A provider's key goes only to the address that it was given for, and no
//     service returns it.
//   - No prompt or reply is stored.
package gateway
