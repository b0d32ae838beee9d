-- +goose Up
-- IDs sort by their bytes, whatever the database's locale.
CREATE DOMAIN row_id AS TEXT COLLATE "C";

-- The server sets these two for each transaction. Unset, they match no row.
CREATE FUNCTION current_org() RETURNS TEXT LANGUAGE sql STABLE
AS $$ SELECT nullif(current_setting('guildhall.org_id', true), '') $$;

CREATE FUNCTION current_purpose() RETURNS TEXT LANGUAGE sql STABLE
AS $$ SELECT nullif(current_setting('guildhall.purpose', true), '') $$;

-- FORCE makes the policy bind the table's owner too, which the server usually is.
-- +goose StatementBegin
CREATE PROCEDURE confine_to_org(tenant_table regclass, org_column name DEFAULT 'org_id') LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', tenant_table);
    EXECUTE format('CREATE POLICY own_org ON %s USING (%I = current_org())', tenant_table, org_column);
END $$;
-- +goose StatementEnd

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql
AS $$ BEGIN RAISE EXCEPTION '% is append-only', TG_TABLE_NAME; END $$;

CREATE TABLE audit_entries (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    actor_id row_id NOT NULL,
    actor_kind TEXT NOT NULL,
    actor_name TEXT NOT NULL,
    credential_id row_id,
    on_behalf_of row_id,
    action TEXT NOT NULL,
    entity_type TEXT NOT NULL,
    entity_id row_id NOT NULL,
    changes TEXT NOT NULL,
    project_id row_id,
    parent_type TEXT,
    parent_id row_id,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);
CREATE INDEX audit_entries_by_entity ON audit_entries (org_id, entity_id, id);
CREATE INDEX audit_entries_by_type ON audit_entries (org_id, entity_type, id);
CREATE INDEX audit_entries_by_actor ON audit_entries (org_id, actor_id, id);
CREATE INDEX audit_entries_by_project ON audit_entries (org_id, project_id, id) WHERE project_id IS NOT NULL;
CREATE INDEX audit_entries_by_parent ON audit_entries (org_id, parent_id, id) WHERE parent_id IS NOT NULL;

CREATE TABLE receipts (
    org_id row_id NOT NULL,
    user_id row_id NOT NULL,
    operation TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    result TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, user_id, operation, idempotency_key)
);
CREATE INDEX receipts_by_age ON receipts (created_at);

CREATE TRIGGER audit_entries_never_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_entries
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CALL confine_to_org('audit_entries');
CALL confine_to_org('receipts');
CREATE POLICY for_sweep ON receipts USING (current_purpose() = 'receipt_sweep') WITH CHECK (false);
