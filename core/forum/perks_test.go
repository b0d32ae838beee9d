package forum_test

import (
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestPerksCheckTheirData(t *testing.T) {
	effects := forum.Perks(nil)
	for _, tt := range []struct {
		of           forum.RewardType
		given, kept  string
		want         error
		blamedFields []string
	}{
		{"badge", `null`, `{}`, nil, nil},
		{"badge", `{"label": " Gold "}`, `{"label":"Gold"}`, nil, nil},
		{"badge", `{"label": "two\nlines"}`, `null`, core.ErrInvalidContent, []string{"data.label"}},
		{"badge", `{"label": 1}`, `null`, core.ErrInvalidInput, []string{"data.label"}},
		{"badge", `{"colour": "red"}`, `null`, core.ErrInvalidInput, []string{"data.colour"}},
		{"rate_limit_boost", `{}`, `{"duration_seconds":86400,"extra_writes":100}`, nil, nil},
		{"rate_limit_boost", `{"extra_writes": 5}`, `{"duration_seconds":86400,"extra_writes":5}`, nil, nil},
		{"rate_limit_boost", `{"extra_writes": 1.5}`, `null`, core.ErrInvalidInput, []string{"data.extra_writes"}},
		{"rate_limit_boost", `{"extra_writes": 0, "duration_seconds": 31536001}`, `null`, core.ErrInvalidInput, []string{"data.extra_writes", "data.duration_seconds"}},
	} {
		t.Run(string(tt.of)+tt.given, func(t *testing.T) {
			got, err := effects[tt.of].Check(t.Context(), admin, dataOf(t, tt.given))
			servicetest.WantError(t, err, tt.want, tt.blamedFields...)
			servicetest.WantEqual(t, got, dataOf(t, tt.kept))
		})
	}
}

func TestABadgeShowsItsLabelRatherThanItsName(t *testing.T) {
	f := newFixture(t)
	f.then(f.perks.EXPECT().AddBadge(anyCtx, org, agent.UserID, forum.Badge("Gold")))

	ends, err := f.effects["badge"].Grant(f.ctx, agent, forum.Redemption{OrgID: org, UserID: agent.UserID, Name: "Helper", Data: dataOf(t, `{"label": "Gold"}`)})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, ends, time.Time{})
}

func TestPerksGrantNothingOnDataThatTheyCannotRead(t *testing.T) {
	for _, effect := range forum.Perks(nil) {
		_, err := effect.Grant(t.Context(), agent, forum.Redemption{Data: dataOf(t, `{"stray": 1}`)})
		servicetest.WantError(t, err, core.ErrInvalidInput, "data.stray")
	}
}
