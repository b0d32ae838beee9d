package store_test

import (
	"context"
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
)

func fullEntry(org storetest.Org, minute int) core.AuditEntry {
	return core.AuditEntry{
		ID: system.NewIDs().NewID(storetest.Time(minute)), OrgID: org.ID,
		ActorID: storetest.NewID[core.UserID](), ActorKind: core.ActorApp, ActorName: storetest.Prose,
		CredentialID: storetest.NewID[core.CredentialID](), OnBehalfOf: storetest.NewID[core.UserID](),
		Action: core.ActionUpdate, EntityType: "comment", EntityID: storetest.NewID[core.ID](),
		Changes: core.Diff(
			core.Snapshot{core.Field("body", storetest.Prose), core.ListField[string]("labels", nil), core.SecretField("token", "old")},
			core.Snapshot{core.Field("body", ""), core.ListField("labels", []string{}), core.SecretField("token", "new")},
		),
		ProjectID: storetest.NewID[core.ProjectID](), ParentType: "ticket", ParentID: storetest.NewID[core.ID](),
		CreatedAt: storetest.Time(minute),
	}
}

func bareEntry(org storetest.Org, minute int) core.AuditEntry {
	entry := core.RecordAudit(core.SystemActor(org.ID), "setting", "rate_limit", core.ActionCall, nil)
	entry.ID, entry.CreatedAt = system.NewIDs().NewID(storetest.Time(minute)), storetest.Time(minute)
	return entry
}

func appendEntries(t *testing.T, org storetest.Org, entries ...core.AuditEntry) {
	t.Helper()
	storetest.Must(t, storetest.Save(org, store.NewAuditLog(org.DB).Append, entries))
}

func checkEntries(t *testing.T, org storetest.Org, reach core.Reach, filter core.AuditFilter, want ...core.AuditEntry) {
	t.Helper()
	storetest.CheckList(t, org, want, func(ctx context.Context, window core.Window) ([]core.AuditEntry, error) {
		return store.NewAuditLog(org.DB).List(ctx, reach, filter, window)
	})
}

func allEntries(t *testing.T, org storetest.Org) []core.AuditEntry {
	t.Helper()
	entries, err := storetest.Read(org, func(ctx context.Context) ([]core.AuditEntry, error) {
		return store.NewAuditLog(org.DB).List(ctx, org.Reach(), core.AuditFilter{}, core.Window{Size: 10_000})
	})
	storetest.Must(t, err)
	return entries
}

func TestAuditEntriesAreListedNewestFirstWithinReach(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		first, second, third, neighbour := fullEntry(org, 1), bareEntry(org, 2), fullEntry(org, 3), org.Neighbour()
		storetest.WantComplete(t, first)
		appendEntries(t, org, third, first, second)
		appendEntries(t, neighbour, fullEntry(neighbour, 2))

		checkEntries(t, org, org.Reach(), core.AuditFilter{}, third, second, first)
		checkEntries(t, org, org.LimitedTo(first.ProjectID), core.AuditFilter{}, first)
		for _, reach := range storetest.BeyondReach(org, first.ProjectID) {
			checkEntries(t, org, reach, core.AuditFilter{})
		}
	})
}

