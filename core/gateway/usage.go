package gateway

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// UsageID identifies the usage of one call.
type UsageID core.ID

// TicketID identifies a ticket of the tracker.
type TicketID core.ID

// Payer is whom a call is charged to.
type Payer struct {
	OrgID        core.OrgID
	UserID       core.UserID
	CredentialID core.CredentialID
}

// Usage is the charge for one call.
type Usage struct {
	ID UsageID
	Payer
	TicketID TicketID
	// Model is the name after any alias, with its prefix.
	Model ModelName
	// Day is when the call began, in UTC.
	Day          core.Date
	InputTokens  int64
	OutputTokens int64
	CostMicros   int64
	Estimated    bool
	// HeldUntil is when a reservation counts as abandoned. It is zero once settled.
	HeldUntil time.Time
}

// Tally names what one spender has spent from a day on.
type Tally struct {
	// Spender is the ID of a user, a credential or the org.
	Spender core.ID
	// From is empty for all time.
	From core.Date
}

// UsageGrouping is what a report has a row for each of.
type UsageGrouping string

// The groupings of a report.
const (
	GroupByMember UsageGrouping = "member"
	GroupByModel  UsageGrouping = "model"
	GroupByTicket UsageGrouping = "ticket"
	GroupByDay    UsageGrouping = "day"
)

// UsageGroupings returns every grouping.
func UsageGroupings() []UsageGrouping {
	return []UsageGrouping{GroupByMember, GroupByModel, GroupByTicket, GroupByDay}
}

// UsageFilter narrows usage. A zero field narrows nothing.
type UsageFilter struct {
	UserID   core.UserID
	Model    ModelName
	TicketID TicketID
	// From and To are both inclusive.
	From core.Date
	To   core.Date
}

// ReportUsage is the input of [UsageService.Report]. GroupBy defaults to model.
type ReportUsage struct {
	Filter  UsageFilter
	GroupBy UsageGrouping
	Page    core.PageRequest
}

// UsageTotal is the usage of one group.
type UsageTotal struct {
	// Key is the group's ID, name or date. It is empty for the usage that is on no ticket.
	Key   string
	Calls int64
	// EstimatedCalls counts those whose tokens the provider did not report.
	EstimatedCalls int64
	InputTokens    int64
	OutputTokens   int64
	CostMicros     int64
}

func payerOf(actor core.ActorContext) Payer {
	return Payer{OrgID: actor.OrgID, UserID: actor.UserID, CredentialID: actor.Credential.ID}
}

// Amount returns what the usage counts for against a limit.
func (u Usage) Amount() Amount {
	return Amount{Tokens: u.InputTokens + u.OutputTokens, CostMicros: u.CostMicros}
}

func (u Usage) charged(used Tokens, price Price) Usage {
	used = used.bounded()
	u.InputTokens, u.OutputTokens, u.Estimated = used.Input, used.Output, used.Estimated
	u.CostMicros = price.charge(used).CostMicros
	return u
}

func (in ReportUsage) checked(actor core.ActorContext) (ReportUsage, error) {
	in.Filter.UserID = cmp.Or(in.Filter.UserID, confinedTo(actor))
	if err := actor.RequireOwnerOrAdmin(in.Filter.UserID, core.ScopeModelsAdmin); err != nil {
		return in, err
	}
	var check core.Check
	check.That(in.Filter.TicketID == "" || core.ID(in.Filter.TicketID).Valid(), "ticket_id", "must be a ticket's ID, not its key")
	in.GroupBy = core.OneOf(&check, "group_by", cmp.Or(in.GroupBy, GroupByModel), UsageGroupings())
	in.Filter.From, in.Filter.To = check.Date("from", in.Filter.From), check.Date("to", in.Filter.To)
	check.That(check.Err() != nil || in.Filter.To == "" || in.Filter.From <= in.Filter.To, "to", "must not be before from")
	return in, check.Err()
}
