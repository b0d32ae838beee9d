-- +goose Up
CREATE TABLE audit_entries (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    actor_id TEXT NOT NULL,
    actor_kind TEXT NOT NULL,
    actor_name TEXT NOT NULL,
    credential_id TEXT,
    on_behalf_of TEXT,
    action TEXT NOT NULL,
    entity_type TEXT NOT NULL,
    entity_id TEXT NOT NULL,
    changes TEXT NOT NULL,
    project_id TEXT,
    parent_type TEXT,
    parent_id TEXT,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;
CREATE INDEX audit_entries_by_entity ON audit_entries (org_id, entity_id, id);
CREATE INDEX audit_entries_by_type ON audit_entries (org_id, entity_type, id);
CREATE INDEX audit_entries_by_actor ON audit_entries (org_id, actor_id, id);
CREATE INDEX audit_entries_by_project ON audit_entries (org_id, project_id, id) WHERE project_id IS NOT NULL;
CREATE INDEX audit_entries_by_parent ON audit_entries (org_id, parent_id, id) WHERE parent_id IS NOT NULL;

CREATE TABLE receipts (
    org_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    operation TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    result TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, user_id, operation, idempotency_key)
) STRICT;
CREATE INDEX receipts_by_age ON receipts (created_at);

-- +goose StatementBegin
CREATE TRIGGER audit_entries_never_change BEFORE UPDATE ON audit_entries
BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE TRIGGER audit_entries_never_go BEFORE DELETE ON audit_entries
BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
-- +goose StatementEnd
