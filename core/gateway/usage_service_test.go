package gateway_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestReportShowsOnlyAnAdminWhatOthersUsed(t *testing.T) {
	f, totals := newFixture(t), []gateway.UsageTotal{{Key: "a", Calls: 1}, {Key: "b", Calls: 2}}
	report := func(actor core.ActorContext, in gateway.ReportUsage) error {
		return errOf(f.meter.Report(t.Context(), actor, in))
	}

	f.usage.EXPECT().Sum(anything, mocks.OrgID, gateway.UsageFilter{UserID: viewer.UserID}, gateway.GroupByModel).Return(totals, nil)
	page, err := f.meter.Report(t.Context(), viewer, gateway.ReportUsage{Page: core.PageRequest{Limit: 1}})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, page.Items, totals[:1])

	f.usage.EXPECT().Sum(anything, mocks.OrgID, gateway.UsageFilter{From: "2030-01-01"}, gateway.GroupByDay)
	servicetest.WantSuccess(t, report(admin, gateway.ReportUsage{GroupBy: "Day", Filter: gateway.UsageFilter{From: "2030-01-01"}}))
	servicetest.WantError(t, report(viewer, gateway.ReportUsage{Filter: gateway.UsageFilter{UserID: member.UserID}}), core.ErrNotOwner)
	servicetest.WantError(t, report(admin, gateway.ReportUsage{GroupBy: "week", Filter: gateway.UsageFilter{TicketID: "APP-1", To: "soon"}}), core.ErrInvalidInput, "ticket_id", "group_by", "to")
	servicetest.WantError(t, report(admin, gateway.ReportUsage{Filter: gateway.UsageFilter{From: "2030-01-02", To: "2030-01-01"}}), core.ErrInvalidInput, "to")
	servicetest.WantError(t, report(changed(admin, func(a *core.ActorContext) { a.Projects = core.OnlyProjects() }), gateway.ReportUsage{}), core.ErrProjectLimited)
}

func TestCapACredentialAndReadWhatItSpent(t *testing.T) {
	f, key := newFixture(t), core.CredentialID(firstID)
	runsOnly := changed(member, func(a *core.ActorContext) { a.Scopes = []core.Scope{core.ScopeRunsWrite} })
	f.WantFailure(f.meter.CapCredential(t.Context(), runsOnly, gateway.CapCredential{Max: tokens(-1)}), core.ErrInvalidInput, "credential_id", "max_tokens")

	f.caps.EXPECT().GetForUpdate(anything, mocks.OrgID, key)
	f.caps.EXPECT().Put(anything, gateway.Cap{OrgID: mocks.OrgID, CredentialID: key, TicketID: "ticket", Max: tokens(9)})
	servicetest.WantSuccess(t, f.meter.CapCredential(t.Context(), runsOnly, gateway.CapCredential{CredentialID: key, TicketID: "ticket", Max: tokens(9)}))
	f.WantAudit(servicetest.Entry(runsOnly, core.ActionCreate, gateway.EntityCap, key, servicetest.Added("max_tokens", "9"), servicetest.Added("ticket_id", `"ticket"`)))

	f.caps.EXPECT().Get(anything, mocks.OrgID, key).Return(gateway.Cap{Refused: true}, nil)
	f.haveSpent(gateway.Amount{Tokens: 8, CostMicros: 3})
	got, err := f.meter.OfCredential(t.Context(), runsOnly, key)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, gateway.CredentialUsage{Spent: gateway.Amount{Tokens: 8, CostMicros: 3}, Refused: true})
}

func TestSweepClosesAbandonedReservationsInEveryOrg(t *testing.T) {
	f := newFixture(t)
	f.abandoned.EXPECT().FindAbandoned(anything, now, anything).Return(map[core.OrgID][]gateway.UsageID{"one": {"a"}, "two": {"b", "c"}}, nil).Times(2)
	f.usage.EXPECT().Hold(anything, core.OrgID("one"), []gateway.UsageID{"a"}, time.Time{}).Return(errDisk)
	f.usage.EXPECT().Hold(anything, core.OrgID("two"), []gateway.UsageID{"b", "c"}, time.Time{})

	due, err := f.meter.SweepDue(t.Context(), system)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, due, true)
	servicetest.WantError(t, f.meter.Sweep(t.Context(), system), core.ErrInternal)
	for _, upkeep := range []func(context.Context, core.ActorContext) error{f.meter.Sweep, f.meter.Flush, f.meter.Drain} {
		servicetest.WantError(t, upkeep(t.Context(), admin), core.ErrInsufficientScope)
	}
}
