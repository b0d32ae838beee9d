-- +goose Up
-- These change no rule, only what the planner expects. Where a table has a second policy, it
-- counts the org twice, once for the query and once for the policy. Among many orgs it then
-- expects a handful of rows, and sorts a whole project rather than read one page of an index.
-- A CASE hides the policy's comparison from it, and IS NOT NULL is taken to be nearly always true.
ALTER POLICY own_org ON tickets USING (CASE WHEN org_id = current_org() THEN true END IS NOT NULL);
ALTER POLICY own_org ON model_usage USING (CASE WHEN org_id = current_org() THEN true END IS NOT NULL);
ALTER POLICY own_org ON runs USING (CASE WHEN org_id = current_org() THEN true END IS NOT NULL);
ALTER POLICY own_org ON webhook_deliveries USING (CASE WHEN org_id = current_org() THEN true END IS NOT NULL);
ALTER POLICY own_org ON ticket_search USING (
    org_id = CASE WHEN current_search() IS NULL THEN current_org() END
    OR (terms @@ current_search() AND CASE WHEN org_id = current_org() THEN true END IS NOT NULL)
);

-- And a project, or a member, says which org it is.
CREATE STATISTICS tickets_in_org (dependencies) ON org_id, project_id, assignee_id FROM tickets;
CREATE STATISTICS audit_entries_in_org (dependencies) ON org_id, project_id, actor_id FROM audit_entries;
CREATE STATISTICS time_entries_in_org (dependencies) ON org_id, project_id, user_id FROM time_entries;
