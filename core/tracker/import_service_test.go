package tracker_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type record = tracker.TicketRecord

func wantCounts(t *testing.T, report tracker.ImportReport, err error, created, updated, skipped, warnings int) {
	t.Helper()
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, []int{report.Created, report.Updated, report.Skipped, len(report.Warnings)}, []int{created, updated, skipped, warnings})
}

func TestImportKeepsWhatARecordSaysAndNamesTheImporter(t *testing.T) {
	i := newFixture(t).importing()
	outsider := tracker.Person{Name: "Outsider", Email: "out@example.com"}

	report, err := i.try(tracker.FormatJira,
		record{
			Key: "OLD-9", Number: 9, Title: " Child ", Status: "done", Labels: []tracker.Label{"b", "A", "a"}, Parent: "old-2", Blockers: []string{"OLD-2", "ELSE-1"},
			Reporter: tracker.Person{Email: "member@example.com"}, Assignee: outsider, CreatedAt: yesterday,
			Comments: []tracker.CommentRecord{{Author: outsider, Body: "Hello"}},
		},
		record{Key: "OLD-2", Number: 2, Title: "Parent", Assignee: tracker.Person{Name: "triage"}})

	wantCounts(t, report, err, 2, 0, 0, 2)
	parent, child, remark := i.stored.Tickets[0].Entity, i.stored.Tickets[1].Entity, i.stored.Comments[0].Entity
	servicetest.WantEqual(t, child, tracker.Ticket{
		ID: child.ID, OrgID: project.OrgID, ProjectID: project.ID, Key: tracker.TicketKey{Project: "APP", Number: 9}, Title: "Child", Status: "done", Priority: "none",
		ReporterID: member.UserID, ImportedAssignee: "Outsider", Labels: []tracker.Label{"A", "b"}, ParentID: parent.ID, Version: 1, CreatedAt: yesterday, UpdatedAt: yesterday,
	})
	servicetest.WantEqual(t, []any{parent.ReporterID, parent.ImportedAssignee, parent.Status, child.ID < parent.ID}, []any{admin.UserID, "triage", tracker.StatusTodo, true})
	servicetest.WantEqual(t, []any{remark.ImportedAuthor, core.ID(remark.AuthorID).Valid(), remark.CreatedAt}, []any{"Outsider", true, yesterday})
	servicetest.WantEqual(t, i.stored.Blocked, []tracker.Ticket{{ID: child.ID, BlockerIDs: []tracker.TicketID{parent.ID}}})
	servicetest.WantEqual(t, []any{i.last, i.running == nil}, []any{9, true})
	i.WantAudit(servicetest.Entry(admin, core.ActionCreate, "import", firstID, servicetest.Added("format", `"jira"`),
		servicetest.Added("created", "2"), servicetest.Added("updated", "0"), servicetest.Added("skipped", "0")).InProject(project.ID))
}

func TestImportKeepsOnlyNumbersThatAreFree(t *testing.T) {
	i := newFixture(t).importing()
	// Number 5 is filed while the file is being checked.
	i.held, i.last = tracker.Holdings{LastNumber: 4, Tickets: []tracker.HeldTicket{{ID: ticket.ID, Number: 3}}}, 5

	report, err := i.try(tracker.FormatSpreadsheet, record{Title: "none"}, record{Title: "gap", Number: 1}, record{Title: "held", Number: 3},
		record{Title: "raced", Number: 5}, record{Title: "free", Number: 7}, record{Title: "twice", Number: 7}, record{Title: "huge", Number: 1 << 31})

	wantCounts(t, report, err, 7, 0, 0, 1)
	servicetest.WantEqual(t, slices.Sorted(slices.Values(i.storedKeys())),
		[]string{"free APP-7", "gap APP-1", "held APP-9", "huge APP-12", "none APP-8", "raced APP-10", "twice APP-11"})
}

