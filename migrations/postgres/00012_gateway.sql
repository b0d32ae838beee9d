-- +goose Up
CREATE TABLE providers (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    name TEXT NOT NULL,
    format TEXT NOT NULL CHECK (format IN ('openai', 'anthropic')),
    base_url TEXT NOT NULL,
    sealed_api_key TEXT,
    prefix TEXT NOT NULL,
    models TEXT NOT NULL,
    prices TEXT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, name)
);

CREATE TABLE model_aliases (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    name TEXT NOT NULL,
    model TEXT NOT NULL,
    defaults TEXT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, name)
);

CREATE TABLE budgets (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    -- Empty for the whole org.
    user_id row_id NOT NULL,
    period TEXT NOT NULL CHECK (period IN ('day', 'month')),
    max_tokens BIGINT CHECK (max_tokens >= 0),
    max_cost_micros BIGINT CHECK (max_cost_micros >= 0),
    extra_tokens BIGINT NOT NULL,
    extra_cost_micros BIGINT NOT NULL,
    extra_until BIGINT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    CHECK (max_tokens IS NOT NULL OR max_cost_micros IS NOT NULL)
);
CREATE INDEX budgets_by_user ON budgets (org_id, user_id);

CREATE TABLE credential_caps (
    org_id row_id NOT NULL,
    credential_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    max_tokens BIGINT CHECK (max_tokens >= 0),
    max_cost_micros BIGINT CHECK (max_cost_micros >= 0),
    refused BOOLEAN NOT NULL,
    PRIMARY KEY (org_id, credential_id)
);

-- One row for each call. It outlives the member, key, ticket and provider that it names.
CREATE TABLE model_usage (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    credential_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    model TEXT COLLATE "C" NOT NULL,
    day TEXT NOT NULL,
    input_tokens BIGINT NOT NULL CHECK (input_tokens >= 0),
    output_tokens BIGINT NOT NULL CHECK (output_tokens >= 0),
    cost_micros BIGINT NOT NULL CHECK (cost_micros >= 0),
    estimated BOOLEAN NOT NULL,
    -- Set while the row is a reservation.
    held_until BIGINT,
    PRIMARY KEY (org_id, id)
);
CREATE INDEX model_usage_by_day ON model_usage (org_id, day);
CREATE INDEX model_usage_by_ticket ON model_usage (org_id, ticket_id) WHERE ticket_id <> '';
CREATE INDEX model_usage_held ON model_usage (held_until) WHERE held_until IS NOT NULL;

-- The same, summed for the org, each user and each credential, so that checking a
-- budget costs no more at the end of a month than at its start.
CREATE TABLE model_spending (
    org_id row_id NOT NULL,
    spender_id row_id NOT NULL,
    day TEXT NOT NULL,
    tokens BIGINT NOT NULL,
    cost_micros BIGINT NOT NULL,
    PRIMARY KEY (org_id, spender_id, day)
);

-- The last two tables are the installation's, as the cache is.
CREATE TABLE model_pulls (
    id row_id NOT NULL PRIMARY KEY,
    repo TEXT NOT NULL,
    filename TEXT NOT NULL,
    revision TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'succeeded', 'failed')),
    done_bytes BIGINT NOT NULL,
    total_bytes BIGINT NOT NULL,
    error_code TEXT NOT NULL,
    error_message TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX model_pulls_one_active ON model_pulls (repo, filename, revision) WHERE status IN ('queued', 'running');

CREATE TABLE model_files (
    id row_id NOT NULL PRIMARY KEY,
    repo TEXT NOT NULL,
    filename TEXT NOT NULL,
    commit_hash TEXT NOT NULL,
    size BIGINT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('pending', 'ready', 'failed')),
    architecture TEXT NOT NULL,
    context_length BIGINT NOT NULL,
    quantization TEXT NOT NULL,
    chat_template TEXT NOT NULL,
    error_message TEXT NOT NULL,
    UNIQUE (repo, filename, commit_hash, size)
);

CALL confine_to_org('providers');
CALL confine_to_org('model_aliases');
CALL confine_to_org('budgets');
CALL confine_to_org('credential_caps');
CALL confine_to_org('model_usage');
CALL confine_to_org('model_spending');
CALL allow_key_rotation('providers');

CREATE POLICY for_sweep ON model_usage FOR SELECT USING (current_purpose() = 'reservation_sweep' AND held_until IS NOT NULL);
