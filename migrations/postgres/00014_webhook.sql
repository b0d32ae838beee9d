-- +goose Up
CREATE TABLE webhooks (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    url TEXT NOT NULL,
    description TEXT NOT NULL,
    events TEXT NOT NULL,
    enabled BOOLEAN NOT NULL,
    sealed_secret TEXT NOT NULL,
    busy_until BIGINT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);

CREATE TABLE webhook_deliveries (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    webhook_id row_id NOT NULL,
    event_id row_id NOT NULL,
    event TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('pending', 'succeeded', 'failed')),
    attempts BIGINT NOT NULL,
    attempted_at BIGINT NOT NULL,
    response_status BIGINT NOT NULL,
    error_code TEXT NOT NULL,
    error_message TEXT NOT NULL,
    next_attempt_at BIGINT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    payload TEXT NOT NULL,
    PRIMARY KEY (org_id, webhook_id, id),
    CHECK ((next_attempt_at IS NOT NULL) = (status = 'pending')),
    FOREIGN KEY (org_id, webhook_id) REFERENCES webhooks (org_id, id) ON DELETE CASCADE
);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (org_id, webhook_id, next_attempt_at, id) WHERE next_attempt_at IS NOT NULL;
CREATE INDEX webhook_deliveries_by_status ON webhook_deliveries (org_id, webhook_id, status, id);
CREATE INDEX webhook_deliveries_by_age ON webhook_deliveries (updated_at);

CALL confine_to_org('webhooks');
CALL confine_to_org('webhook_deliveries');
CALL allow_key_rotation('webhooks');
CREATE POLICY for_sweep ON webhook_deliveries USING (current_purpose() = 'delivery_sweep') WITH CHECK (false);
