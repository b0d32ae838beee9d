-- +goose Up
CREATE TABLE attachments (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    project_id row_id NOT NULL,
    ticket_id row_id NOT NULL,
    uploader_id row_id NOT NULL,
    file_name TEXT NOT NULL,
    media_type TEXT NOT NULL,
    size BIGINT NOT NULL CHECK (size >= 0),
    sha256 TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, ticket_id) REFERENCES tickets (org_id, id) ON DELETE CASCADE
);
CREATE INDEX attachments_by_ticket ON attachments (org_id, ticket_id, id);

CALL confine_to_org('attachments');
