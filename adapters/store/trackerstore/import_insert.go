package trackerstore

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (s imports) Insert(ctx context.Context, org core.OrgID, batch tracker.ImportBatch) error {
	present, err := s.lockReferred(ctx, org, batch)
	if err != nil {
		return err
	}
	remarks := map[tracker.TicketID][]string{}
	for _, c := range batch.Comments {
		remarks[c.Entity.TicketID] = append(remarks[c.Entity.TicketID], c.Entity.Body)
	}
	var (
		tickets  []ticketRow
		labels   []labelRow
		indexed  []searchEntry
		comments []commentRow
		blockers []blockerRow
		entries  []timeEntryRow
	)
	for _, t := range batch.Tickets {
		row := newTicketRow(t.Entity)
		if row.Origin, row.OriginDigest, row.OriginVersion = &t.Origin, &t.Digest, &row.Version; !present[t.Entity.ParentID] {
			row.ParentID = nil
		}
		tickets, labels = append(tickets, row), append(labels, labelRowsOf(t.Entity)...)
		indexed = append(indexed, newSearchEntry(t.Entity, remarks[row.ID]...))
		delete(remarks, row.ID)
	}
	for _, c := range batch.Comments {
		if row := newCommentRow(c.Entity); present[row.TicketID] {
			row.Origin = &c.Origin
			comments = append(comments, row)
		}
	}
	for _, t := range batch.Blocked {
		for _, blocker := range t.BlockerIDs {
			if present[t.ID] && present[blocker] {
				blockers = append(blockers, blockerRow{OrgID: org, TicketID: t.ID, BlockerID: blocker})
			}
		}
	}
	for _, e := range batch.Time {
		row := newTimeEntryRow(e.Entity)
		row.Origin = &e.Origin
		entries = append(entries, row)
	}
	for _, insert := range []func() error{
		func() error { return sqldb.Insert(ctx, s.db, tickets...) },
		func() error { return sqldb.Insert(ctx, s.db, labels...) },
		func() error { return sqldb.Insert(ctx, s.db, comments...) },
		func() error { return sqldb.InsertNew(ctx, s.db, blockers...) },
		func() error { return sqldb.Insert(ctx, s.db, entries...) },
		func() error { return searchIndex(s).add(ctx, indexed...) },
	} {
		if err := insert(); err != nil {
			return err
		}
	}
	for ticket, bodies := range remarks {
		if present[ticket] && err == nil {
			err = searchIndex(s).extend(ctx, org, ticket, bodies...)
		}
	}
	return err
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
