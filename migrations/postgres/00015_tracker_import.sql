-- +goose Up
-- An origin names the record that a row was imported from. The digest and version
-- are a ticket's as the last import left it.
ALTER TABLE tickets ADD COLUMN imported_reporter TEXT;
ALTER TABLE tickets ADD COLUMN imported_assignee TEXT;
ALTER TABLE tickets ADD COLUMN origin TEXT;
ALTER TABLE tickets ADD COLUMN origin_digest TEXT;
ALTER TABLE tickets ADD COLUMN origin_version BIGINT;
ALTER TABLE comments ADD COLUMN imported_author TEXT;
ALTER TABLE comments ADD COLUMN origin TEXT;
ALTER TABLE time_entries ADD COLUMN origin TEXT;

-- Only the imports that are under way.
CREATE TABLE imports (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    accepted BOOLEAN NOT NULL,
    staged BIGINT NOT NULL,
    stored BIGINT NOT NULL,
    touched_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, project_id),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
);

CREATE TABLE import_batches (
    org_id row_id NOT NULL,
    import_id row_id NOT NULL,
    -- How many items had been staged with this one.
    place BIGINT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, import_id, place),
    FOREIGN KEY (org_id, import_id) REFERENCES imports (org_id, id) ON DELETE CASCADE
);

CALL confine_to_org('imports');
CALL confine_to_org('import_batches');

CREATE POLICY for_sweep ON imports FOR SELECT USING (current_purpose() = 'import_sweep');
