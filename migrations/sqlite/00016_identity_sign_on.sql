-- +goose Up
-- The first three tables are the installation's, and use its org_id.

-- The status has no CHECK, so that a later version can add one; the service refuses what it does not know.
CREATE TABLE app_instances (
    org_id TEXT NOT NULL UNIQUE,
    id TEXT NOT NULL,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    sealed_client_secret TEXT,
    secret_expires_at INTEGER NOT NULL,
    redirect_uri TEXT NOT NULL,
    status TEXT NOT NULL,
    registered_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;

CREATE TABLE sign_on_attempts (
    org_id TEXT NOT NULL,
    secret_hash TEXT NOT NULL PRIMARY KEY,
    redirect_uri TEXT NOT NULL,
    next TEXT NOT NULL,
    org_slug TEXT NOT NULL,
    invite_hash TEXT NOT NULL,
    linking_login TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE sign_ons (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL PRIMARY KEY,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    sealed_refresh_token TEXT,
    confirm_at INTEGER NOT NULL,
    retry_at INTEGER NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;

ALTER TABLE sessions ADD COLUMN sign_on_id TEXT REFERENCES sign_ons (id) ON DELETE CASCADE;
CREATE INDEX sessions_by_sign_on ON sessions (sign_on_id) WHERE sign_on_id IS NOT NULL;

CREATE TABLE account_links (
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES accounts (id),
    email TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
) STRICT;

CREATE TABLE newcomers (
    org_id TEXT NOT NULL REFERENCES orgs (id),
    id TEXT NOT NULL,
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    email_verified INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, issuer, subject)
) STRICT;
