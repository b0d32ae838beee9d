package gateway

import "github.com/guildhall-hq/guildhall/core"

// EntityCap is a cap's type in the audit log, where its ID is its credential's.
const EntityCap core.EntityType = "credential_cap"

// Cap limits what one credential spends in its whole life, and names the ticket
// that all its calls are for.
type Cap struct {
	OrgID        core.OrgID
	CredentialID core.CredentialID
	TicketID     TicketID
	Max          Limit
	// Refused is whether the cap has refused a call.
	Refused bool
}

// CapCredential is the input of [UsageService.CapCredential]. TicketID and Max may each be zero.
type CapCredential struct {
	CredentialID core.CredentialID
	TicketID     TicketID
	Max          Limit
}

// CredentialUsage is what a credential has spent so far, reservations included.
type CredentialUsage struct {
	Spent Amount
	// Refused is whether the credential's cap has refused a call.
	Refused bool
}

func newCap(org core.OrgID, in CapCredential) (Cap, error) {
	var check core.Check
	check.That(core.ID(in.CredentialID).Valid(), "credential_id", "must be an ID")
	in.Max.check(&check)
	return Cap{OrgID: org, CredentialID: in.CredentialID, TicketID: in.TicketID, Max: in.Max}, check.Err()
}

func (c Cap) snapshot() core.Snapshot {
	return append(c.Max.snapshot(), core.Field("ticket_id", c.TicketID))
}