func TestAuditFilters(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		first, second, third := fullEntry(org, 1), bareEntry(org, 2), fullEntry(org, 3)
		third.ParentID = first.EntityID
		appendEntries(t, org, first, second, third)
		middle, everything := second.CreatedAt, []core.AuditEntry{third, second, first}

		for name, tt := range map[string]struct {
			filter core.AuditFilter
			want   []core.AuditEntry
		}{
			"entity type":                 {core.AuditFilter{EntityType: "comment"}, []core.AuditEntry{third, first}},
			"entity":                      {core.AuditFilter{EntityID: first.EntityID}, []core.AuditEntry{first}},
			"about":                       {core.AuditFilter{About: first.EntityID}, []core.AuditEntry{third, first}},
			"actor":                       {core.AuditFilter{ActorID: core.SystemUserID}, []core.AuditEntry{second}},
			"project":                     {core.AuditFilter{ProjectID: third.ProjectID}, []core.AuditEntry{third}},
			"all must match":              {core.AuditFilter{EntityType: "setting", EntityID: first.EntityID}, nil},
			"since is inclusive":          {core.AuditFilter{Since: middle}, everything[:2]},
			"until is exclusive":          {core.AuditFilter{Until: middle}, everything[2:]},
			"since, within a millisecond": {core.AuditFilter{Since: middle.Add(time.Nanosecond)}, everything[:1]},
			"until, within a millisecond": {core.AuditFilter{Until: middle.Add(time.Nanosecond)}, everything[1:]},
			"another zone":                {core.AuditFilter{Since: middle.In(time.FixedZone("", 14*60*60))}, everything[:2]},
			"times that no ID can hold":   {core.AuditFilter{Since: middle.AddDate(-1000, 0, 0), Until: middle.AddDate(20_000, 0, 0)}, everything},
		} {
			t.Run(name, func(t *testing.T) { checkEntries(t, org, org.Reach(), tt.filter, tt.want...) })
		}
	})
}

func TestAuditLogTakesMoreEntriesThanOneStatementCan(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		entries := slices.Repeat([]core.AuditEntry{bareEntry(org, 0)}, 1001)
		for i := range entries {
			entries[i].ID = storetest.NewID[core.ID]()
		}

		appendEntries(t, org, entries...)

		storetest.WantEqual(t, len(allEntries(t, org)), len(entries))
	})
}

func TestAuditLogIsAppendOnly(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		org := storetest.NewOrg(t, storetest.Open(t, config))
		entry := fullEntry(org, 1)
		appendEntries(t, org, entry)

		for _, statement := range []string{"UPDATE audit_entries SET actor_name = ''", "DELETE FROM audit_entries", "TRUNCATE audit_entries"} {
			wantRefused(t, statement, org.Write(func(ctx context.Context) error { return exec(ctx, org.DB, statement) }))
		}

		checkEntries(t, org, org.Reach(), core.AuditFilter{}, entry)
	})
}

func TestChangeIsUndoneWhenItsAuditEntryCannotBeStored(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		org := storetest.NewOrg(t, storetest.Open(t, config))
		actor := core.SystemActor(org.ID)
		addAudited := func(text string) error {
			return core.Do(t.Context(), newRunner(org.DB), actor, opAddNote, func(ctx context.Context, w *core.Work) error {
				w.Audit(core.RecordAudit(actor, "note", text, core.ActionCreate, nil))
				return addNote(ctx, org, text)
			})
		}
		storetest.Must(t, addAudited("audited"))
		storetest.Must(t, org.Write(func(ctx context.Context) error {
			return exec(ctx, org.DB, "CREATE UNIQUE INDEX room_for_one_entry ON audit_entries (org_id)")
		}))

		storetest.WantError(t, addAudited("unaudited"), core.ErrInternal)

		wantNotes(t, org, "audited")
		storetest.WantEqual(t, len(allEntries(t, org)), 1)
	})
}

func TestChangesToOneRowAreAuditedInTheOrderTheyWereMade(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		const writers = 30
		runner, actor := newRunner(org.DB), core.SystemActor(org.ID)
		storetest.Must(t, org.Write(func(ctx context.Context) error { return addNote(ctx, org, "counter") }))

		for _, err := range storetest.Race(writers, func(int) error {
			return core.Do(t.Context(), runner, actor, opAddNote, func(ctx context.Context, w *core.Work) error {
				count, err := column(ctx, org.DB, "UPDATE receipts SET created_at = created_at + 1 WHERE org_id = ? RETURNING created_at", org.ID)
				if err == nil {
					w.Audit(core.RecordAudit(actor, "note", "counter", core.ActionUpdate, []core.Change{{New: json.RawMessage(count[0])}}))
				}
				return err
			})
		}) {
			storetest.Must(t, err)
		}

		for i, entry := range allEntries(t, org) {
			var count int
			storetest.Must(t, json.Unmarshal(entry.Changes[0].New, &count))
			storetest.WantEqual(t, count, writers-i)
		}
	})
}