func TestImportRefusesAFaultyFileWhole(t *testing.T) {
	good := record{Key: "A-1", Title: "Good"}
	for name, tt := range map[string]struct {
		records []record
		want    error
		fields  []string
	}{
		"bad cells": {
			[]record{good, {Labels: []tracker.Label{"a\nb"}, Reporter: tracker.Person{Name: "\x00"}, Comments: []tracker.CommentRecord{{}}}}, tracker.ErrInvalidImport,
			[]string{"line 3, column 1 (Summary)", "line 3, column labels", "line 3, column comments", "line 3, column reporter"},
		},
		"a time past the year 9999": {[]record{{Title: "A", CreatedAt: yesterday.AddDate(8000, 0, 0)}}, tracker.ErrInvalidImport, []string{"line 2, column created_at"}},
		"a repeated key":            {[]record{good, good}, tracker.ErrInvalidImport, []string{"line 3, column key"}},
		"its own parent":            {[]record{{Key: "A-1", Title: "A", Parent: "A-1"}}, tracker.ErrDependencyCycle, []string{"line 2, column parent"}},
		"parents": {
			[]record{{Key: "A-1", Title: "A", Parent: "A-2"}, {Key: "A-2", Title: "B", Parent: "A-3"}, {Key: "A-3", Title: "C", Parent: "A-2"}},
			tracker.ErrDependencyCycle, []string{"line 3, column parent"},
		},
		"blockers": {
			[]record{{Key: "A-1", Title: "A", Blockers: []string{"A-2"}}, {Key: "A-2", Title: "B", Blockers: []string{"A-1"}}},
			tracker.ErrDependencyCycle, []string{"line 2, column blockers"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			i := newFixture(t).importing()
			_, err := i.try(tracker.FormatJira, tt.records...)
			i.WantFailure(err, tt.want, tt.fields...)
			servicetest.WantEqual(t, []any{i.last, i.steps["stage"], i.running == nil}, []any{0, 0, true})
		})
	}
	_, err := newFixture(t).importing().try(tracker.FormatSpreadsheet, make([]record, 100)...)
	servicetest.WantEqual(t, len(core.AsServiceError(err).Fields), 20)
}

func TestADryRunReportsTheSameAndWritesNothing(t *testing.T) {
	i := newFixture(t).importing()
	i.held = tracker.Holdings{LastNumber: 1, Tickets: []tracker.HeldTicket{{ID: ticket.ID, Number: 1}}}
	i.file = tracker.RecordFile{Format: tracker.FormatGitHub, Skipped: 1, Tickets: []*record{{Key: "#1", Number: 1, Title: "A"}}}

	foreseen, err := i.service.Import(t.Context(), admin, tracker.ImportFile{ProjectID: project.ID, DryRun: true})

	i.WantFailure(err, nil)
	servicetest.WantEqual(t, []int{i.last, i.steps["stage"]}, []int{0, 0})
	report, err := i.send()
	wantCounts(t, report, err, 1, 0, 1, 1)
	servicetest.WantEqual(t, foreseen, report)
}

func TestImportingAgainAddsOnlyWhatIsNew(t *testing.T) {
	remarks := []tracker.CommentRecord{{Body: "+1"}, {Body: "+1"}, {Body: "+1"}}
	for _, format := range []tracker.FileFormat{tracker.FormatJira, tracker.FormatGitHub, tracker.FormatSpreadsheet} {
		i := newFixture(t).importing()
		first := []record{{Key: "A-1", Title: "A", CreatedAt: yesterday, Comments: remarks[:2]}, {Title: "Twin"}, {Title: "Twin"}}
		report, err := i.try(format, first...)
		wantCounts(t, report, err, 3, 0, 0, 0)
		i.hold()

		report, err = i.try(format, first...)
		wantCounts(t, report, err, 0, 0, 3, 0)
		servicetest.WantEqual(t, []int{len(i.Audited()), i.steps["stage"]}, []int{1, 1})

		first[0].Comments = remarks
		report, err = i.try(format, append(first, record{Title: "Twin"})...)
		wantCounts(t, report, err, 1, 1, 2, 0)
		servicetest.WantEqual(t, []int{len(i.stored.Tickets), len(i.stored.Comments)}, []int{1, 1})
	}
}

