-- +goose Up
CREATE TABLE runs (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    ticket_key TEXT NOT NULL,
    ticket_closed INTEGER NOT NULL,
    agent_id TEXT NOT NULL,
    agent_name TEXT NOT NULL,
    started_by TEXT NOT NULL,
    repo TEXT NOT NULL,
    profile TEXT NOT NULL,
    lease_id TEXT NOT NULL,
    credential_id TEXT,
    status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'stopped')),
    stop_requested INTEGER NOT NULL,
    attempts INTEGER NOT NULL,
    head_commit TEXT NOT NULL,
    diff_summary TEXT NOT NULL,
    failure_code TEXT NOT NULL,
    failure_message TEXT NOT NULL,
    max_tokens INTEGER NOT NULL,
    max_cost_micros INTEGER NOT NULL,
    tokens INTEGER NOT NULL,
    cost_micros INTEGER NOT NULL,
    merge_status TEXT NOT NULL CHECK (merge_status IN ('', 'queued', 'merged', 'failed')),
    merged_by TEXT,
    merged_by_name TEXT NOT NULL,
    merged_by_email TEXT NOT NULL,
    merge_commit TEXT NOT NULL,
    merge_failure_code TEXT NOT NULL,
    merge_failure_message TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    heartbeat_at INTEGER,
    ended_at INTEGER,
    gates TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    CHECK ((ended_at IS NULL) = (status IN ('queued', 'running')))
) STRICT;
CREATE UNIQUE INDEX runs_one_for_a_ticket ON runs (org_id, ticket_id) WHERE ended_at IS NULL;
CREATE UNIQUE INDEX runs_one_for_an_agent ON runs (org_id, agent_id) WHERE ended_at IS NULL;
CREATE INDEX runs_active ON runs (status, id) WHERE ended_at IS NULL;
CREATE INDEX runs_open ON runs (org_id, id) WHERE NOT ticket_closed;
CREATE INDEX runs_by_project ON runs (org_id, project_id, id);
CREATE INDEX runs_by_ticket ON runs (org_id, ticket_id, id);

CREATE TABLE run_log_chunks (
    org_id TEXT NOT NULL,
    run_id TEXT NOT NULL,
    number INTEGER NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (org_id, run_id, number),
    FOREIGN KEY (org_id, run_id) REFERENCES runs (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE run_diffs (
    org_id TEXT NOT NULL,
    run_id TEXT NOT NULL,
    diff TEXT NOT NULL,
    PRIMARY KEY (org_id, run_id),
    FOREIGN KEY (org_id, run_id) REFERENCES runs (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE autopilots (
    org_id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    concurrency INTEGER NOT NULL CHECK (concurrency > 0),
    set_by TEXT NOT NULL,
    PRIMARY KEY (org_id, project_id)
) STRICT;
