package tracker_test

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/trackermock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var roster = map[core.UserID]tracker.Person{
	member.UserID: {Name: "Member", Email: "member@example.com", Kind: core.ActorPerson},
	agent.UserID:  {Name: "triage", Kind: core.ActorAgent},
}

// importing is an import service over mocks that remember what they are given.
type importing struct {
	*fixture
	service *tracker.ImportService[*trackermock.MockImportRepository, *trackermock.MockTicketRepository, *trackermock.MockProjectRepository]
	imports *trackermock.MockImportRepository

	file    tracker.RecordFile
	held    tracker.Holdings
	last    int
	running *tracker.Import
	staged  []tracker.ImportBatch
	// stored has all that has been inserted, and failAt is the step that fails, as "insert 2".
	stored tracker.ImportBatch
	steps  map[string]int
	failAt string
	// whileReading, if set, runs within the reader.
	whileReading func()
}

func (f *fixture) roster() tracker.Roster {
	mock := trackermock.NewMockRoster(gomock.NewController(f.T))
	mock.EXPECT().List(anyCtx, gomock.Any()).Return(roster, nil).AnyTimes()
	return mock
}

func (f *fixture) exportService(exports *trackermock.MockExportRepository) *tracker.ExportService[*trackermock.MockExportRepository, *trackermock.MockProjectRepository] {
	return tracker.NewExportService(exports, f.projects, tracker.ExportDeps{Runner: f.Runner, Roster: f.roster()})
}

func (f *fixture) importing() *importing {
	ctrl, anything := gomock.NewController(f.T), gomock.Any()
	i := &importing{fixture: f, imports: trackermock.NewMockImportRepository(ctrl), steps: map[string]int{}}
	reader, finder, ids := trackermock.NewMockRecordReader(ctrl), trackermock.NewMockImportFinder(ctrl), coremock.NewMockIDSource(ctrl)
	i.service = tracker.NewImportService(i.imports, f.tickets, f.projects,
		tracker.ImportDeps{Runner: f.Runner, Reader: reader, Roster: f.roster(), Graph: f.graph, Orphans: finder, IDs: ids})

	f.projects.EXPECT().Get(anyCtx, anything, project.ID).Return(project, nil).AnyTimes()
	ids.EXPECT().NewID(anything).DoAndReturn(func(at time.Time) core.ID {
		i.steps["id"]++
		return core.ID(fmt.Sprintf("%013d%013d", at.UnixMilli(), i.steps["id"]))
	}).AnyTimes()
	reader.EXPECT().Read(anything, anything).DoAndReturn(func(io.Reader, tracker.ReadOptions) (tracker.RecordFile, error) {
		if i.whileReading != nil {
			i.whileReading()
		}
		return i.file, i.step("read")
	}).AnyTimes()
	finder.EXPECT().FindUntouchedSince(anything, anything).DoAndReturn(func(context.Context, time.Time) ([]tracker.Import, error) {
		if i.running == nil {
			return nil, nil
		}
		return []tracker.Import{*i.running}, nil
	}).AnyTimes()
	i.remember(i.imports.EXPECT())
	return i
}

func (i *importing) remember(expect *trackermock.MockImportRepositoryMockRecorder) {
	anything := gomock.Any()
	get := func(context.Context, core.Reach, core.ProjectID) (tracker.Import, error) {
		if i.running == nil {
			return tracker.Import{}, tracker.ErrImportNotFound
		}
		return *i.running, nil
	}
	for _, call := range []*gomock.Call{
		expect.Get(anyCtx, anything, anything).DoAndReturn(get),
		expect.GetForUpdate(anyCtx, anything, project.ID).DoAndReturn(get),
		expect.Create(anyCtx, anything).DoAndReturn(func(_ context.Context, job tracker.Import) error {
			if i.running != nil {
				return tracker.ErrImportInProgress
			}
			i.running = &job
			return nil
		}),
		expect.Update(anyCtx, anything).Do(func(_ context.Context, job tracker.Import) {
			if i.running != nil {
				*i.running = job
			}
		}),
		expect.Delete(anyCtx, anything).DoAndReturn(func(context.Context, tracker.Import) error {
			err := i.step("delete")
			if err == nil {
				i.running, i.staged = nil, nil
			}
			return err
		}),
		expect.Holdings(anyCtx, project).DoAndReturn(func(context.Context, tracker.Project) (tracker.Holdings, error) { return i.held, nil }),
		expect.RaiseLastNumber(anyCtx, project, anything).DoAndReturn(func(_ context.Context, _ tracker.Project, least int) (int, error) {
			i.last = max(i.last, i.held.LastNumber, least)
			return i.last, nil
		}),
		expect.Stage(anyCtx, anything, anything).DoAndReturn(func(_ context.Context, _ tracker.Import, batch tracker.ImportBatch) error {
			i.staged = append(i.staged, batch)
			return i.step("stage")
		}),
		expect.Unstage(anyCtx, anything).DoAndReturn(func(context.Context, tracker.Import) (tracker.ImportBatch, error) { return i.staged[0], nil }),
		expect.Insert(anyCtx, project.OrgID, anything).DoAndReturn(func(_ context.Context, _ core.OrgID, batch tracker.ImportBatch) error {
			if err := i.step("insert"); err != nil {
				return err
			}
			s := &i.stored
			i.staged, s.Tickets, s.Comments = i.staged[1:], append(s.Tickets, batch.Tickets...), append(s.Comments, batch.Comments...)
			s.Blocked, s.Time = append(s.Blocked, batch.Blocked...), append(s.Time, batch.Time...)
			return nil
		}),
	} {
		call.AnyTimes()
	}
}

func (i *importing) step(name string) error {
	if i.steps[name]++; fmt.Sprint(name, " ", i.steps[name]) == i.failAt {
		return errDisk
	}
	return nil
}

// try imports records, which it puts on the lines from 2.
func (i *importing) try(format tracker.FileFormat, records ...tracker.TicketRecord) (tracker.ImportReport, error) {
	i.file = tracker.RecordFile{Format: format, Columns: map[string]string{"title": "1 (Summary)"}}
	for n, record := range records {
		record.Line = n + 2
		i.file.Tickets = append(i.file.Tickets, &record)
	}
	return i.send()
}

func (i *importing) send() (tracker.ImportReport, error) {
	return i.service.Import(i.T.Context(), admin, tracker.ImportFile{ProjectID: project.ID})
}

// hold makes what has been stored the project's holdings.
func (i *importing) hold() {
	for _, t := range i.stored.Tickets {
		i.held.Tickets = append(i.held.Tickets, tracker.HeldTicket{
			ID: t.Entity.ID, Number: t.Entity.Key.Number, ParentID: t.Entity.ParentID, Version: 1, CreatedAt: t.Entity.CreatedAt,
			Origin: t.Origin, Digest: t.Digest, ImportedVersion: 1,
		})
	}
	for _, c := range i.stored.Comments {
		i.held.Origins = append(i.held.Origins, c.Origin)
	}
	for _, e := range i.stored.Time {
		i.held.Origins = append(i.held.Origins, e.Origin)
	}
	i.held.LastNumber, i.stored = i.last, tracker.ImportBatch{}
}

func (i *importing) storedKeys() (keys []string) {
	for _, t := range i.stored.Tickets {
		keys = append(keys, t.Entity.Title+" "+t.Entity.Key.String())
	}
	return keys
}
