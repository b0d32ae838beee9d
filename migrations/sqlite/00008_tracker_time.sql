-- +goose Up
CREATE TABLE time_entries (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    -- No foreign key: the time outlives its ticket.
    ticket_id TEXT,
    ticket_key TEXT,
    user_id TEXT NOT NULL,
    user_kind TEXT NOT NULL,
    user_name TEXT NOT NULL,
    date TEXT NOT NULL,
    minutes INTEGER NOT NULL CHECK (minutes BETWEEN 1 AND 1440),
    description TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('draft', 'submitted', 'approved', 'rejected')),
    reviewer_id TEXT,
    rejection_reason TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
) STRICT;
CREATE INDEX time_entries_by_project ON time_entries (org_id, project_id, id);
CREATE INDEX time_entries_by_ticket ON time_entries (org_id, ticket_id, id) WHERE ticket_id IS NOT NULL;
CREATE INDEX time_entries_by_user ON time_entries (org_id, user_id, id);
CREATE INDEX time_entries_by_status ON time_entries (org_id, status, id);
CREATE INDEX time_entries_by_date ON time_entries (org_id, date);
