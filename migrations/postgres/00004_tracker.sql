-- +goose Up
CREATE TABLE projects (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    key TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    repository TEXT NOT NULL,
    last_number BIGINT NOT NULL DEFAULT 0,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, key)
);

CREATE TABLE tickets (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    -- A copy of the project's key, which never changes.
    project_key TEXT NOT NULL,
    number BIGINT NOT NULL CHECK (number > 0),
    status TEXT NOT NULL CHECK (status IN ('backlog', 'todo', 'in_progress', 'in_review', 'done', 'cancelled')),
    priority TEXT NOT NULL CHECK (priority IN ('none', 'low', 'medium', 'high', 'urgent')),
    -- The priority as a number, by which the queue is ordered.
    urgency BIGINT NOT NULL,
    reporter_id row_id NOT NULL,
    assignee_id row_id,
    due_date TEXT,
    parent_id row_id CHECK (parent_id <> id),
    -- The claim. Being columns, there can be only one.
    lease_id row_id,
    lease_holder_id row_id,
    lease_expires_at BIGINT,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    labels TEXT NOT NULL,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, project_key, number),
    CHECK ((lease_id IS NULL) = (lease_holder_id IS NULL) AND (lease_id IS NULL) = (lease_expires_at IS NULL)),
    FOREIGN KEY (org_id, parent_id) REFERENCES tickets (org_id, id) ON DELETE SET NULL (parent_id),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
);
CREATE INDEX tickets_by_project ON tickets (org_id, project_id, id);
CREATE INDEX tickets_by_status ON tickets (org_id, status, id);
CREATE INDEX tickets_by_assignee ON tickets (org_id, assignee_id, id) WHERE assignee_id IS NOT NULL;
CREATE INDEX tickets_by_parent ON tickets (org_id, parent_id, id) WHERE parent_id IS NOT NULL;
CREATE INDEX tickets_queue ON tickets (org_id, project_id, urgency DESC, id) WHERE status = 'todo' AND lease_id IS NULL;
CREATE INDEX tickets_by_expiry ON tickets (org_id, lease_expires_at, id) WHERE lease_expires_at IS NOT NULL;

-- An index of tickets.labels, by folded name.
CREATE TABLE ticket_labels (
    org_id row_id NOT NULL,
    label TEXT NOT NULL,
    ticket_id row_id NOT NULL,
    PRIMARY KEY (org_id, label, ticket_id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
CREATE INDEX ticket_labels_by_ticket ON ticket_labels (org_id, ticket_id);

CREATE TABLE comments (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    author_id row_id NOT NULL,
    author_kind TEXT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
CREATE INDEX comments_by_ticket ON comments (org_id, ticket_id, id);

CALL confine_to_org('projects');
CALL confine_to_org('tickets');
CALL confine_to_org('ticket_labels');
CALL confine_to_org('comments');
