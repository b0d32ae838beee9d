-- +goose Up
-- One row for each ticket. The server has split and folded the terms.
CREATE TABLE ticket_search (
    org_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    terms tsvector NOT NULL,
    PRIMARY KEY (org_id, ticket_id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
-- Every search reads the pending list, so it is kept short.
CREATE INDEX ticket_search_by_term ON ticket_search USING gin (terms) WITH (gin_pending_list_limit = 256);

CREATE FUNCTION current_search() RETURNS tsquery LANGUAGE sql STABLE
AS $$ SELECT nullif(current_setting('guildhall.search', true), '')::tsquery $$;

-- Under row-level security a query's own @@ cannot use an index, not being
-- leakproof, but a policy's can. So a search declares its terms to the policy.
-- Both branches admit only the transaction's org.
ALTER TABLE ticket_search ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_org ON ticket_search USING (
    org_id = CASE WHEN current_search() IS NULL THEN current_org() END
    OR (terms @@ current_search() AND org_id = current_org())
);
