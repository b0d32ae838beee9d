package servicetest

import (
	"context"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/core"
)

var errAdmitted = core.NewError(core.KindInternal, "ADMITTED", "the caller passed every check")

type turnstile struct{}

func (turnstile) Read(context.Context, core.OrgID, func(context.Context) error) error {
	return errAdmitted
}

func (turnstile) Write(context.Context, core.OrgID, func(context.Context) error) error {
	return errAdmitted
}

func (turnstile) NewID(time.Time) core.ID { return core.ID(mocks.OrgID) }

// Turnstile returns a Runner that stops whoever gets as far as a transaction.
func Turnstile() *core.Runner {
	return core.NewRunner(core.RunnerDeps{Transactor: turnstile{}, IDs: turnstile{}, Clock: mocks.NewClock()})
}

// WantAccess asserts that call, to a service over [Turnstile], needs exactly the
// role and the scope, and refuses a key limited to some projects if it is orgWide.
func WantAccess(t Failer, role core.Role, scope core.Scope, orgWide bool, call func(core.ActorContext) error) {
	t.Helper()
	least := mocks.Person(role)
	least.Scopes = []core.Scope{scope}
	WantError(t, call(least), errAdmitted)
	WantError(t, call(core.ActorContext{}), core.ErrUnauthenticated)

	for _, lower := range core.Roles()[:slices.Index(core.Roles(), role)] {
		WantError(t, call(mocks.Person(lower)), core.ErrInsufficientRole)
	}
	if scope != core.AnyScope {
		unscoped := least
		unscoped.Scopes = slices.DeleteFunc(core.Scopes(), func(other core.Scope) bool { return other.Includes(scope) })
		WantError(t, call(unscoped), core.ErrInsufficientScope)
	}
	least.Projects = core.OnlyProjects("0PR0JECT000000000000000001")
	if orgWide {
		WantError(t, call(least), core.ErrProjectLimited)
	} else {
		WantError(t, call(least), errAdmitted)
	}
}
