-- +goose Up
CREATE TABLE time_entries (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    -- No foreign key: the time outlives its ticket.
    ticket_id row_id,
    ticket_key TEXT,
    user_id row_id NOT NULL,
    user_kind TEXT NOT NULL,
    user_name TEXT NOT NULL,
    date TEXT NOT NULL,
    minutes BIGINT NOT NULL CHECK (minutes BETWEEN 1 AND 1440),
    description TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('draft', 'submitted', 'approved', 'rejected')),
    reviewer_id row_id,
    rejection_reason TEXT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, project_id) REFERENCES projects (org_id, id) ON DELETE CASCADE
);
CREATE INDEX time_entries_by_project ON time_entries (org_id, project_id, id);
CREATE INDEX time_entries_by_ticket ON time_entries (org_id, ticket_id, id) WHERE ticket_id IS NOT NULL;
CREATE INDEX time_entries_by_user ON time_entries (org_id, user_id, id);
CREATE INDEX time_entries_by_status ON time_entries (org_id, status, id);
CREATE INDEX time_entries_by_date ON time_entries (org_id, date);

CALL confine_to_org('time_entries');
