package tracker_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type totals = []tracker.TimeTotal

func TestAReportIsByProjectWithoutRejectedTimeAndMostFirst(t *testing.T) {
	f := newFixture(t)
	stored := totals{{Key: "1", Name: "Web", PeopleMinutes: 5}, {Key: "2", Name: "App", AgentMinutes: 5}, {Key: "3", Name: "Ops", PeopleMinutes: 3, AgentMinutes: 4}}
	counted := tracker.TimeFilter{Statuses: []tracker.TimeStatus{"approved", "draft", "submitted"}}
	f.entries.EXPECT().Sum(anyCtx, viewer.Reach(), counted, tracker.GroupByProject).Return(stored, nil)

	got, err := f.timeService().Report(t.Context(), viewer, tracker.ReportTime{})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, tracker.TimeReport{
		GroupBy: "project", Rows: totals{stored[2], stored[1], stored[0]}, Total: tracker.TimeTotal{PeopleMinutes: 8, AgentMinutes: 9},
	})
}

func TestAWeekRunsFromMondayAcrossTheNewYear(t *testing.T) {
	f, rejected := newFixture(t), tracker.TimeFilter{Statuses: []tracker.TimeStatus{"rejected"}}
	f.entries.EXPECT().Sum(anyCtx, viewer.Reach(), rejected, tracker.GroupByWeek).Return(totals{
		{Key: "2030-01-07", PeopleMinutes: 100}, {Key: "2030-01-06", PeopleMinutes: 1, AgentMinutes: 2}, {Key: "2029-12-31", PeopleMinutes: 10},
	}, nil)

	got, err := f.timeService().Report(t.Context(), viewer, tracker.ReportTime{Filter: rejected, GroupBy: " Week"})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.Rows, totals{
		{Key: "2029-12-31", Name: "2030-W01", PeopleMinutes: 11, AgentMinutes: 2}, {Key: "2030-01-07", Name: "2030-W02", PeopleMinutes: 100},
	})
}

func TestABadTimeFilterIsRefused(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	for field, filter := range map[string]tracker.TimeFilter{
		"status": {Statuses: []tracker.TimeStatus{"paid"}}, "from": {From: "15/01/2030"}, "to": {From: "2030-01-15", To: "2030-01-14"},
	} {
		f.WantFailure(errOf(f.timeService().List(ctx, viewer, filter, core.PageRequest{})), core.ErrInvalidInput, field)
		f.WantFailure(errOf(f.timeService().Report(ctx, viewer, tracker.ReportTime{Filter: filter})), core.ErrInvalidInput, field)
	}
	f.WantFailure(errOf(f.timeService().Report(ctx, viewer, tracker.ReportTime{GroupBy: "month"})), core.ErrInvalidInput, "group_by")
}
