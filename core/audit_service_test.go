package core_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func newAuditService(t *testing.T) (*core.AuditService[*coremock.MockAuditLogRepository], *coremock.MockAuditLogRepository) {
	log := coremock.NewMockAuditLogRepository(gomock.NewController(t))
	return core.NewAuditService(log, core.AuditDeps{Runner: mocks.NewHarness().Runner}), log
}

func TestTheAuditLogIsPagedWithinTheActorsReach(t *testing.T) {
	service, log := newAuditService(t)
	actor := limitedTo(withScopes(admin, core.ScopeOrgAdmin), "A")
	filter := core.AuditFilter{ActorID: member.UserID, Since: now}
	entries := []core.AuditEntry{{ID: nthID(2)}, {ID: nthID(1)}}
	log.EXPECT().List(anyCtx, actor.Reach(), filter, core.Window{Size: 2}).Return(entries, nil)
	log.EXPECT().List(anyCtx, actor.Reach(), filter, core.Window{After: core.Position{ID: nthID(2)}, Size: 2}).Return(entries[1:], nil)

	first, err := service.List(t.Context(), actor, filter, core.PageRequest{Limit: 1})
	servicetest.WantSuccess(t, err)
	second, err := service.List(t.Context(), actor, filter, core.PageRequest{Limit: 1, Cursor: first.Next})
	servicetest.WantSuccess(t, err)

	servicetest.WantEqual(t, first.Items, entries[:1])
	servicetest.WantEqual(t, second, core.Page[core.AuditEntry]{Items: entries[1:]})
}

func TestTheAuditFilterTakesAnEntityTypeInAnyCase(t *testing.T) {
	service, log := newAuditService(t)
	log.EXPECT().List(anyCtx, admin.Reach(), core.AuditFilter{EntityType: "ticket"}, gomock.Any()).Return(nil, nil)

	_, err := service.List(t.Context(), admin, core.AuditFilter{EntityType: " Ticket "}, core.PageRequest{})

	servicetest.WantSuccess(t, err)
}

func TestListingTheAuditLogIsRefused(t *testing.T) {
	tests := map[string]struct {
		actor  core.ActorContext
		filter core.AuditFilter
		page   core.PageRequest
		want   error
		fields []string
	}{
		"to nobody":               {want: core.ErrUnauthenticated},
		"to a member":             {actor: member, want: core.ErrInsufficientRole},
		"without the admin scope": {actor: withScopes(owner, core.ScopeOrgWrite), want: core.ErrInsufficientScope},
		"for a backward period": {
			actor: admin, filter: core.AuditFilter{Since: now, Until: now.Add(-time.Millisecond)},
			want: core.ErrInvalidInput, fields: []string{"until"},
		},
		"for a made-up cursor": {
			actor: admin, page: core.PageRequest{Cursor: "made-up"},
			want: core.ErrInvalidCursor, fields: []string{"cursor"},
		},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			service, _ := newAuditService(t)

			_, err := service.List(t.Context(), tt.actor, tt.filter, tt.page)

			servicetest.WantError(t, err, tt.want, tt.fields...)
		})
	}
}
