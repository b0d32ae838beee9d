-- +goose Up
-- Only PostgreSQL's planner has estimates to correct.
SELECT 1;
