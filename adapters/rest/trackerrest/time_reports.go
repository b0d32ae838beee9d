package trackerrest

import (
	"context"
	"fmt"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// TimeReports is the service behind the report of logged time.
type TimeReports interface {
	Report(ctx context.Context, actor core.ActorContext, in tracker.ReportTime) (tracker.TimeReport, error)
}

type timeReportHandlers struct{ reports TimeReports }

func (h timeReportHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Time"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/reports/time",
		Op: tracker.OpReportTime, Summary: "Total the time logged; rejected time counts only if status asks for it",
		AlsoFile: "text/csv",
	}, h.report)
}

type timeReportQuery struct {
	TimeFilter
	route.Format
	GroupBy tracker.TimeGrouping `query:"group_by" doc:"The default is project."`
}

type timeReport struct {
	route.OrFile
	GroupBy tracker.TimeGrouping `json:"group_by"`
	Items   []timeGroup          `json:"items" doc:"Weeks in their order; otherwise the most time first."`
	timeSplit
}

type timeGroup struct {
	Key  *string `json:"key" doc:"An ID, or the date of a week's Monday. Null for time on no ticket."`
	Name string  `json:"name"`
	timeSplit
}

type timeSplit struct {
	PeopleMinutes int64 `json:"people_minutes"`
	AgentMinutes  int64 `json:"agent_minutes"`
	TotalMinutes  int64 `json:"total_minutes"`
}

func showTimeSplit(t tracker.TimeTotal) timeSplit {
	return timeSplit{PeopleMinutes: t.PeopleMinutes, AgentMinutes: t.AgentMinutes, TotalMinutes: t.Minutes()}
}

func showTimeGroup(t tracker.TimeTotal) timeGroup {
	return timeGroup{Key: route.Nullable(t.Key), Name: t.Name, timeSplit: showTimeSplit(t)}
}

// showTimeSheet has no row of totals, which a spreadsheet's sum would count again.
func showTimeSheet(report tracker.TimeReport) *route.File {
	return route.Sheet("time-by-"+string(report.GroupBy)+".csv", []string{"key", "name", "people_minutes", "agent_minutes", "total_minutes"},
		func(t tracker.TimeTotal) []string {
			return []string{t.Key, t.Name, fmt.Sprint(t.PeopleMinutes), fmt.Sprint(t.AgentMinutes), fmt.Sprint(t.Minutes())}
		},
		func(context.Context, core.PageRequest) (core.Page[tracker.TimeTotal], error) {
			return core.Page[tracker.TimeTotal]{Items: report.Rows}, nil
		})
}

func (h timeReportHandlers) report(ctx context.Context, r route.Request[timeReportQuery, route.None]) (timeReport, error) {
	asCSV, err := r.Params.IsCSV()
	if err != nil {
		return timeReport{}, err
	}
	report, err := h.reports.Report(ctx, r.Actor, tracker.ReportTime{Filter: r.Params.filter(), GroupBy: r.Params.GroupBy})
	reply := timeReport{GroupBy: report.GroupBy, Items: route.Each(report.Rows, showTimeGroup), timeSplit: showTimeSplit(report.Total)}
	if asCSV {
		reply.File = showTimeSheet(report)
	}
	return reply, err
}
