package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/oklog/ulid/v2"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
)

type auditLog struct{ db *DB }

// NewAuditLog returns the audit log's repository.
func NewAuditLog(db *DB) core.AuditLogRepository { return auditLog{db: db} }

func (s auditLog) Append(ctx context.Context, entries []core.AuditEntry) error {
	rows := make([]auditRow, len(entries))
	for i, entry := range entries {
		rows[i] = newAuditRow(entry)
	}
	return sqldb.Insert(ctx, s.db, rows...)
}

func (s auditLog) List(ctx context.Context, reach core.Reach, filter core.AuditFilter, window core.Window) ([]core.AuditEntry, error) {
	query := sqldb.InReach(ctx, s.db, reach, "project_id")
	query = sqldb.Matching(query, "entity_id", filter.EntityID)
	query = sqldb.Matching(query, "entity_type", filter.EntityType)
	query = sqldb.Matching(query, "actor_id", filter.ActorID)
	query = sqldb.Matching(query, "project_id", filter.ProjectID)
	if filter.About != "" {
		// As an OR, this would be planned as a walk through the org's whole log.
		const part = "SELECT id FROM audit_entries WHERE org_id = @org AND "
		query = query.Where("id IN ("+part+"entity_id = @about UNION ALL "+part+"parent_id = @about)",
			sql.Named("org", reach.OrgID()), sql.Named("about", filter.About))
	}
	// An entry's ID begins with its time, so every index serves a range of time too.
	if !filter.Since.IsZero() {
		query = query.Where("id >= ?", firstIDFrom(filter.Since))
	}
	if !filter.Until.IsZero() {
		query = query.Where("id < ?", firstIDFrom(filter.Until))
	}
	return sqldb.All[auditRow](sqldb.NewestFirst(query, "id", window))
}

// firstIDFrom returns the lowest ID that can be made at or after t.
func firstIDFrom(t time.Time) string {
	millis := max(t.Add(time.Millisecond-1).UnixMilli(), 0)
	return ulid.MustNew(min(uint64(millis), ulid.MaxTime()), nil).String()
}

type auditRow struct {
	OrgID        core.OrgID
	ID           core.ID
	ActorID      core.UserID
	ActorKind    core.ActorKind
	ActorName    string
	CredentialID *core.CredentialID
	OnBehalfOf   *core.UserID
	Action       core.Action
	EntityType   core.EntityType
	EntityID     core.ID
	Changes      sqldb.List[storedChange]
	ProjectID    *core.ProjectID
	ParentType   *core.EntityType
	ParentID     *core.ID
	CreatedAt    sqldb.Millis
}

type storedChange struct {
	Field  string          `json:"field"`
	Old    json.RawMessage `json:"old,omitempty"`
	New    json.RawMessage `json:"new,omitempty"`
	Secret bool            `json:"secret,omitempty"`
}

func (auditRow) TableName() string { return "audit_entries" }

func newAuditRow(e core.AuditEntry) auditRow {
	changes := make([]storedChange, len(e.Changes))
	for i, change := range e.Changes {
		changes[i] = storedChange(change)
	}
	return auditRow{
		OrgID:        e.OrgID,
		ID:           e.ID,
		ActorID:      e.ActorID,
		ActorKind:    e.ActorKind,
		ActorName:    e.ActorName,
		CredentialID: sqldb.NullIfZero(e.CredentialID),
		OnBehalfOf:   sqldb.NullIfZero(e.OnBehalfOf),
		Action:       e.Action,
		EntityType:   e.EntityType,
		EntityID:     e.EntityID,
		Changes:      changes,
		ProjectID:    sqldb.NullIfZero(e.ProjectID),
		ParentType:   sqldb.NullIfZero(e.ParentType),
		ParentID:     sqldb.NullIfZero(e.ParentID),
		CreatedAt:    sqldb.At(e.CreatedAt),
	}
}

func (r auditRow) Entity() core.AuditEntry {
	var changes []core.Change
	for _, change := range r.Changes {
		changes = append(changes, core.Change(change))
	}
	return core.AuditEntry{
		ID:           r.ID,
		OrgID:        r.OrgID,
		ActorID:      r.ActorID,
		ActorKind:    r.ActorKind,
		ActorName:    r.ActorName,
		CredentialID: sqldb.OrZero(r.CredentialID),
		OnBehalfOf:   sqldb.OrZero(r.OnBehalfOf),
		Action:       r.Action,
		EntityType:   r.EntityType,
		EntityID:     r.EntityID,
		Changes:      changes,
		ProjectID:    sqldb.OrZero(r.ProjectID),
		ParentType:   sqldb.OrZero(r.ParentType),
		ParentID:     sqldb.OrZero(r.ParentID),
		CreatedAt:    r.CreatedAt.Time(),
	}
}
