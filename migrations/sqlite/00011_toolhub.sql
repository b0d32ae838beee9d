-- +goose Up
CREATE TABLE mcp_servers (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    url TEXT NOT NULL,
    enabled INTEGER NOT NULL,
    restricted INTEGER NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;

CREATE TABLE mcp_auth_configs (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    server_id TEXT NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL CHECK (type IN ('header', 'oauth')),
    sealed_headers TEXT,
    client_id TEXT NOT NULL,
    sealed_client_secret TEXT,
    issuer TEXT NOT NULL,
    scopes TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, server_id, id),
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE
) STRICT;

-- Connections and toolsets share a table because they share a member's slugs.
CREATE TABLE tool_sources (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    owner_id TEXT NOT NULL,
    slug TEXT NOT NULL,
    enabled INTEGER NOT NULL,
    -- NULL offers every tool; an empty list offers none.
    tool_filter TEXT,
    server_id TEXT,
    auth_type TEXT CHECK (auth_type IN ('none', 'header', 'oauth')),
    auth_config_id TEXT,
    toolset_type TEXT,
    sealed_api_key TEXT,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, owner_id, slug),
    CHECK ((server_id IS NULL) <> (toolset_type IS NULL)),
    FOREIGN KEY (org_id, owner_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, server_id, id)
) STRICT;
CREATE INDEX tool_sources_by_server ON tool_sources (org_id, server_id, auth_config_id);

-- Here and in mcp_tokens, the ID is the connection's.
CREATE TABLE mcp_authorizations (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    auth_config_id TEXT NOT NULL,
    state_hash TEXT NOT NULL UNIQUE,
    sealed_handshake TEXT NOT NULL,
    starter_id TEXT NOT NULL,
    starter_name TEXT NOT NULL,
    starter_kind TEXT NOT NULL,
    credential_id TEXT NOT NULL,
    on_behalf_of TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, id) REFERENCES tool_sources (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE mcp_tokens (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    auth_config_id TEXT NOT NULL,
    serial TEXT NOT NULL,
    sealed_token TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    authorized_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, id) REFERENCES tool_sources (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE toolset_policies (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    type TEXT NOT NULL,
    enabled INTEGER NOT NULL,
    restricted INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, type)
) STRICT;

CREATE TABLE tool_grants (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    server_id TEXT,
    toolset_type TEXT,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, user_id, server_id),
    UNIQUE (org_id, user_id, toolset_type),
    CHECK ((server_id IS NULL) <> (toolset_type IS NULL)),
    FOREIGN KEY (org_id, user_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE
) STRICT;
