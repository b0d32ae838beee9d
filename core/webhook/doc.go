// Package webhook tells an org's other systems what changes in it.
//
// # Vocabulary
//
// An event is an audit entry, and its type is the entry's entity and action, such
// as ticket.create. A webhook is a URL with the patterns of the events that it
// wants. A delivery is one event on its way to one webhook, and an attempt is one
// request for it. A turn is the short while for which a worker has a webhook to itself.
//
// # Invariants
//
//   - A delivery is stored in the transaction of its change, or not at all.
//   - It is sent at least once, always with the same event ID and payload.
//   - A webhook gets one request at a time, so a slow one holds up one worker.
//   - Webhooks show what the audit log shows, so only those who may read all of it manage them.
//   - A webhook's secret is returned once, when it is made.
package webhook