func TestAProjectKnowsItsOwnExport(t *testing.T) {
	i := newFixture(t).importing()
	i.held = tracker.Holdings{LastNumber: 12, Tickets: []tracker.HeldTicket{{ID: ticket.ID, Number: 12, CreatedAt: yesterday}}}

	report, err := i.try(tracker.FormatGuildhall,
		record{Key: "APP-12", Number: 12, Title: "A", CreatedAt: yesterday, Comments: []tracker.CommentRecord{{Body: "Known"}}},
		record{Key: "APP-13", Number: 13, Title: "B", Parent: "APP-12", Assignee: tracker.Person{Name: "Triage"}})

	wantCounts(t, report, err, 1, 0, 1, 0)
	added := i.stored.Tickets[0].Entity
	servicetest.WantEqual(t, []any{added.ParentID, added.AssigneeID, len(i.stored.Comments)}, []any{ticket.ID, agent.UserID, 0})
}

func TestANewerRecordUpdatesOnlyATicketThatNobodyHasChanged(t *testing.T) {
	i := newFixture(t).importing()
	_, err := i.try(tracker.FormatJira, record{Key: "A-1", Title: "Untouched"}, record{Key: "A-2", Title: "Edited"}, record{Key: "A-3", Title: "Just edited"})
	servicetest.WantSuccess(t, err)
	before, raced := i.stored.Tickets[0].Entity, i.stored.Tickets[2].Entity
	i.hold()
	i.held.Tickets[1].Version, raced.Version = 2, 2
	after := revised(before, func(t *tracker.Ticket) { t.Status = "done" })
	i.graph.EXPECT().Lock(anyCtx, project.OrgID)
	i.tickets.EXPECT().GetForUpdate(anyCtx, gomock.Any(), before.ID.Ref()).Return(before, nil)
	i.tickets.EXPECT().GetForUpdate(anyCtx, gomock.Any(), raced.ID.Ref()).Return(raced, nil)
	i.tickets.EXPECT().Update(anyCtx, before, after)
	i.imports.EXPECT().MarkRevised(anyCtx, gomock.Any())

	report, err := i.try(tracker.FormatJira,
		record{Key: "A-1", Title: "Untouched", Status: "done"}, record{Key: "A-2", Title: "Theirs"}, record{Key: "A-3", Title: "Theirs"})

	wantCounts(t, report, err, 0, 2, 1, 1)
	last := i.Audited()[2]
	servicetest.WantEqual(t, []any{last.ActorID, last.CredentialID, last.Changes}, []any{admin.UserID, admin.Credential.ID, []core.Change{servicetest.Changed("status", `"todo"`, `"done"`)}})
}

func TestALaterFileLinksToAnEarlierOnesTicketsButMakesNoCycleWithThem(t *testing.T) {
	i := newFixture(t).importing()
	_, err := i.try(tracker.FormatJira, record{Key: "A-1", Title: "Top"}, record{Key: "A-2", Title: "Middle", Parent: "A-1"})
	servicetest.WantSuccess(t, err)
	i.hold()

	_, err = i.try(tracker.FormatJira, record{Key: "A-1", Title: "Top", Parent: "A-3"}, record{Key: "A-3", Title: "Bottom", Parent: "A-2"})

	servicetest.WantError(t, err, tracker.ErrDependencyCycle, "line 2, column parent")
}

func TestImportedTimeIsADraftOfWhoeverSpentIt(t *testing.T) {
	i := newFixture(t).importing()
	i.held.Tickets = []tracker.HeldTicket{{ID: ticket.ID, Number: 12}}
	i.file = tracker.RecordFile{Format: tracker.FormatToggl, Time: []*tracker.TimeRecord{
		{Person: tracker.Person{Name: "M", Email: "member@example.com"}, Date: "2030-01-02", Minutes: 5, Description: "On APP-12."},
		{Person: tracker.Person{Name: "Outsider"}, Date: "2030-01-02", Minutes: 5, Description: "On WEBAPP-12"},
	}}

	report, err := i.send()

	wantCounts(t, report, err, 2, 0, 0, 1)
	ours, theirs := i.stored.Time[0].Entity, i.stored.Time[1].Entity
	servicetest.WantEqual(t, []any{ours.UserID, ours.UserName, ours.Status, ours.TicketKey}, []any{member.UserID, "Member", tracker.TimeDraft, "APP-12"})
	servicetest.WantEqual(t, []any{theirs.UserID == admin.UserID, theirs.UserName, theirs.TicketKey}, []any{false, "Outsider", ""})
	i.hold()
	report, err = i.send()
	wantCounts(t, report, err, 0, 0, 2, 1)
	i.file.Time = []*tracker.TimeRecord{{Line: 7, Date: "2030-01-02", Minutes: 1441}}
	_, err = i.send()
	servicetest.WantError(t, err, tracker.ErrInvalidImport, "line 7, column minutes")
}

