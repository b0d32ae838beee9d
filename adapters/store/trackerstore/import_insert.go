package trackerstore

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (s imports) Insert(ctx context.Context, org core.OrgID, batch tracker.ImportBatch) error {
	// Plans that were made for empty tables, those of foreign keys too, would make each batch slower than the last.
	if sqldb.DialectOf(s.db) == sqldb.Postgres {
		if err := sqldb.Query(ctx, s.db).Exec("DISCARD PLANS").Error; err != nil {
			return err
		}
	}
	present, err := s.lockReferred(ctx, org, batch)
	if err != nil {
		return err
	}
	rows := rowsOf(org, batch, present)
	for _, insert := range []func() error{
		func() error { return sqldb.Insert(ctx, s.db, rows.tickets...) },
		func() error { return sqldb.Insert(ctx, s.db, rows.labels...) },
		func() error { return sqldb.Insert(ctx, s.db, rows.comments...) },
		func() error { return sqldb.InsertNew(ctx, s.db, rows.blockers...) },
		func() error { return sqldb.Insert(ctx, s.db, rows.entries...) },
		func() error { return searchIndex(s).add(ctx, rows.indexed...) },
	} {
		if err := insert(); err != nil {
			return err
		}
	}
	for ticket, bodies := range rows.unindexed {
		if err := searchIndex(s).extend(ctx, org, ticket, bodies...); err != nil {
			return err
		}
	}
	return nil
}

type batchRows struct {
	tickets  []ticketRow
	labels   []labelRow
	indexed  []searchRow
	comments []commentRow
	blockers []blockerRow
	entries  []timeEntryRow
	// unindexed has the text of the comments on tickets that were stored before.
	unindexed map[tracker.TicketID][]string
}

func rowsOf(org core.OrgID, batch tracker.ImportBatch, present map[tracker.TicketID]bool) batchRows {
	rows := batchRows{unindexed: map[tracker.TicketID][]string{}}
	for _, c := range batch.Comments {
		if row := newCommentRow(c.Entity); present[row.TicketID] {
			row.Origin = &c.Origin
			rows.comments, rows.unindexed[row.TicketID] = append(rows.comments, row), append(rows.unindexed[row.TicketID], row.Body)
		}
	}
	for _, t := range batch.Tickets {
		row := newTicketRow(t.Entity)
		if row.Origin, row.OriginDigest, row.OriginVersion = &t.Origin, &t.Digest, &row.Version; !present[t.Entity.ParentID] {
			row.ParentID = nil
		}
		rows.tickets, rows.labels = append(rows.tickets, row), append(rows.labels, labelRowsOf(t.Entity)...)
		rows.indexed = append(rows.indexed, newSearchRow(t.Entity, rows.unindexed[row.ID]...))
		delete(rows.unindexed, row.ID)
	}
	for _, t := range batch.Blocked {
		for _, blocker := range t.BlockerIDs {
			if present[t.ID] && present[blocker] {
				rows.blockers = append(rows.blockers, blockerRow{OrgID: org, TicketID: t.ID, BlockerID: blocker})
			}
		}
	}
	for _, e := range batch.Time {
		row := newTimeEntryRow(e.Entity)
		row.Origin = &e.Origin
		rows.entries = append(rows.entries, row)
	}
	return rows
}

// lockReferred returns which tickets exist, or are about to, of those that a batch has or refers to.
func (s imports) lockReferred(ctx context.Context, org core.OrgID, batch tracker.ImportBatch) (map[tracker.TicketID]bool, error) {
	present := map[tracker.TicketID]bool{}
	var referred []tracker.TicketID
	for _, t := range batch.Tickets {
		present[t.Entity.ID], referred = true, append(referred, t.Entity.ParentID)
	}
	for _, c := range batch.Comments {
		referred = append(referred, c.Entity.TicketID)
	}
	for _, t := range batch.Blocked {
		referred = append(append(referred, t.ID), t.BlockerIDs...)
	}
	if referred = slices.DeleteFunc(referred, func(id tracker.TicketID) bool { return id == "" || present[id] }); len(referred) == 0 {
		return present, nil
	}
	query := sqldb.Columns(sqldb.InOrg(ctx, s.db, org), "tickets", "id").Where("id IN ?", referred)
	found, err := sqldb.Scan(sqldb.Locked(query), sqldb.Value[tracker.TicketID])
	for _, id := range found {
		present[id] = true
	}
	return present, err
}
