-- +goose Up
CREATE TABLE mcp_servers (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    url TEXT NOT NULL,
    enabled BOOLEAN NOT NULL,
    restricted BOOLEAN NOT NULL,
    version INTEGER NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);

CREATE TABLE mcp_auth_configs (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    server_id row_id NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL CHECK (type IN ('header', 'oauth')),
    sealed_headers TEXT,
    client_id TEXT NOT NULL,
    sealed_client_secret TEXT,
    issuer TEXT NOT NULL,
    scopes TEXT NOT NULL,
    version INTEGER NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, server_id, id),
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE
);

-- Connections and toolsets share a table because they share a member's slugs.
CREATE TABLE tool_sources (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    owner_id row_id NOT NULL,
    slug TEXT NOT NULL,
    enabled BOOLEAN NOT NULL,
    -- NULL offers every tool; an empty list offers none.
    tool_filter TEXT,
    server_id row_id,
    auth_type TEXT CHECK (auth_type IN ('none', 'header', 'oauth')),
    auth_config_id row_id,
    toolset_type TEXT,
    sealed_api_key TEXT,
    version INTEGER NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, owner_id, slug),
    CHECK ((server_id IS NULL) <> (toolset_type IS NULL)),
    FOREIGN KEY (org_id, owner_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, server_id, id)
);
CREATE INDEX tool_sources_by_server ON tool_sources (org_id, server_id, auth_config_id);

-- Here and in mcp_tokens, the ID is the connection's.
CREATE TABLE mcp_authorizations (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    auth_config_id row_id NOT NULL,
    state_hash TEXT NOT NULL UNIQUE,
    sealed_handshake TEXT NOT NULL,
    starter_id row_id NOT NULL,
    starter_name TEXT NOT NULL,
    starter_kind TEXT NOT NULL,
    credential_id row_id NOT NULL,
    on_behalf_of row_id NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, id) REFERENCES tool_sources (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, id) ON DELETE CASCADE
);

CREATE TABLE mcp_tokens (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    auth_config_id row_id NOT NULL,
    serial row_id NOT NULL,
    sealed_token TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    authorized_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, id) REFERENCES tool_sources (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, auth_config_id) REFERENCES mcp_auth_configs (org_id, id) ON DELETE CASCADE
);

CREATE TABLE toolset_policies (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    type TEXT NOT NULL,
    enabled BOOLEAN NOT NULL,
    restricted BOOLEAN NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, type)
);

CREATE TABLE tool_grants (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    server_id row_id,
    toolset_type TEXT,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, user_id, server_id),
    UNIQUE (org_id, user_id, toolset_type),
    CHECK ((server_id IS NULL) <> (toolset_type IS NULL)),
    FOREIGN KEY (org_id, user_id) REFERENCES members (org_id, user_id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, server_id) REFERENCES mcp_servers (org_id, id) ON DELETE CASCADE
);

CALL confine_to_org('mcp_servers');
CALL confine_to_org('mcp_auth_configs');
CALL confine_to_org('tool_sources');
CALL confine_to_org('mcp_authorizations');
CALL confine_to_org('mcp_tokens');
CALL confine_to_org('toolset_policies');
CALL confine_to_org('tool_grants');

CALL allow_key_rotation('mcp_auth_configs');
CALL allow_key_rotation('tool_sources');
CALL allow_key_rotation('mcp_authorizations');
CALL allow_key_rotation('mcp_tokens');

CREATE POLICY for_oauth_callback ON mcp_authorizations FOR SELECT USING (current_purpose() = 'oauth_callback');
