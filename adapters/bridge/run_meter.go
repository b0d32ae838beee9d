package bridge

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// RunMeter answers [agentrun.Meter] from the gateway.
type RunMeter struct {
	Usage *gateway.UsageService[gateway.UsageRepository, gateway.BudgetRepository, gateway.CapRepository]
}

// Attach implements [agentrun.Meter].
func (b RunMeter) Attach(ctx context.Context, run agentrun.Run) error {
	return b.Usage.CapCredential(ctx, forStarter(run), gateway.CapCredential{
		CredentialID: run.CredentialID,
		TicketID:     gateway.TicketID(run.TicketID),
		Max:          gateway.Limit{Tokens: unlessZero(run.Cap.Tokens), CostMicros: unlessZero(run.Cap.CostMicros)},
	})
}

// Spent implements [agentrun.Meter].
func (b RunMeter) Spent(ctx context.Context, run agentrun.Run) (agentrun.Spend, bool, error) {
	usage, err := b.Usage.OfCredential(ctx, core.SystemActor(run.OrgID), run.CredentialID)
	return agentrun.Spend(usage.Spent), usage.Refused, err
}

func unlessZero(limit int64) *int64 {
	if limit == 0 {
		return nil
	}
	return &limit
}
