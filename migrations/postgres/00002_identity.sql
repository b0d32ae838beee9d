-- +goose Up
CREATE TABLE orgs (
    id row_id NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    slug TEXT NOT NULL UNIQUE,
    created_at BIGINT NOT NULL
);

CREATE TABLE accounts (
    id row_id NOT NULL PRIMARY KEY,
    email TEXT NOT NULL UNIQUE,
    password_hash TEXT NOT NULL,
    operator BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX accounts_one_operator ON accounts (operator) WHERE operator;

CREATE TABLE members (
    org_id row_id NOT NULL REFERENCES orgs (id),
    user_id row_id NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('person', 'agent')),
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL,
    email TEXT,
    role TEXT NOT NULL CHECK (role IN ('viewer', 'reporter', 'member', 'admin', 'owner')),
    profile TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, user_id),
    CHECK (kind = 'person' OR role <> 'owner')
);
CREATE UNIQUE INDEX members_by_email ON members (org_id, email);
CREATE UNIQUE INDEX members_by_agent_name ON members (org_id, folded_name) WHERE kind = 'agent';
CREATE INDEX members_by_user ON members (user_id);

CREATE TABLE invites (
    org_id row_id NOT NULL REFERENCES orgs (id),
    id row_id NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    email TEXT NOT NULL,
    role TEXT NOT NULL,
    inviter_id row_id NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);

CREATE TABLE api_keys (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    hint TEXT NOT NULL,
    scopes TEXT NOT NULL,
    -- NULL reaches every project; an empty list reaches none.
    project_ids TEXT,
    role_ceiling TEXT,
    expires_at BIGINT,
    last_used_at BIGINT,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, user_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE
);
CREATE INDEX api_keys_by_user ON api_keys (org_id, user_id, id);

CREATE TABLE sessions (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    expires_at BIGINT NOT NULL,
    last_used_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, user_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE
);
CREATE INDEX sessions_by_user ON sessions (user_id, org_id, id);

CALL confine_to_org('orgs', 'id');
CALL confine_to_org('members');
CALL confine_to_org('invites');
CALL confine_to_org('api_keys');
CALL confine_to_org('sessions');

-- Accounts belong to no org, so only a declared purpose opens them.
ALTER TABLE accounts ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY for_accounts ON accounts USING (current_purpose() = 'accounts');
CREATE POLICY for_accounts ON members FOR SELECT USING (current_purpose() = 'accounts');
CREATE POLICY for_accounts ON orgs FOR SELECT USING (current_purpose() = 'accounts');

CREATE POLICY for_credentials ON api_keys FOR SELECT USING (current_purpose() = 'credentials');
CREATE POLICY for_credentials ON sessions FOR SELECT USING (current_purpose() = 'credentials');
CREATE POLICY for_credentials ON members FOR SELECT USING (current_purpose() = 'credentials');
CREATE POLICY for_credentials ON accounts FOR SELECT USING (current_purpose() = 'credentials');

CREATE POLICY for_invites ON invites FOR SELECT USING (current_purpose() = 'invites');

CREATE POLICY for_session_purge ON sessions USING (current_purpose() = 'session_purge') WITH CHECK (false);
