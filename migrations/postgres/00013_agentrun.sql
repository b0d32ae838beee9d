-- +goose Up
CREATE TABLE runs (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    ticket_key TEXT NOT NULL,
    ticket_closed BOOLEAN NOT NULL,
    agent_id row_id NOT NULL,
    agent_name TEXT NOT NULL,
    started_by row_id NOT NULL,
    repo TEXT NOT NULL,
    profile TEXT NOT NULL,
    lease_id row_id NOT NULL,
    credential_id row_id,
    status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'stopped')),
    stop_requested BOOLEAN NOT NULL,
    attempts BIGINT NOT NULL,
    head_commit TEXT NOT NULL,
    diff_summary TEXT NOT NULL,
    failure_code TEXT NOT NULL,
    failure_message TEXT NOT NULL,
    max_tokens BIGINT NOT NULL,
    max_cost_micros BIGINT NOT NULL,
    tokens BIGINT NOT NULL,
    cost_micros BIGINT NOT NULL,
    merge_status TEXT NOT NULL CHECK (merge_status IN ('', 'queued', 'merged', 'failed')),
    merged_by row_id,
    merged_by_name TEXT NOT NULL,
    merged_by_email TEXT NOT NULL,
    merge_commit TEXT NOT NULL,
    merge_failure_code TEXT NOT NULL,
    merge_failure_message TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    started_at BIGINT,
    heartbeat_at BIGINT,
    ended_at BIGINT,
    gates TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    CHECK ((ended_at IS NULL) = (status IN ('queued', 'running')))
);
CREATE UNIQUE INDEX runs_one_for_a_ticket ON runs (org_id, ticket_id) WHERE ended_at IS NULL;
CREATE UNIQUE INDEX runs_one_for_an_agent ON runs (org_id, agent_id) WHERE ended_at IS NULL;
CREATE INDEX runs_active ON runs (status, id) WHERE ended_at IS NULL;
CREATE INDEX runs_open ON runs (org_id, id) WHERE NOT ticket_closed;
CREATE INDEX runs_by_project ON runs (org_id, project_id, id);
CREATE INDEX runs_by_ticket ON runs (org_id, ticket_id, id);

CREATE TABLE run_log_chunks (
    org_id row_id NOT NULL,
    run_id row_id NOT NULL,
    number BIGINT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (org_id, run_id, number),
    FOREIGN KEY (org_id, run_id) REFERENCES runs (org_id, id) ON DELETE CASCADE
);

CREATE TABLE run_diffs (
    org_id row_id NOT NULL,
    run_id row_id NOT NULL,
    diff TEXT NOT NULL,
    PRIMARY KEY (org_id, run_id),
    FOREIGN KEY (org_id, run_id) REFERENCES runs (org_id, id) ON DELETE CASCADE
);

CREATE TABLE autopilots (
    org_id row_id NOT NULL,
    project_id row_id NOT NULL,
    concurrency BIGINT NOT NULL CHECK (concurrency > 0),
    set_by row_id NOT NULL,
    PRIMARY KEY (org_id, project_id)
);

CALL confine_to_org('runs');
CALL confine_to_org('run_log_chunks');
CALL confine_to_org('run_diffs');
CALL confine_to_org('autopilots');

CREATE POLICY for_dispatch ON runs FOR SELECT USING (current_purpose() = 'run_dispatch' AND ended_at IS NULL);
CREATE POLICY for_dispatch ON autopilots FOR SELECT USING (current_purpose() = 'run_dispatch');
