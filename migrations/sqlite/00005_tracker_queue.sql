-- +goose Up
CREATE TABLE ticket_blockers (
    org_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    blocker_id TEXT NOT NULL CHECK (blocker_id <> ticket_id),
    PRIMARY KEY (org_id, ticket_id, blocker_id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, blocker_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX ticket_blockers_by_blocker ON ticket_blockers (org_id, blocker_id);

-- Every lease ever granted. The live one is that which its ticket names.
CREATE TABLE leases (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    project_id TEXT NOT NULL,
    ticket_id TEXT NOT NULL,
    holder_id TEXT NOT NULL,
    ttl_seconds INTEGER NOT NULL CHECK (ttl_seconds > 0),
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX leases_by_ticket ON leases (org_id, ticket_id);
