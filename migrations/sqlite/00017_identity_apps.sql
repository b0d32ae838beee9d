-- +goose Up
-- The org need not exist: a stranger must not learn from a request whether it does.
CREATE TABLE access_requests (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    secret_hash TEXT NOT NULL UNIQUE,
    app_name TEXT NOT NULL,
    client_id TEXT,
    requested_role TEXT NOT NULL,
    scopes TEXT NOT NULL,
    -- Here and in app_grants, NULL stands for all projects or tools, and an empty list for none.
    project_ids TEXT,
    tools TEXT,
    status TEXT NOT NULL CHECK (status IN ('draft', 'approved', 'denied', 'failed')),
    approved_role TEXT,
    decided_by TEXT,
    decided_at INTEGER,
    expires_at INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    CHECK ((status = 'approved') = (approved_role IS NOT NULL)),
    CHECK ((status = 'draft') = (decided_by IS NULL))
) STRICT;
CREATE INDEX access_requests_undecided ON access_requests (expires_at) WHERE status = 'draft';

CREATE TABLE app_grants (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    token_hash TEXT UNIQUE,
    app_name TEXT NOT NULL,
    client_id TEXT,
    requested_role TEXT NOT NULL,
    scopes TEXT NOT NULL,
    project_ids TEXT,
    tools TEXT,
    approved_role TEXT NOT NULL,
    collected_at INTEGER,
    expires_at INTEGER,
    last_used_at INTEGER,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    -- Across orgs, since a provider's access token names none.
    UNIQUE (user_id, client_id),
    FOREIGN KEY (org_id, user_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE
) STRICT;
