-- +goose Up
CREATE TABLE projects (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    key TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    repository TEXT NOT NULL,
    last_number INTEGER NOT NULL DEFAULT 0,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, key)
) STRICT;

CREATE TABLE tickets (
    -- The key of the search index. An undeclared rowid could change in a VACUUM.
    seq INTEGER PRIMARY KEY,
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    -- A copy of the project's key, which never changes.
    project_key TEXT NOT NULL,
    number INTEGER NOT NULL CHECK (number > 0),
    status TEXT NOT NULL CHECK (status IN ('backlog', 'todo', 'in_progress', 'in_review', 'done', 'cancelled')),
    priority TEXT NOT NULL CHECK (priority IN ('none', 'low', 'medium', 'high', 'urgent')),
    -- The priority as a number, by which the queue is ordered.
    urgency INTEGER NOT NULL,
    reporter_id TEXT NOT NULL,
    assignee_id TEXT,
    due_date TEXT,
    parent_id TEXT CHECK (parent_id <> id),
    -- The claim. Being columns, there can be only one.
    lease_id TEXT,
    lease_holder_id TEXT,
    lease_expires_at INTEGER,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    labels TEXT NOT NULL,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    UNIQUE (org_id, id),
    UNIQUE (org_id, project_key, number),
    CHECK ((lease_id IS NULL) = (lease_holder_id IS NULL) AND (lease_id IS NULL) = (lease_expires_at IS NULL)),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
) STRICT;
CREATE INDEX tickets_by_project ON tickets (org_id, project_id, id);
CREATE INDEX tickets_by_status ON tickets (org_id, status, id);
CREATE INDEX tickets_by_assignee ON tickets (org_id, assignee_id, id) WHERE assignee_id IS NOT NULL;
CREATE INDEX tickets_by_parent ON tickets (org_id, parent_id, id) WHERE parent_id IS NOT NULL;
CREATE INDEX tickets_queue ON tickets (org_id, project_id, urgency DESC, id) WHERE status = 'todo' AND lease_id IS NULL;
CREATE INDEX tickets_by_expiry ON tickets (org_id, lease_expires_at, id) WHERE lease_expires_at IS NOT NULL;

-- A foreign key's SET NULL would clear org_id too.
-- +goose StatementBegin
CREATE TRIGGER tickets_free_children AFTER DELETE ON tickets
BEGIN UPDATE tickets SET parent_id = NULL WHERE org_id = old.org_id AND parent_id = old.id; END;
-- +goose StatementEnd

-- An index of tickets.labels, by folded name.
CREATE TABLE ticket_labels (
    org_id TEXT NOT NULL,
    label TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    PRIMARY KEY (org_id, label, ticket_id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX ticket_labels_by_ticket ON ticket_labels (org_id, ticket_id);

CREATE TABLE comments (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    author_id TEXT NOT NULL,
    author_kind TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
) STRICT;
CREATE INDEX comments_by_ticket ON comments (org_id, ticket_id, id);
