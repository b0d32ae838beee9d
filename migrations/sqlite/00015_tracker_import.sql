-- +goose Up
-- An origin names the record that a row was imported from. The digest and version
-- are a ticket's as the last import left it.
ALTER TABLE tickets ADD COLUMN imported_reporter TEXT;
ALTER TABLE tickets ADD COLUMN imported_assignee TEXT;
ALTER TABLE tickets ADD COLUMN origin TEXT;
ALTER TABLE tickets ADD COLUMN origin_digest TEXT;
ALTER TABLE tickets ADD COLUMN origin_version INTEGER;
ALTER TABLE comments ADD COLUMN imported_author TEXT;
ALTER TABLE comments ADD COLUMN origin TEXT;
ALTER TABLE time_entries ADD COLUMN origin TEXT;

-- Only the imports that are under way.
CREATE TABLE imports (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    accepted INTEGER NOT NULL,
    staged INTEGER NOT NULL,
    stored INTEGER NOT NULL,
    touched_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, project_id),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE import_batches (
    org_id TEXT NOT NULL,
    import_id TEXT NOT NULL,
    -- How many items had been staged with this one.
    place INTEGER NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, import_id, place),
    FOREIGN KEY (org_id, import_id) REFERENCES imports (org_id, id) ON DELETE CASCADE
) STRICT;
