-- +goose Up
-- The first three tables are the installation's, and use its org_id.

-- The status has no CHECK, so that a later version can add one; the service refuses what it does not know.
CREATE TABLE app_instances (
    org_id row_id NOT NULL UNIQUE,
    id row_id NOT NULL,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    sealed_client_secret TEXT,
    secret_expires_at BIGINT NOT NULL,
    redirect_uri TEXT NOT NULL,
    status TEXT NOT NULL,
    registered_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);

CREATE TABLE sign_on_attempts (
    org_id row_id NOT NULL,
    secret_hash TEXT NOT NULL PRIMARY KEY,
    redirect_uri TEXT NOT NULL,
    next TEXT NOT NULL,
    org_slug TEXT NOT NULL,
    invite_hash TEXT NOT NULL,
    linking_login row_id NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE sign_ons (
    org_id row_id NOT NULL,
    id row_id NOT NULL PRIMARY KEY,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    sealed_refresh_token TEXT,
    confirm_at BIGINT NOT NULL,
    retry_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

ALTER TABLE sessions ADD COLUMN sign_on_id row_id REFERENCES sign_ons (id) ON DELETE CASCADE;
CREATE INDEX sessions_by_sign_on ON sessions (sign_on_id) WHERE sign_on_id IS NOT NULL;

CREATE TABLE account_links (
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    user_id row_id NOT NULL REFERENCES accounts (id),
    email TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
);

CREATE TABLE newcomers (
    org_id row_id NOT NULL REFERENCES orgs (id),
    id row_id NOT NULL,
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    email_verified BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, issuer, subject)
);

CALL confine_to_org('app_instances');
CALL confine_to_org('sign_on_attempts');
CALL confine_to_org('sign_ons');
CALL confine_to_org('newcomers');

CALL allow_key_rotation('app_instances');
CALL allow_key_rotation('sign_ons');

-- Links belong to no org, so only a declared purpose opens them.
ALTER TABLE account_links ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY for_accounts ON account_links USING (current_purpose() = 'accounts');

CREATE POLICY for_credentials ON sign_ons FOR SELECT USING (current_purpose() = 'credentials');

CREATE POLICY for_sweep ON sessions FOR SELECT USING (current_purpose() = 'identity_sweep');
CREATE POLICY for_sweep ON newcomers USING (current_purpose() = 'identity_sweep') WITH CHECK (false);
