package settings_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func errOf[T any](_ T, err error) error { return err }

func TestOnlyTheOperatorMayCallAnyMethod(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		want  error
	}{
		"nobody":                              {core.ActorContext{}, core.ErrUnauthenticated},
		"an owner with every scope of an org": {mocks.Person(core.RoleOwner), core.ErrInsufficientScope},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f, ctx := newFixture(t), t.Context()

			servicetest.WantError(t, errOf(f.service.List(ctx, tt.actor, core.PageRequest{})), tt.want)
			servicetest.WantError(t, errOf(f.service.Get(ctx, tt.actor, settings.KeyRateLimit)), tt.want)
			servicetest.WantError(t, errOf(f.service.Set(ctx, tt.actor, settings.KeyRateLimit, "1")), tt.want)
			servicetest.WantError(t, f.service.Unset(ctx, tt.actor, settings.KeyRateLimit), tt.want)
			servicetest.WantError(t, f.service.Reload(ctx, tt.actor), tt.want)
			f.wantNoTrace()
		})
	}
}

func TestTheOperatorsRoleInAnOrgDoesNotMatter(t *testing.T) {
	actor := operator
	actor.Role = core.RoleViewer

	for _, op := range []core.Operation{settings.OpListSettings, settings.OpGetSetting, settings.OpSetSetting, settings.OpUnsetSetting} {
		servicetest.WantSuccess(t, op.Authorize(actor))
	}
}
