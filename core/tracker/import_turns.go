package tracker

import (
	"context"
	"sync"

	"github.com/guildhall-hq/guildhall/core"
)

// orgTurns lets each org have one file at a time in this process's memory. It is by org so
// that a slow upload holds up nobody else. The zero value is ready to use.
type orgTurns struct{ byOrg sync.Map }

func (t *orgTurns) take(ctx context.Context, org core.OrgID) (done func(), err error) {
	stored, _ := t.byOrg.LoadOrStore(org, make(chan struct{}, 1))
	turn, _ := stored.(chan struct{})
	select {
	case turn <- struct{}{}:
		return func() { <-turn }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
