-- +goose Up
-- One row for each ticket, under its seq. The server has split and folded the terms.
CREATE VIRTUAL TABLE ticket_search USING fts5 (terms, tokenize = "ascii tokenchars '+#'", detail = none, columnsize = 0);

-- +goose StatementBegin
CREATE TRIGGER tickets_leave_search AFTER DELETE ON tickets
BEGIN DELETE FROM ticket_search WHERE rowid = old.seq; END;
-- +goose StatementEnd
