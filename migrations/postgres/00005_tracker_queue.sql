-- +goose Up
CREATE TABLE ticket_blockers (
    org_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    blocker_id row_id NOT NULL CHECK (blocker_id <> ticket_id),
    PRIMARY KEY (org_id, ticket_id, blocker_id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, blocker_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
CREATE INDEX ticket_blockers_by_blocker ON ticket_blockers (org_id, blocker_id);

-- Every lease ever granted. The live one is that which its ticket names.
CREATE TABLE leases (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    holder_id row_id NOT NULL,
    ttl_seconds BIGINT NOT NULL CHECK (ttl_seconds > 0),
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
CREATE INDEX leases_by_ticket ON leases (org_id, ticket_id);

CALL confine_to_org('ticket_blockers');
CALL confine_to_org('leases');

CREATE POLICY for_sweep ON tickets FOR SELECT USING (current_purpose() = 'claim_sweep' AND lease_expires_at IS NOT NULL);
