package bridge

import (
	"context"

	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// RunMeter answers [agentrun.Meter] from the gateway.
type RunMeter struct{}

// Attach implements [agentrun.Meter].
func (RunMeter) Attach(context.Context, agentrun.Run) error { return nil }

// Spent implements [agentrun.Meter].
func (RunMeter) Spent(context.Context, agentrun.Run) (agentrun.Spend, bool, error) {
	return agentrun.Spend{}, false, nil
}