func manyRecords() (records []record) {
	for n := range 600 {
		records = append(records, record{Title: fmt.Sprint("Ticket ", n), Reporter: tracker.Person{Name: fmt.Sprint("Outsider ", n)}})
	}
	return records
}

func TestAnImportThatFailsBeforeItIsAcceptedIsUndone(t *testing.T) {
	i := newFixture(t).importing()
	i.failAt = "stage 2"

	_, err := i.try(tracker.FormatSpreadsheet, manyRecords()...)

	i.WantFailure(err, core.ErrInternal)
	servicetest.WantEqual(t, []any{len(i.stored.Tickets), i.running == nil}, []any{0, true})
}

func TestSweepFinishesAnAcceptedImportAndDropsAnyOther(t *testing.T) {
	for accepted, idle := range map[bool]time.Duration{true: 5 * time.Second, false: 30 * time.Second} {
		i := newFixture(t).importing()
		i.failAt = "insert 2"
		_, err := i.try(tracker.FormatSpreadsheet, manyRecords()...)
		servicetest.WantError(t, err, core.ErrInternal)
		_, err = i.send()
		servicetest.WantError(t, err, tracker.ErrImportInProgress)
		job, err := i.service.Progress(t.Context(), admin, project.ID)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, []int{job.Staged, job.Stored}, []int{600, 250})
		i.running.Accepted = accepted

		for _, wait := range []time.Duration{idle - time.Millisecond, time.Millisecond} {
			i.Clock.Advance(wait)
			due, err := i.service.SweepDue(t.Context(), system)
			servicetest.WantEqual(t, []any{due, err, i.service.Sweep(t.Context(), system)}, []any{wait == time.Millisecond, nil, nil})
		}

		servicetest.WantEqual(t, len(i.stored.Tickets), map[bool]int{true: 600, false: 250}[accepted])
		job, err = i.service.Progress(t.Context(), admin, project.ID)
		servicetest.WantEqual(t, []any{job, err}, []any{tracker.Import{}, nil})
	}
}

func TestABatchIsBoundedByItsText(t *testing.T) {
	i := newFixture(t).importing()
	long := record{Title: "Long", Comments: slices.Repeat([]tracker.CommentRecord{{Body: strings.Repeat("x", 50_000)}}, 13)}

	report, err := i.try(tracker.FormatSpreadsheet, long)

	wantCounts(t, report, err, 1, 0, 0, 0)
	servicetest.WantEqual(t, []int{i.steps["insert"], len(i.stored.Comments)}, []int{3, 13})
}

func TestAFaultInAnIssueOfGitHubsNamesIt(t *testing.T) {
	_, err := newFixture(t).importing().try(tracker.FormatGitHub, record{Key: "#41"})

	servicetest.WantEqual(t, strings.HasSuffix(core.AsServiceError(err).Fields[0].Message, "(in #41)"), true)
}

func TestAnOrgsSecondFileWaitsUnread(t *testing.T) {
	i := newFixture(t).importing()
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	var second error
	i.whileReading = func() { _, second = i.service.Import(impatient, admin, tracker.ImportFile{ProjectID: project.ID}) }

	_, err := i.try(tracker.FormatSpreadsheet, record{Title: "First"})

	servicetest.WantSuccess(t, err)
	servicetest.WantError(t, second, core.ErrInterrupted)
	servicetest.WantEqual(t, i.steps["read"], 1)
}
