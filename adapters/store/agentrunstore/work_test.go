package agentrunstore_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/agentrunstore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func TestOutputsAreKeptByRunUntilItsTicketIsDeleted(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		outputs, ended, other := agentrunstore.NewOutputs(f.org.DB), f.add(agentrun.StatusFailed), f.add(agentrun.StatusFailed)
		active := f.add(agentrun.StatusRunning, ended.TicketID)
		check := func(run agentrun.Run, after int, diff string, chunks ...agentrun.LogChunk) {
			t.Helper()
			storetest.WantEqual(t, read(f, func(ctx context.Context) ([]agentrun.LogChunk, error) { return outputs.Log(ctx, run, after, 2) }), chunks)
			storetest.WantEqual(t, read(f, func(ctx context.Context) (string, error) { return outputs.Diff(ctx, run) }), diff)
		}
		f.write(func(ctx context.Context) error {
			return errors.Join(outputs.AppendLog(ctx, ended, storetest.Prose), outputs.AppendLog(ctx, other, "other"), outputs.AppendLog(ctx, ended, "two"),
				outputs.AppendLog(ctx, ended, "three"), outputs.PutDiff(ctx, ended, "old"), outputs.PutDiff(ctx, ended, storetest.Prose))
		})
		check(ended, 0, storetest.Prose, agentrun.LogChunk{Seq: 1, Text: storetest.Prose}, agentrun.LogChunk{Seq: 2, Text: "two"})
		check(ended, 2, storetest.Prose, agentrun.LogChunk{Seq: 3, Text: "three"})

		f.write(func(ctx context.Context) error {
			return agentrunstore.NewTicketMirror(f.org.DB).Forget(ctx, f.org.ID, f.project, ended.TicketID)
		})

		check(ended, 0, "")
		check(other, 0, "", agentrun.LogChunk{Seq: 1, Text: "other"})
		active.TicketClosed = true
		f.checkList(f.org.Reach(), agentrun.RunFilter{IncludeClosed: true}, active, other)
	})
}

func TestAnAutopilotLastsUntilItOrItsProjectIsDeleted(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		autopilots := agentrunstore.NewAutopilots(f.org.DB)
		on := agentrun.Autopilot{OrgID: f.org.ID, ProjectID: f.project, Concurrency: 1, SetBy: storetest.NewID[core.UserID]()}
		other := on
		other.ProjectID = storetest.NewID[core.ProjectID]()
		f.write(func(ctx context.Context) error {
			return errors.Join(autopilots.Put(ctx, on), autopilots.Put(ctx, other))
		})
		on.Concurrency = 2
		storetest.Must(t, storetest.Save(f.org, autopilots.Put, on))
		storetest.CheckOrg(t, f.org, f.project, agentrun.ErrAutopilotNotFound, autopilots.Get)
		everywhere := read(f.neighbour(), agentrunstore.NewWorkFinder(f.org.DB).Autopilots)
		storetest.WantEqual(t, slices.DeleteFunc(everywhere, func(a agentrun.Autopilot) bool { return a.OrgID != f.org.ID }), []agentrun.Autopilot{on, other})

		storetest.Must(t, storetest.Save(f.org, autopilots.Delete, other))
		storetest.CheckMissing(t, f.org, autopilots.Get, f.org.ID, other.ProjectID, agentrun.ErrAutopilotNotFound)
		storetest.CheckFound(t, f.org, autopilots.Get, f.org.ID, f.project, on)

		f.add(agentrun.StatusFailed)
		f.write(func(ctx context.Context) error {
			return agentrunstore.NewTicketMirror(f.org.DB).Forget(ctx, f.org.ID, f.project, "")
		})
		storetest.CheckMissing(t, f.org, autopilots.Get, f.org.ID, f.project, agentrun.ErrAutopilotNotFound)
		f.checkList(f.org.Reach(), agentrun.RunFilter{IncludeClosed: true})
	})
}

func TestWorkIsFoundInEveryOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		finder, neighbour := agentrunstore.NewWorkFinder(f.org.DB), f.neighbour()
		older, newer, running := neighbour.add(agentrun.StatusQueued), f.add(agentrun.StatusQueued), neighbour.add(agentrun.StatusRunning)
		f.add(agentrun.StatusFailed)
		ours := func(find func(context.Context) ([]agentrun.RunRef, error)) []agentrun.RunRef {
			return slices.DeleteFunc(read(f, find), func(ref agentrun.RunRef) bool { return ref.OrgID != f.org.ID && ref.OrgID != neighbour.org.ID })
		}

		storetest.WantEqual(t, ours(func(ctx context.Context) ([]agentrun.RunRef, error) { return finder.Queued(ctx, 1000) }), []agentrun.RunRef{older.Ref(), newer.Ref()})
		storetest.WantEqual(t, len(read(f, func(ctx context.Context) ([]agentrun.RunRef, error) { return finder.Queued(ctx, 1) })), 1)
		for minutes, want := range map[int][]agentrun.RunRef{1: nil, 2: {running.Ref()}} {
			storetest.WantEqual(t, ours(func(ctx context.Context) ([]agentrun.RunRef, error) {
				return finder.Silent(ctx, storetest.Time(minutes))
			}), want)
		}
	})
}
