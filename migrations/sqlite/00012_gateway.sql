-- +goose Up
CREATE TABLE providers (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    format TEXT NOT NULL CHECK (format IN ('openai', 'anthropic')),
    base_url TEXT NOT NULL,
    sealed_api_key TEXT,
    prefix TEXT NOT NULL,
    models TEXT NOT NULL,
    prices TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, name)
) STRICT;

CREATE TABLE model_aliases (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    model TEXT NOT NULL,
    defaults TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, name)
) STRICT;

CREATE TABLE budgets (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    -- Empty for the whole org.
    user_id TEXT NOT NULL,
    period TEXT NOT NULL CHECK (period IN ('day', 'month')),
    max_tokens INTEGER CHECK (max_tokens >= 0),
    max_cost_micros INTEGER CHECK (max_cost_micros >= 0),
    extra_tokens INTEGER NOT NULL,
    extra_cost_micros INTEGER NOT NULL,
    extra_until INTEGER NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    CHECK (max_tokens IS NOT NULL OR max_cost_micros IS NOT NULL)
) STRICT;
CREATE INDEX budgets_by_user ON budgets (org_id, user_id);

CREATE TABLE credential_caps (
    org_id TEXT NOT NULL,
    credential_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    max_tokens INTEGER CHECK (max_tokens >= 0),
    max_cost_micros INTEGER CHECK (max_cost_micros >= 0),
    refused INTEGER NOT NULL,
    PRIMARY KEY (org_id, credential_id)
) STRICT;

-- One row for each call. It outlives the member, key, ticket and provider that it names.
CREATE TABLE model_usage (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    credential_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    model TEXT NOT NULL,
    day TEXT NOT NULL,
    input_tokens INTEGER NOT NULL CHECK (input_tokens >= 0),
    output_tokens INTEGER NOT NULL CHECK (output_tokens >= 0),
    cost_micros INTEGER NOT NULL CHECK (cost_micros >= 0),
    estimated INTEGER NOT NULL,
    -- Set while the row is a reservation.
    held_until INTEGER,
    PRIMARY KEY (org_id, id)
) STRICT;
CREATE INDEX model_usage_by_day ON model_usage (org_id, day);
CREATE INDEX model_usage_by_ticket ON model_usage (org_id, ticket_id) WHERE ticket_id <> '';
CREATE INDEX model_usage_held ON model_usage (held_until) WHERE held_until IS NOT NULL;

-- The same, summed for the org, each user and each credential, so that checking a
-- budget costs no more at the end of a month than at its start.
CREATE TABLE model_spending (
    org_id TEXT NOT NULL,
    spender_id TEXT NOT NULL,
    day TEXT NOT NULL,
    tokens INTEGER NOT NULL,
    cost_micros INTEGER NOT NULL,
    PRIMARY KEY (org_id, spender_id, day)
) STRICT;

-- The last two tables are the installation's, as the cache is.
CREATE TABLE model_pulls (
    id TEXT NOT NULL PRIMARY KEY,
    repo TEXT NOT NULL,
    filename TEXT NOT NULL,
    revision TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed')),
    done_bytes INTEGER NOT NULL,
    total_bytes INTEGER NOT NULL,
    error_code TEXT NOT NULL,
    error_message TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL
) STRICT;
CREATE UNIQUE INDEX model_pulls_one_active ON model_pulls (repo, filename, revision) WHERE status IN ('queued', 'running');

CREATE TABLE model_files (
    id TEXT NOT NULL PRIMARY KEY,
    repo TEXT NOT NULL,
    filename TEXT NOT NULL,
    commit_hash TEXT NOT NULL,
    size INTEGER NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('pending', 'ready', 'failed')),
    architecture TEXT NOT NULL,
    context_length INTEGER NOT NULL,
    quantization TEXT NOT NULL,
    chat_template TEXT NOT NULL,
    error_message TEXT NOT NULL,
    UNIQUE (repo, filename, commit_hash, size)
) STRICT;
